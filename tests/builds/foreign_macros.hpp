/// @file
/// Macros that other libraries give everyday names to.
#pragma once

// Status, None, Bool, Success, True, Always, Complex and many more.
#include <X11/Xlib.h>
#include <X11/Xutil.h>

// As in windows.h.
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
