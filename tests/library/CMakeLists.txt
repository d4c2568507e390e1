gepase_add_tests(library anytime.cpp endings.cpp environment_check.cpp observers.cpp
  random_graphs.cpp several_starts.cpp threads.cpp types.cpp)

add_executable(gepase_sound_environment wrong_environments.cpp)
target_link_libraries(gepase_sound_environment PRIVATE gepase_development)
target_compile_options(gepase_sound_environment PRIVATE -O0)

if(NOT GEPASE_SANITIZE)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
  add_test(NAME library.compile_errors COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compile_errors
    ${PROJECT_SOURCE_DIR}/include ${CMAKE_CXX_COMPILER} ${flags})
endif()
