# Defines gepase_arm_recheck, for the tests and for the benchmarks.
if(NOT TARGET gepase_arm_recheck)
  add_library(gepase_arm_recheck STATIC
    ${CMAKE_CURRENT_LIST_DIR}/recheck.cpp ${CMAKE_CURRENT_LIST_DIR}/solids.cpp)
  target_link_libraries(gepase_arm_recheck PUBLIC gepase_arm_planning)
  target_compile_options(gepase_arm_recheck PRIVATE -O2)
  set_target_properties(gepase_arm_recheck PROPERTIES UNITY_BUILD ON)
  # CMake unpacks the Panda problems, so that no bzip2 is needed.
  target_compile_definitions(gepase_arm_recheck INTERFACE GEPASE_CMAKE="${CMAKE_COMMAND}")
endif()
