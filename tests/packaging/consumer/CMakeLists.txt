# A project outside gepase, which gets it in the way that WAY names.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(WAY STREQUAL "subdirectory")
  add_subdirectory(${gepase_source} gepase)
elseif(WAY STREQUAL "fetch_content")
  include(FetchContent)
  FetchContent_Declare(gepase GIT_REPOSITORY ${gepase_url} GIT_TAG main)
  FetchContent_MakeAvailable(gepase)
else()
  find_package(gepase 0.1 REQUIRED)
endif()

add_executable(my_robot main.cpp second_unit.cpp)
target_link_libraries(my_robot PRIVATE gepase::gepase)

if(EXPECT_MPI)
  add_executable(my_cluster cluster.cpp)
  target_link_libraries(my_cluster PRIVATE gepase::mpi)
endif()
