find_path(BOOST_GRAPH_INCLUDE_DIR boost/graph/astar_search.hpp)
gepase_have(have_boost "the grid benchmarks" BOOST_GRAPH_INCLUDE_DIR libboost-graph-dev)
if(NOT have_boost)
  return()
endif()

add_executable(gepase_grid_benchmarks ../common/chart.cpp ../common/heap_meter.cpp batch_tables.cpp
  boost_astar.cpp cache_tables.cpp cases.cpp deadline_table.cpp drive_table.cpp
  anytime_table.cpp growth_table.cpp overhead_tables.cpp speed_up_tables.cpp suite.cpp sweeps.cpp
  guide_table.cpp pause_tables.cpp textbook_table.cpp thread_matrix.cpp)
# One unit instantiates the planner for the grid once. Those that stand apart are small, so that the
# compiler inlines in them as it would in a user's program.
set_target_properties(gepase_grid_benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(../common/heap_meter.cpp boost_astar.cpp textbook_table.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(gepase_grid_benchmarks SYSTEM PRIVATE ${BOOST_GRAPH_INCLUDE_DIR})
target_link_libraries(gepase_grid_benchmarks PRIVATE gepase_benchmark_main gepase_grid_domain)
