# The package as pip would install it, in the build folder: for tutorial 6, the tests and the
# benchmarks. The system's Python comes first, because that is the one with the system's NumPy.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python QUIET COMPONENTS Interpreter Development.Module NumPy)
find_path(GEPASE_PYBIND11_INCLUDE pybind11/pybind11.h)
gepase_have(have_python "the Python package" Python_Development.Module_FOUND python3-dev
  Python_NumPy_FOUND python3-numpy GEPASE_PYBIND11_INCLUDE pybind11-dev)
if(NOT have_python)
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/gepase)
Python_add_library(gepase_python MODULE src/module.cpp)
target_link_libraries(gepase_python PRIVATE gepase_development)
target_include_directories(gepase_python SYSTEM PRIVATE ${GEPASE_PYBIND11_INCLUDE})
target_compile_options(gepase_python PRIVATE -O1) # As in setup.py.
set_target_properties(gepase_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/gepase gepase/*.py)
foreach(source IN LISTS sources)
  configure_file(gepase/${source} ${package}/${source} COPYONLY)
endforeach()

# Python, with that package.
file(GENERATE OUTPUT ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/gepase_python CONTENT "#!/bin/sh
PYTHONDONTWRITEBYTECODE=1 PYTHONPATH='${PROJECT_BINARY_DIR}/python' exec '${Python_EXECUTABLE}' \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
