# Settings for this project's own programs. None of them reaches a consumer of gepase::gepase.

option(GEPASE_WERROR "Treat warnings as errors" OFF)
option(GEPASE_REQUIRE_PACKAGES "Fail where a missing package would leave a part out" OFF)
set(GEPASE_SANITIZE "" CACHE STRING "A value for -fsanitize=, such as thread or address,undefined")
set(GEPASE_EXAMPLES "grid;lattice;arm;push;mpi;footsteps" CACHE STRING "The examples to build, where their packages exist")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(gepase_development INTERFACE)
target_link_libraries(gepase_development INTERFACE gepase::gepase)
target_include_directories(gepase_development INTERFACE
  ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR})
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(gepase_development INTERFACE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast
    -Woverloaded-virtual -Wnon-virtual-dtor $<$<BOOL:${GEPASE_WERROR}>:-Werror>)
endif()
# GCC 12 sees overlapping memory in plain `"text" + std::string`.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  target_compile_options(gepase_development INTERFACE -Wno-restrict)
endif()
if(GEPASE_SANITIZE)
  target_compile_options(gepase_development INTERFACE
    -fsanitize=${GEPASE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_link_options(gepase_development INTERFACE -fsanitize=${GEPASE_SANITIZE})
endif()

# gepase_have(<result> <part> <variable> <Debian package> ...)
# Sets <result> if every <variable> is true. Otherwise says that <part> is left out, and why.
function(gepase_have result part)
  set(missing "")
  while(ARGN)
    list(POP_FRONT ARGN found package)
    if(NOT ${found})
      string(APPEND missing " ${package}")
    endif()
  endwhile()
  if(NOT missing)
    set(${result} TRUE PARENT_SCOPE)
  elseif(GEPASE_REQUIRE_PACKAGES)
    message(FATAL_ERROR "gepase: cannot build ${part}. On Debian, install:${missing}")
  else()
    message(NOTICE "gepase: leaving out ${part}. To build it on Debian, install:${missing}")
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
