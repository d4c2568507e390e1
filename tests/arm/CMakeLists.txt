include(recheck.cmake)
find_package(nlohmann_json REQUIRED)
gepase_add_tests(arm
  bad_input.cpp collision.cpp kinematics.cpp meaning.cpp meshes.cpp moveit.cpp planning.cpp
  program.cpp public_data.cpp scenes.cpp shapes.cpp trees.cpp vendors_public_data.cpp)
target_link_libraries(gepase_arm_tests PRIVATE
  gepase_arm_io gepase_arm_recheck nlohmann_json::nlohmann_json ${GEPASE_TINYXML2} octomap)
add_dependencies(gepase_arm_tests gepase_arm)

# Only to keep it compiling. Its header says how to run it.
target_sources(gepase_arm_tests PRIVATE fuzz_readers.cpp)
