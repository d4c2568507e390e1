# Defines gepase_arm_recheck, for the tests and for the benchmarks, if FCL is there.
find_package(fcl QUIET)
if(fcl_FOUND AND NOT TARGET gepase_arm_recheck)
  add_library(gepase_arm_recheck STATIC ${CMAKE_CURRENT_LIST_DIR}/recheck.cpp)
  target_link_libraries(gepase_arm_recheck PUBLIC gepase_arm_planning PRIVATE fcl)
  target_compile_options(gepase_arm_recheck PRIVATE -O2)
  # CMake unpacks the Panda problems, so that no bzip2 is needed.
  target_compile_definitions(gepase_arm_recheck INTERFACE GEPASE_CMAKE="${CMAKE_COMMAND}")
endif()
