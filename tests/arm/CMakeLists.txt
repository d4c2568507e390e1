include(recheck.cmake)
gepase_have(have_fcl "the arm's tests" fcl_FOUND libfcl-dev)
if(NOT have_fcl)
  return()
endif()

find_package(nlohmann_json REQUIRED)
gepase_add_tests(arm
  bad_input.cpp collision.cpp kinematics.cpp moveit.cpp planning.cpp program.cpp public_data.cpp)
target_link_libraries(gepase_arm_tests PRIVATE
  gepase_arm_io gepase_arm_recheck nlohmann_json::nlohmann_json ${GEPASE_TINYXML2})
add_dependencies(gepase_arm_tests gepase_arm)

# Linking the fuzz target takes libFuzzer: see its header.
add_library(gepase_arm_fuzz_readers OBJECT EXCLUDE_FROM_ALL fuzz_readers.cpp)
target_link_libraries(gepase_arm_fuzz_readers PRIVATE gepase_arm_io)
