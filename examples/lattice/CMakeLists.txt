find_package(Eigen3 QUIET NO_MODULE)
gepase_have(have_packages "the lattice example"
  PkgConfig_FOUND pkg-config GraphicsMagick_FOUND libgraphicsmagick++1-dev
  GEPASE_OMPL_INCLUDE libompl-dev GEPASE_OMPL libompl-dev Eigen3_FOUND libeigen3-dev)
if(NOT have_packages)
  return()
endif()

# Apart, because OMPL's headers are slow to compile.
add_library(gepase_lattice_curves STATIC curves.cpp)
target_include_directories(gepase_lattice_curves SYSTEM PRIVATE ${GEPASE_OMPL_INCLUDE})
target_link_libraries(gepase_lattice_curves PRIVATE gepase_development Eigen3::Eigen ${GEPASE_OMPL})

# The domain, which the tests and the benchmarks use too.
add_library(gepase_lattice_domain STATIC
  drive.cpp ends.cpp footprint.cpp inflation.cpp nav2.cpp parking.cpp picture.cpp primitives.cpp
  query.cpp robot.cpp sbpl.cpp snap.cpp way_in.cpp world.cpp)
target_link_libraries(gepase_lattice_domain
  PUBLIC gepase_example_io
  PRIVATE gepase_example_maps gepase_lattice_curves nlohmann_json::nlohmann_json)
set_target_properties(gepase_lattice_domain PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# SBPL's costs round up, so a fused multiply-add could change them.
target_compile_options(gepase_lattice_domain PRIVATE -ffp-contract=off)

add_executable(gepase_lattice main.cpp)
target_link_libraries(gepase_lattice PRIVATE gepase_lattice_domain gepase_example_cli)
