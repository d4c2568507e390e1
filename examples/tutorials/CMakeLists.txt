# gepase_add_tutorial(<source> <library>...): N_name.cpp becomes gepase_tutorial_N.
function(gepase_add_tutorial source)
  string(REGEX MATCH "^[0-9]+" number ${source})
  add_executable(gepase_tutorial_${number} ${source})
  target_link_libraries(gepase_tutorial_${number} PRIVATE gepase_development ${ARGN})
endfunction()

gepase_add_tutorial(1_slow_edges.cpp)
gepase_add_tutorial(2_hybrid_astar.cpp)
gepase_add_tutorial(3_driving.cpp)
gepase_add_tutorial(7_event_loop.cpp)
gepase_add_tutorial(8_guide.cpp)
gepase_add_tutorial(9_rough_model.cpp)

find_package(OpenCL QUIET)
find_path(GEPASE_OPENCL_HPP CL/opencl.hpp)
gepase_have(have_opencl "tutorial 4" OpenCL_FOUND ocl-icd-opencl-dev
  GEPASE_OPENCL_HPP opencl-clhpp-headers)
if(have_opencl)
  gepase_add_tutorial(4_batches.cpp OpenCL::OpenCL)
endif()

find_package(Eigen3 QUIET NO_MODULE)
gepase_have(have_ompl "tutorial 5" GEPASE_OMPL_INCLUDE libompl-dev Eigen3_FOUND libeigen3-dev)
if(have_ompl)
  gepase_add_tutorial(5_ompl.cpp ${GEPASE_OMPL} Eigen3::Eigen)
  target_include_directories(gepase_tutorial_5 SYSTEM PRIVATE ${GEPASE_OMPL_INCLUDE})
endif()
