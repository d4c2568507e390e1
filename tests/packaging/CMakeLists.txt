# Every internal header compiles alone. tests/builds does the public ones.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
  ${PROJECT_SOURCE_DIR}/include/gepase/detail/*.hpp)
list(FILTER headers EXCLUDE REGEX "(begin|end)_header")
gepase_compile_alone(gepase_headers_alone "#include <@header@>\n" ${headers})

find_program(GEPASE_COLCON colcon)
find_path(GEPASE_AMENT ament_cmakeConfig.cmake PATH_SUFFIXES share/ament_cmake/cmake)
gepase_have(have_ros "the test of a ROS workspace" GEPASE_COLCON colcon GEPASE_AMENT ament-cmake)
set(ways installed cpack fetch_content subdirectory pkg_config bare without_packages)
if(have_ros)
  list(APPEND ways colcon)
endif()

foreach(way IN LISTS ways)
  add_test(NAME packaging.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume ${way} ${PROJECT_VERSION})
  set_tests_properties(packaging.${way} PROPERTIES ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endforeach()
