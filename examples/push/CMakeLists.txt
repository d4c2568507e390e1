# MuJoCo's CMake package would also need OpenGL and Qhull's headers, which its Debian package does
# not bring.
find_path(GEPASE_MUJOCO_INCLUDE mujoco/mujoco.h)
find_library(GEPASE_MUJOCO mujoco)
gepase_have(have_packages "the push and mpi examples" GEPASE_MUJOCO libmujoco-dev)
if(NOT have_packages)
  return()
endif()

# The mpi example, the tests and the benchmarks use these two as well.
add_library(gepase_push_domain STATIC environment.cpp picture.cpp simulator.cpp)
target_include_directories(gepase_push_domain SYSTEM PRIVATE ${GEPASE_MUJOCO_INCLUDE})
target_link_libraries(gepase_push_domain PUBLIC gepase_example_io PRIVATE ${GEPASE_MUJOCO})
set_target_properties(gepase_push_domain PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_library(gepase_push_program STATIC program.cpp)
target_link_libraries(gepase_push_program PUBLIC gepase_push_domain gepase_example_cli)
# The time goes into MuJoCo, so more optimisation would only lengthen the build.
target_compile_options(gepase_push_program PUBLIC -O1)

add_executable(gepase_push main.cpp)
target_link_libraries(gepase_push PRIVATE gepase_push_program)
