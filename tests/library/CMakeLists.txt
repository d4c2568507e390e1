# The sanitizers do not support threads in a forked child.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT GEPASE_SANITIZE)
  set(forking_tests processes.cpp)
endif()
gepase_add_tests(library anytime.cpp batches.cpp bins.cpp containers.cpp deadlines.cpp edge_cache.cpp endings.cpp
  environment_check.cpp guesses.cpp numbers.cpp observers.cpp predicted_states.cpp random_graphs.cpp
  several_starts.cpp speculative.cpp staffing.cpp threads.cpp types.cpp ${forking_tests})

add_executable(gepase_sound_environment wrong_environments.cpp)
target_link_libraries(gepase_sound_environment PRIVATE gepase_development)
target_compile_options(gepase_sound_environment PRIVATE -O0)

if(NOT GEPASE_SANITIZE)
  add_executable(gepase_fast_math fast_math.cpp)
  target_link_libraries(gepase_fast_math PRIVATE gepase_development)
  target_compile_options(gepase_fast_math PRIVATE -O2 -ffast-math)
  add_test(NAME library.fast_math COMMAND gepase_fast_math)

  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
  add_test(NAME library.compile_errors COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compile_errors
    ${PROJECT_SOURCE_DIR}/include ${CMAKE_CXX_COMPILER} ${flags})
endif()
