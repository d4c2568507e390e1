/// @file
/// Opens each public header, and end_header.hpp closes it. In between, the macros of other
/// libraries that would break this one are hidden. Included many times, so it has no guard.

// Compilers go on after #error and bury it under hundreds more. A missing file stops them.
#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#error "gepase needs C++20: compile with -std=c++20, or link the CMake target gepase::gepase"
#include <gepase/stops_here_without_C++20>
#elif !defined(__cpp_exceptions)
#error "gepase needs exceptions: compile without -fno-exceptions"
#include <gepase/stops_here_without_exceptions>
#endif

// Xlib defines the first, windows.h the next five, and Qt the rest.
#pragma push_macro("Status")
#pragma push_macro("min")
#pragma push_macro("max")
#pragma push_macro("near")
#pragma push_macro("far")
#pragma push_macro("small")
#pragma push_macro("signals")
#pragma push_macro("slots")
#pragma push_macro("emit")
#undef Status
#undef min
#undef max
#undef near
#undef far
#undef small
#undef signals
#undef slots
#undef emit

// Only now, because libstdc++ removes `min` and `max`.
#include <version>
#if (defined(__GLIBCXX__) && !defined(_GLIBCXX_HAS_GTHREADS)) || \
    defined(_LIBCPP_HAS_NO_THREADS) || (defined(_LIBCPP_HAS_THREADS) && !_LIBCPP_HAS_THREADS)
#error "gepase needs std::thread, which this toolchain lacks. With MinGW, use the -posix compiler"
#include <gepase/stops_here_without_threads>
#endif
