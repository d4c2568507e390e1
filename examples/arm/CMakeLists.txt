find_package(Eigen3 QUIET NO_MODULE)
find_package(octomap QUIET)
# These come without a usable CMake package on some systems, or with two of the same name.
find_library(GEPASE_TINYXML2 tinyxml2)
find_library(GEPASE_NLOPT nlopt)
find_library(GEPASE_CCD ccd)
find_library(GEPASE_ASSIMP assimp)
gepase_have(have_packages "the arm example"
  Eigen3_FOUND libeigen3-dev GEPASE_TINYXML2 libtinyxml2-dev
  GEPASE_NLOPT libnlopt-dev GEPASE_CCD libccd-dev octomap_FOUND liboctomap-dev
  GEPASE_ASSIMP libassimp-dev)
if(NOT have_packages)
  return()
endif()

# Shapes and the gaps between them.
add_library(gepase_arm_shapes STATIC
  geometry.cpp shapes/convex.cpp shapes/exact.cpp shapes/gap.cpp shapes/piece_tree.cpp
  shapes/sweep.cpp)
target_link_libraries(gepase_arm_shapes PUBLIC gepase_development Eigen3::Eigen
  PRIVATE ${GEPASE_CCD})

# The environment and the planner. They use nothing else from examples/.
add_library(gepase_arm_planning STATIC
  clear_ranges.cpp collision.cpp collision_model.cpp goal.cpp problem.cpp robot.cpp
  environment.cpp heuristic.cpp motion_planner.cpp
  search/paper.cpp search/route.cpp search/shortener.cpp search/space.cpp search/steps.cpp
  search/trees.cpp)
target_link_libraries(gepase_arm_planning PUBLIC gepase_arm_shapes PRIVATE ${GEPASE_NLOPT})

# The PR2 is compiled in, so that the program runs from any folder.
file(READ pr2_right_arm.urdf pr2_urdf)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pr2_right_arm.urdf)
configure_file(pr2_urdf.cpp.in pr2_urdf.cpp @ONLY)

# Where problems come from, and their picture.
add_library(gepase_arm_io STATIC
  input/collada.cpp input/dot_scene.cpp input/fixed_frames.cpp input/goals.cpp
  input/joint_limits.cpp input/link_shapes.cpp input/mesh_file.cpp input/message.cpp
  input/objects.cpp input/octomap.cpp input/packages.cpp input/planning_scene.cpp input/polygon.cpp
  input/poses.cpp input/request.cpp input/srdf.cpp input/text_mesh.cpp input/urdf.cpp
  input/warnings.cpp input/xml.cpp
  describe.cpp patches.cpp picture.cpp assembly.cpp ${CMAKE_CURRENT_BINARY_DIR}/pr2_urdf.cpp)
target_link_libraries(gepase_arm_io
  PUBLIC gepase_arm_planning gepase_example_io
  PRIVATE ${GEPASE_TINYXML2} ${GEPASE_ASSIMP} octomap)

# Most of the time to compile a file goes on Eigen's headers.
set_target_properties(gepase_arm_shapes gepase_arm_planning gepase_arm_io PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_executable(gepase_arm main.cpp)
target_link_libraries(gepase_arm PRIVATE gepase_arm_io gepase_example_cli)
