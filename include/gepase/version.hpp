/// @file
/// The library's version. CMake, pkg-config and CPack read it from here.
#pragma once

#define GEPASE_VERSION_MAJOR 0
#define GEPASE_VERSION_MINOR 2
#define GEPASE_VERSION_PATCH 0
