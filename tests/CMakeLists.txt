find_package(Catch2 QUIET)
gepase_have(have_catch "the tests" Catch2_FOUND catch2)
if(NOT have_catch)
  return()
endif()

# Tests spend their time compiling, not running.
set(GEPASE_TEST_FLAGS "-O1" CACHE STRING "Optimisation flags for the tests")
add_library(gepase_testing INTERFACE)
target_link_libraries(gepase_testing INTERFACE gepase_development Catch2::Catch2)
target_compile_options(gepase_testing INTERFACE ${GEPASE_TEST_FLAGS})
target_compile_definitions(gepase_testing INTERFACE
  GEPASE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" GEPASE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

add_library(gepase_test_main STATIC support/main.cpp)
target_link_libraries(gepase_test_main PRIVATE gepase_development Catch2::Catch2)
target_compile_options(gepase_test_main PRIVATE -O0)

# A name that matches no test must fail.
if(Catch2_VERSION VERSION_LESS 3)
  set(no_tests_warning NoTests)
else()
  set(no_tests_warning UnmatchedTestSpec)
endif()

# gepase_add_tests(<group> <source>...)
# Builds gepase_<group>_tests and makes each source the test <group>.<name>. The sources are
# compiled as one unit, so their file-local names must differ.
function(gepase_add_tests group)
  add_executable(gepase_${group}_tests ${ARGN})
  target_link_libraries(gepase_${group}_tests PRIVATE gepase_testing gepase_test_main)
  set_target_properties(gepase_${group}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    add_test(NAME ${group}.${name}
      COMMAND gepase_${group}_tests --filenames-as-tags --warn ${no_tests_warning} "[#${name}]")
    set_tests_properties(${group}.${name} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "SKIPPED:")
  endforeach()
endfunction()

add_subdirectory(library)
if(NOT GEPASE_SANITIZE)
  add_subdirectory(packaging)
  add_subdirectory(manual)
endif()
foreach(example IN LISTS GEPASE_EXAMPLES)
  if(TARGET gepase_${example} AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${example}/CMakeLists.txt)
    add_subdirectory(${example})
  endif()
endforeach()
