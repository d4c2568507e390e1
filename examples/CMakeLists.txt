add_executable(gepase_quickstart quickstart.cpp)
target_link_libraries(gepase_quickstart PRIVATE gepase_development)

# OMPL's CMake package would also link Boost libraries that its Debian package does not bring.
find_path(GEPASE_OMPL_INCLUDE ompl/config.h PATH_SUFFIXES ompl-1.5 ompl-1.6 ompl-1.7)
find_library(GEPASE_OMPL ompl)

add_subdirectory(tutorials)
if(NOT GEPASE_SANITIZE)
  add_subdirectory(python)
endif()

if(NOT GEPASE_EXAMPLES)
  return()
endif()

find_package(CLI11 QUIET)
find_package(nlohmann_json QUIET)
find_path(GEPASE_YAML_INCLUDE yaml.h)
find_library(GEPASE_YAML yaml)
find_package(Iconv QUIET)
gepase_have(have_packages "the grid, arm and mpi examples"
  CLI11_FOUND libcli11-dev nlohmann_json_FOUND nlohmann-json3-dev GEPASE_YAML_INCLUDE libyaml-dev
  Iconv_FOUND libc6-dev)
if(NOT have_packages)
  return()
endif()

# Reading and writing files, and what else the domains share.
add_library(gepase_example_io STATIC
  common/coordinates.cpp common/edge_delay.cpp common/svg.cpp common/text_file.cpp
  common/yaml_file.cpp common/yaml_text.cpp common/yaml_tree.cpp)
target_include_directories(gepase_example_io SYSTEM PRIVATE ${GEPASE_YAML_INCLUDE})
target_link_libraries(gepase_example_io
  PUBLIC gepase_development PRIVATE Iconv::Iconv ${GEPASE_YAML})
set_target_properties(gepase_example_io PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# ROS maps, for the examples that check GraphicsMagick_FOUND.
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(GraphicsMagick QUIET IMPORTED_TARGET GLOBAL GraphicsMagick++)
endif()
if(GraphicsMagick_FOUND)
  add_library(gepase_example_maps STATIC EXCLUDE_FROM_ALL
    common/maps/image.cpp common/maps/ros_map.cpp)
  target_link_libraries(gepase_example_maps
    PUBLIC gepase_example_io PRIVATE PkgConfig::GraphicsMagick)
endif()

# The flags and the output that the programs share.
add_library(gepase_example_cli STATIC common/command_line.cpp common/progress.cpp)
target_link_libraries(gepase_example_cli
  PUBLIC gepase_example_io CLI11::CLI11 nlohmann_json::nlohmann_json)

# The mpi example is the pushing one, on several machines.
set(examples ${GEPASE_EXAMPLES})
list(TRANSFORM examples REPLACE "^mpi$" "push;mpi")
list(REMOVE_DUPLICATES examples)
foreach(example IN LISTS examples)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${example}/CMakeLists.txt)
    add_subdirectory(${example})
  endif()
endforeach()
