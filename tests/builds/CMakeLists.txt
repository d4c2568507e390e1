# The library beside other people's types, macros and systems.
find_package(Eigen3 QUIET NO_MODULE)
find_path(GEPASE_XLIB_INCLUDE X11/Xlib.h)
gepase_have(have_packages "the tests beside Eigen and Xlib"
  Eigen3_FOUND libeigen3-dev GEPASE_XLIB_INCLUDE libx11-dev)
if(NOT have_packages)
  return()
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(linux_only processors.cpp)
endif()
gepase_add_tests(builds states.cpp ${linux_only})
target_link_libraries(gepase_builds_tests PRIVATE Eigen3::Eigen)
if(GEPASE_SANITIZE)
  return()
endif()

add_executable(gepase_fast_math_check fast_math_check.cpp)
target_link_libraries(gepase_fast_math_check PRIVATE gepase_development)
target_compile_options(gepase_fast_math_check PRIVATE -O2 -ffast-math)
add_test(NAME builds.fast_math_check COMMAND gepase_fast_math_check)

include_directories(SYSTEM ${GEPASE_XLIB_INCLUDE})

# Each public header compiles alone under the macros, and gives them back.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
  ${PROJECT_SOURCE_DIR}/include/gepase/*.hpp)
gepase_compile_alone(gepase_public_headers_alone [[
#include "tests/builds/foreign_macros.hpp"
#include <@header@>
#include "tests/builds/macros_survive.hpp"
]] ${headers})

foreach(order IN ITEMS before after)
  add_executable(gepase_macros_${order} macros.cpp)
  target_link_libraries(gepase_macros_${order} PRIVATE gepase_development)
  target_compile_options(gepase_macros_${order} PRIVATE -O0)
  add_test(NAME builds.macros_${order} COMMAND gepase_macros_${order})
endforeach()
# Game engines, which have such macros, often go without RTTI too.
target_compile_options(gepase_macros_before PRIVATE -DMACROS_FIRST -fno-rtti)
set_target_properties(gepase_macros_after PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
