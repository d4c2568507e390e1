/// @file
/// Fails to compile unless the macros of foreign_macros.hpp mean what they did.
#pragma once

static_assert(Status{3} == min(1, 2) + max(1, 2));
static_assert(sizeof(small near far slots emit) == 1);
#ifndef signals
#error "signals is gone"
#endif
