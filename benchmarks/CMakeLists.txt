find_package(benchmark QUIET)
gepase_have(have_benchmark "the benchmarks" benchmark_FOUND libbenchmark-dev)
if(NOT have_benchmark)
  return()
endif()

# `main`, the cases' figures and the table printer. A domain links it and defines `with_suite`.
add_library(gepase_benchmark_main STATIC common/main.cpp common/race.cpp common/report.cpp)
target_link_libraries(gepase_benchmark_main PUBLIC gepase_development PRIVATE benchmark::benchmark)

foreach(example IN ITEMS grid lattice arm push mpi footsteps)
  if(TARGET gepase_${example} AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${example}/CMakeLists.txt)
    add_subdirectory(${example})
  endif()
endforeach()
