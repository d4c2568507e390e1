if(NOT TARGET gepase_grid_domain)
  message(NOTICE "gepase: leaving out the mpi benchmarks, which need the grid example")
  return()
endif()

add_executable(gepase_mpi_benchmarks suite.cpp ../grid/cases.cpp)
target_link_libraries(gepase_mpi_benchmarks PRIVATE
  gepase_benchmark_main gepase_grid_domain gepase::mpi)
set_target_properties(gepase_mpi_benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
