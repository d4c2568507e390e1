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

# The system's Python comes first, because that is the one that has the system's NumPy.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python QUIET COMPONENTS Interpreter Development.Module NumPy)
find_path(GEPASE_PYBIND11_INCLUDE pybind11/pybind11.h)
gepase_have(have_python "tutorial 6" Python_Development.Module_FOUND python3-dev
  Python_NumPy_FOUND python3-numpy GEPASE_PYBIND11_INCLUDE pybind11-dev)
if(have_python)
  set(bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  Python_add_library(gepase_tutorial_6 MODULE 6_python.cpp)
  target_link_libraries(gepase_tutorial_6 PRIVATE gepase_development)
  target_include_directories(gepase_tutorial_6 SYSTEM PRIVATE ${GEPASE_PYBIND11_INCLUDE})
  set_target_properties(gepase_tutorial_6 PROPERTIES
    OUTPUT_NAME terrain_planner LIBRARY_OUTPUT_DIRECTORY ${bin} CXX_VISIBILITY_PRESET hidden)
  # It runs the script, or passes its own arguments to Python.
  file(GENERATE OUTPUT ${bin}/gepase_tutorial_6 CONTENT "#!/bin/sh
[ $# -gt 0 ] || set -- '${CMAKE_CURRENT_SOURCE_DIR}/6_python.py'
PYTHONPATH='${bin}' exec '${Python_EXECUTABLE}' \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()
