find_path(BOOST_GRAPH_INCLUDE_DIR boost/graph/astar_search.hpp)
gepase_have(have_boost "the grid benchmarks" BOOST_GRAPH_INCLUDE_DIR libboost-graph-dev)
if(NOT have_boost)
  return()
endif()

add_executable(gepase_grid_benchmarks ../common/chart.cpp ../common/heap_meter.cpp boost_astar.cpp
  cases.cpp feature_tables.cpp overhead_tables.cpp speed_up_tables.cpp suite.cpp textbook_table.cpp)
target_include_directories(gepase_grid_benchmarks SYSTEM PRIVATE ${BOOST_GRAPH_INCLUDE_DIR})
target_link_libraries(gepase_grid_benchmarks PRIVATE gepase_benchmark_main gepase_grid_domain)
