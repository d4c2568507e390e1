find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(GraphicsMagick QUIET IMPORTED_TARGET GraphicsMagick++)
endif()
gepase_have(have_packages "the grid example"
  PkgConfig_FOUND pkg-config GraphicsMagick_FOUND libgraphicsmagick++1-dev)
if(NOT have_packages)
  return()
endif()

# The domain, which the tests and the benchmarks use too.
add_library(gepase_grid_domain STATIC
  generated.cpp image.cpp movingai.cpp paper.cpp picture.cpp problem.cpp ros_map.cpp
  world.cpp)
target_link_libraries(gepase_grid_domain PUBLIC gepase_example_io PRIVATE PkgConfig::GraphicsMagick)

add_executable(gepase_grid flags.cpp main.cpp)
target_link_libraries(gepase_grid PRIVATE gepase_grid_domain gepase_example_cli)
