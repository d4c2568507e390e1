#include <iostream>

#include "counter.hpp"

int main() {
  const auto result = gepase::Planner<Counter>({.threads = 4}).plan(Counter{}, 0);
  std::cout << GEPASE_VERSION_MAJOR << '.' << GEPASE_VERSION_MINOR << '.' << GEPASE_VERSION_PATCH
            << ' ' << result.status << ' ' << result.path->cost << ' ' << threads_in_second_unit()
            << '\n';
}
