cmake_minimum_required(VERSION 3.22)

file(STRINGS include/gepase/version.hpp gepase_version REGEX "^#define GEPASE_VERSION_")
list(TRANSFORM gepase_version REPLACE "^.* " "")
list(JOIN gepase_version "." gepase_version)
project(gepase VERSION ${gepase_version} LANGUAGES CXX
  DESCRIPTION "Parallel A* for graphs whose edges are slow to evaluate")

# In a ROS workspace every package is at the top level, but this one is there only to be used.
set(gepase_stands_alone ${PROJECT_IS_TOP_LEVEL})
if(DEFINED ENV{COLCON})
  set(gepase_stands_alone OFF)
endif()
option(GEPASE_BUILD_EXAMPLES "Build the examples" ${gepase_stands_alone})
option(GEPASE_BUILD_TESTS "Build the tests" ${gepase_stands_alone})
option(GEPASE_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(GEPASE_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})

find_package(Threads REQUIRED)
add_library(gepase INTERFACE)
add_library(gepase::gepase ALIAS gepase)
target_include_directories(gepase INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(gepase INTERFACE cxx_std_20)
target_link_libraries(gepase INTERFACE Threads::Threads)

include(cmake/gepase-mpi.cmake)
if(GEPASE_INSTALL)
  include(cmake/install.cmake)
endif()

if(GEPASE_BUILD_EXAMPLES OR GEPASE_BUILD_TESTS OR GEPASE_BUILD_BENCHMARKS)
  include(cmake/development.cmake)
endif()
# The benchmarks run the examples' environments.
if(GEPASE_BUILD_EXAMPLES OR GEPASE_BUILD_BENCHMARKS)
  add_subdirectory(examples)
endif()
if(GEPASE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(GEPASE_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
