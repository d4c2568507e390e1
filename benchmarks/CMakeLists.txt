find_package(benchmark QUIET)
gepase_have(have_benchmark "the benchmarks" benchmark_FOUND libbenchmark-dev)
if(NOT have_benchmark)
  return()
endif()

if(TARGET gepase_arm AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/arm/CMakeLists.txt)
  add_subdirectory(arm)
endif()
