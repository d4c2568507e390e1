/// @file
/// Gives back the macros that begin_header.hpp hid. Included many times, so it has no guard.

#pragma pop_macro("max")
#pragma pop_macro("min")
#pragma pop_macro("Status")
