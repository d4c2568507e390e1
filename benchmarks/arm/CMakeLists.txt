include(${PROJECT_SOURCE_DIR}/tests/arm/recheck.cmake)
find_package(fcl QUIET)
gepase_have(have_packages "the arm's benchmarks"
  GEPASE_OMPL_INCLUDE libompl-dev fcl_FOUND libfcl-dev)
if(NOT have_packages)
  return()
endif()

add_executable(gepase_arm_benchmarks
  assembly_table.cpp checker_table.cpp placings.cpp problem_sets.cpp robot_tables.cpp
  rrt_connect.cpp suite.cpp)
target_include_directories(gepase_arm_benchmarks SYSTEM PRIVATE ${GEPASE_OMPL_INCLUDE})
target_link_libraries(gepase_arm_benchmarks PRIVATE
  gepase_arm_io gepase_arm_recheck gepase_benchmark_main ${GEPASE_OMPL} fcl)
set_target_properties(gepase_arm_benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
