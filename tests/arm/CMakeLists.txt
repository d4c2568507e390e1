include(recheck.cmake)
find_package(nlohmann_json REQUIRED)
gepase_add_tests(arm
  bad_input.cpp collision.cpp kinematics.cpp moveit.cpp planning.cpp program.cpp public_data.cpp)
target_link_libraries(gepase_arm_tests PRIVATE
  gepase_arm_io gepase_arm_recheck nlohmann_json::nlohmann_json ${GEPASE_TINYXML2})
target_sources(gepase_arm_tests PRIVATE trees.cpp)
add_dependencies(gepase_arm_tests gepase_arm)

# Only to keep it compiling. Its header says how to run it.
target_sources(gepase_arm_tests PRIVATE fuzz_readers.cpp)
