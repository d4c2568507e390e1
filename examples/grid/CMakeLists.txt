gepase_have(have_packages "the grid example"
  PkgConfig_FOUND pkg-config GraphicsMagick_FOUND libgraphicsmagick++1-dev)
if(NOT have_packages)
  return()
endif()

# The domain, which the tests and the benchmarks use too.
add_library(gepase_grid_domain STATIC
  generated.cpp map.cpp movingai.cpp paper.cpp picture.cpp problem.cpp scenarios.cpp world.cpp)
target_link_libraries(gepase_grid_domain PUBLIC gepase_example_maps)
set_target_properties(gepase_grid_domain PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_executable(gepase_grid drive.cpp flags.cpp main.cpp)
target_link_libraries(gepase_grid PRIVATE gepase_grid_domain gepase_example_cli)
# One unit, so that the planner is compiled once.
set_target_properties(gepase_grid PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
