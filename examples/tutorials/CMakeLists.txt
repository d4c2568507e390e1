# gepase_add_tutorial(<source> <library>...): N_name.cpp becomes gepase_tutorial_N.
function(gepase_add_tutorial source)
  string(REGEX MATCH "^[0-9]+" number ${source})
  add_executable(gepase_tutorial_${number} ${source})
  target_link_libraries(gepase_tutorial_${number} PRIVATE gepase_development ${ARGN})
endfunction()

find_package(OpenCL QUIET)
find_path(GEPASE_OPENCL_HPP CL/opencl.hpp)
gepase_have(have_opencl "tutorial 4" OpenCL_FOUND ocl-icd-opencl-dev
  GEPASE_OPENCL_HPP opencl-clhpp-headers)
if(have_opencl)
  gepase_add_tutorial(4_batches.cpp OpenCL::OpenCL)
endif()
