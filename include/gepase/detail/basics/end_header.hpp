/// @file
/// Gives back the macros that begin_header.hpp hid. Included many times, so it has no guard.

#pragma pop_macro("Status")
#pragma pop_macro("min")
#pragma pop_macro("max")
#pragma pop_macro("near")
#pragma pop_macro("far")
#pragma pop_macro("small")
#pragma pop_macro("signals")
#pragma pop_macro("slots")
#pragma pop_macro("emit")
