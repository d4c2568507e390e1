execute_process(COMMAND ${Python_EXECUTABLE} -c "import pybind11, pytest, setuptools, venv, wheel"
  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
string(COMPARE EQUAL "${failed}" 0 imports)
gepase_have(have_pytest "the Python package's tests"
  imports "python3-pytest python3-pip python3-venv python3-wheel python3-pybind11")
if(NOT have_pytest)
  return()
endif()

add_custom_target(gepase_python_tests ALL)
add_dependencies(gepase_python_tests gepase_python)
foreach(name IN ITEMS planning executors bad_input lifetimes)
  add_test(NAME python.${name} COMMAND ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/gepase_python -m pytest -q
    -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(python.${name} PROPERTIES TIMEOUT 300)
endforeach()

foreach(way IN ITEMS wheel git)
  add_test(NAME python.install_${way}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install ${way} ${Python_EXECUTABLE} ${PROJECT_VERSION})
  set_tests_properties(python.install_${way} PROPERTIES COST 20)
endforeach()
