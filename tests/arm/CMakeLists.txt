include(recheck.cmake)
find_package(nlohmann_json REQUIRED)
find_package(urdfdom QUIET)
gepase_have(have_urdfdom "the arm's tests" urdfdom_FOUND liburdfdom-dev)
if(NOT have_urdfdom)
  return()
endif()
gepase_add_tests(arm
  bad_input.cpp close_links.cpp collision.cpp first_run.cpp kinematics.cpp meaning.cpp meshes.cpp
  moveit.cpp planning.cpp program.cpp public_data.cpp scenes.cpp shapes.cpp shortening.cpp
  trees.cpp untidy.cpp urdfdom.cpp vendors.cpp vendors_public_data.cpp)
target_link_libraries(gepase_arm_tests PRIVATE
  gepase_arm_io gepase_arm_recheck nlohmann_json::nlohmann_json ${GEPASE_TINYXML2} octomap
  urdfdom::urdfdom_model console_bridge::console_bridge)
add_dependencies(gepase_arm_tests gepase_arm)

# Only to keep it compiling. Its header says how to run it.
target_sources(gepase_arm_tests PRIVATE fuzz_readers.cpp)
