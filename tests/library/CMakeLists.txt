# The sanitizers do not support threads in a forked child.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT GEPASE_SANITIZE)
  set(forking_tests processes.cpp)
endif()

# Most of the time goes into compiling the planner, once for each type of environment in each unit.
# So tests that share a type are in one unit. The two large units take about equally long.
gepase_add_tests(library anytime.cpp ask_and_tell.cpp batches.cpp deadlines.cpp edge_cache.cpp
  endings.cpp finders.cpp freeing.cpp guides.cpp lifetimes.cpp lower_bounds.cpp observers.cpp pausing.cpp
  filling.cpp random_graphs.cpp several_starts.cpp speculative.cpp threads.cpp types.cpp
  ${forking_tests})
gepase_add_test_program(gepase_library_type_tests library bins.cpp containers.cpp
  environment_check.cpp guesses.cpp identity.cpp inconsistent_heuristics.cpp numbers.cpp
  one_graph.cpp opaque_states.cpp predicted_states.cpp promises.cpp staffing.cpp)
gepase_add_test_program(gepase_library_fault_tests library faults.cpp)

set_target_properties(gepase_library_tests gepase_library_type_tests gepase_library_fault_tests
  PROPERTIES GEPASE_OWN_FLAGS "${GEPASE_LIBRARY_TEST_FLAGS}")
# The first has most of the random and threaded tests. All three would take too long to optimise.
option(GEPASE_OPTIMISE_RANDOM_TESTS "Build the library's main test program with -O2" OFF)
if(GEPASE_OPTIMISE_RANDOM_TESTS)
  set_target_properties(gepase_library_tests PROPERTIES GEPASE_OWN_FLAGS -O2)
endif()

add_executable(gepase_sound_environment wrong_environments.cpp)
target_link_libraries(gepase_sound_environment PRIVATE gepase_development)
target_compile_options(gepase_sound_environment PRIVATE -O0)

if(NOT GEPASE_SANITIZE)
  add_executable(gepase_fast_math fast_math.cpp)
  target_link_libraries(gepase_fast_math PRIVATE gepase_development)
  target_compile_options(gepase_fast_math PRIVATE -O2 -ffast-math)
  add_test(NAME library.fast_math COMMAND gepase_fast_math)

  if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
    set(GEPASE_CPU_FUSES ON)
  elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_CROSSCOMPILING)
    include(CheckCXXSourceRuns)
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"fma\"); }" GEPASE_CPU_FUSES)
    set(fusing -mfma)
  endif()
  if(GEPASE_CPU_FUSES)
    foreach(program IN ITEMS gepase_unfused gepase_fused)
      add_executable(${program} fused_multiply_add.cpp)
      target_link_libraries(${program} PRIVATE gepase_development)
    endforeach()
    target_compile_options(gepase_unfused PRIVATE -O0 -ffp-contract=off)
    target_compile_options(gepase_fused PRIVATE -O2 -ffp-contract=fast ${fusing})
    set_target_properties(gepase_fused PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    add_test(NAME library.fused_multiply_add
      COMMAND sh -c [["$0" >unfused.txt && "$1" >fused.txt && diff unfused.txt fused.txt]]
        $<TARGET_FILE:gepase_unfused> $<TARGET_FILE:gepase_fused>)
  endif()

  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
  add_test(NAME library.compile_errors COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compile_errors
    ${PROJECT_SOURCE_DIR}/include ${CMAKE_CXX_COMPILER} ${flags})
  set_tests_properties(library.compile_errors PROPERTIES COST 20) # The longest must start first.
endif()
