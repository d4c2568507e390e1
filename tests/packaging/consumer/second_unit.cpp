// A second unit with the headers in it: a definition there that is not inline would fail to link.
#include "counter.hpp"

std::size_t threads_in_second_unit() { return gepase::Options{.threads = 2}.threads; }
