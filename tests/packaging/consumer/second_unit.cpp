#include "counter.hpp"

double cost_in_second_unit() { return gepase::Planner<Counter>().plan(Counter{}, 3).path->cost; }
