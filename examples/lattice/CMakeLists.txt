gepase_have(have_packages "the lattice example"
  PkgConfig_FOUND pkg-config GraphicsMagick_FOUND libgraphicsmagick++1-dev)
if(NOT have_packages)
  return()
endif()

# The domain, which the tests and the benchmarks use too.
add_library(gepase_lattice_domain STATIC
  footprint.cpp nav2.cpp parking.cpp picture.cpp primitives.cpp robot.cpp sbpl.cpp world.cpp)
target_link_libraries(gepase_lattice_domain
  PUBLIC gepase_example_io PRIVATE gepase_example_maps nlohmann_json::nlohmann_json)
set_target_properties(gepase_lattice_domain PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# SBPL's costs round up, so a fused multiply-add could change them.
target_compile_options(gepase_lattice_domain PRIVATE -ffp-contract=off)

add_executable(gepase_lattice main.cpp)
target_link_libraries(gepase_lattice PRIVATE gepase_lattice_domain gepase_example_cli)
