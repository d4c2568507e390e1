/// @file
/// Macros that other libraries give everyday names to.
#pragma once

// Status, None, Bool, Success, True, Always, Complex and many more.
#include <X11/Xlib.h>
#include <X11/Xutil.h>

// NOLINTBEGIN(bugprone-macro-parentheses)
// As in windows.h.
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define near
#define far
#define small char

// As in Qt.
#define signals public
#define slots
#define emit
// NOLINTEND(bugprone-macro-parentheses)
