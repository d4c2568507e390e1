find_package(Catch2 QUIET)
gepase_have(have_catch "the tests" Catch2_FOUND catch2)
if(NOT have_catch)
  return()
endif()

# Tests spend their time compiling, not running. Those with the property GEPASE_UNOPTIMISED do so
# even at -O1.
set(GEPASE_TEST_FLAGS "" CACHE STRING "Optimisation flags for the tests; empty for the quickest")
add_library(gepase_testing INTERFACE)
target_link_libraries(gepase_testing INTERFACE gepase_development Catch2::Catch2)
target_compile_options(gepase_testing INTERFACE
  "$<IF:$<BOOL:$<TARGET_PROPERTY:GEPASE_UNOPTIMISED>>,-O0,-O1>" ${GEPASE_TEST_FLAGS})
target_compile_definitions(gepase_testing INTERFACE
  GEPASE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" GEPASE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# Catch2's own code, which a sanitizer would make several times slower to compile.
add_library(gepase_test_main STATIC support/main.cpp)
target_link_libraries(gepase_test_main PRIVATE gepase::gepase Catch2::Catch2)
target_include_directories(gepase_test_main PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(gepase_test_main PRIVATE -O0)

# A name that matches no test must fail.
if(Catch2_VERSION VERSION_LESS 3)
  set(no_tests_warning NoTests)
else()
  set(no_tests_warning UnmatchedTestSpec)
endif()

# gepase_add_test_program(<program> <group> <source>...)
# Makes each source the test <group>.<name>. The sources are compiled as one unit, so their
# file-local names must differ.
function(gepase_add_test_program program group)
  add_executable(${program} ${ARGN})
  target_link_libraries(${program} PRIVATE gepase_testing gepase_test_main)
  set_target_properties(${program} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    add_test(NAME ${group}.${name}
      COMMAND ${program} --filenames-as-tags --warn ${no_tests_warning} "[#${name}]")
    set_tests_properties(${group}.${name} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "SKIPPED:")
  endforeach()
endfunction()

# gepase_add_tests(<group> <source>...)
# The group's main program, gepase_<group>_tests.
function(gepase_add_tests group)
  gepase_add_test_program(gepase_${group}_tests ${group} ${ARGN})
  if(GEPASE_SANITIZE MATCHES fuzzer AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/fuzz_readers.cpp)
    cmake_language(EVAL CODE "cmake_language(DEFER CALL gepase_add_fuzzer ${group})")
  endif()
endfunction()

# Builds gepase_<group>_fuzzer from fuzz_readers.cpp and the libraries that the group's tests link.
function(gepase_add_fuzzer group)
  get_target_property(libraries gepase_${group}_tests LINK_LIBRARIES)
  list(REMOVE_ITEM libraries gepase_test_main gepase_example_cli)
  add_executable(gepase_${group}_fuzzer fuzz_readers.cpp)
  target_link_libraries(gepase_${group}_fuzzer PRIVATE ${libraries})
  target_link_options(gepase_${group}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

# Adds a folder of tests. They get its name as a label, and gepase_tests_in_<group> builds them all.
function(gepase_add_group group)
  add_subdirectory(${group})
  set_property(DIRECTORY ${group} PROPERTY LABELS ${group})
  get_property(targets DIRECTORY ${group} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(on_request ${target} EXCLUDE_FROM_ALL)
    if(on_request)
      list(REMOVE_ITEM targets ${target})
    endif()
  endforeach()
  if(targets)
    add_custom_target(gepase_tests_in_${group})
    add_dependencies(gepase_tests_in_${group} ${targets})
  endif()
endfunction()

# gepase_compile_alone(<target> <text> <header>...)
# Compiles, for each header, a file of <text> in which @header@ stands for its name.
function(gepase_compile_alone target text)
  add_library(${target} OBJECT)
  target_link_libraries(${target} PRIVATE gepase_development $<TARGET_NAME_IF_EXISTS:gepase::mpi>)
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
  foreach(header IN LISTS ARGN)
    if(TARGET gepase::mpi OR NOT header MATCHES "mpi")
      set(source ${CMAKE_CURRENT_BINARY_DIR}/${header}.cpp)
      file(CONFIGURE OUTPUT ${source} CONTENT "${text}" @ONLY)
      target_sources(${target} PRIVATE ${source})
    endif()
  endforeach()
endfunction()

gepase_add_group(library)
gepase_add_group(builds)
if(NOT GEPASE_SANITIZE)
  gepase_add_group(packaging)
  gepase_add_group(manual)
  gepase_add_group(tutorials)
  if(TARGET gepase_quickstart)
    add_dependencies(gepase_tests_in_manual gepase_quickstart)
  endif()
endif()
foreach(example IN LISTS GEPASE_EXAMPLES)
  if(TARGET gepase_${example} AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${example}/CMakeLists.txt)
    gepase_add_group(${example})
  endif()
endforeach()
