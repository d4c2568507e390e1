gepase_add_tests(grid map_files.cpp program.cpp public_data.cpp ros_maps.cpp world.cpp yaml.cpp)
target_link_libraries(gepase_grid_tests PRIVATE
  gepase_grid_domain gepase_example_cli PkgConfig::GraphicsMagick)
add_dependencies(gepase_grid_tests gepase_grid)

# Compiled here so that it does not rot; docs/development.md says how to run it under libFuzzer.
add_library(gepase_grid_fuzz_target OBJECT fuzz_readers.cpp)
target_link_libraries(gepase_grid_fuzz_target PRIVATE gepase_grid_domain)
