// check_environment under -ffast-math. The numbers are read at run time, so that the compiler
// cannot break them here.
#include <array>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include <gepase/check_environment.hpp>

namespace {

/// From 0 to 1 to the goal 2.
struct TwoSteps {
  using State = int;
  using Action = int;
  std::array<double, 3> h;
  double second_cost;
  double predicted_cost;

  std::array<int, 1> actions(int) const { return {1}; }
  std::optional<gepase::Successor<int>> evaluate(int x, int) const {
    return {{x + 1, x == 1 ? second_cost : 1}};
  }
  std::optional<gepase::Successor<int>> predict(int x, int) const {
    return {{x + 1, predicted_cost}};
  }
  double heuristic(int x) const { return h.at(static_cast<std::size_t>(x)); }
  bool is_goal(int x) const { return x == 2; }
};

/// Returns 1 unless the report, or the exception, has `expected` in it.
int misses(const TwoSteps& env, const char* expected) {
  std::ostringstream text;
  try {
    text << gepase::check_environment(env, 0);
  } catch (const std::invalid_argument& error) {
    text << error.what();
  }
  if (text.str().find(expected) != std::string::npos) return 0;
  std::cout << "expected \"" << expected << "\" in:\n" << text.str() << '\n';
  return 1;
}

}  // namespace

int main() {
  const double inf = std::strtod("inf", nullptr);
  const double nan = std::strtod("nan", nullptr);
  return misses({{2, 1, 0}, 1, 1}, "no fault found") +
         misses({{2, 1, 0}, inf, 1}, "all 2 states, 0 of them goals") +
         misses({{2, inf, 0}, inf, 1}, "no fault found") +
         misses({{inf, inf, 0}, inf, 1}, "no fault found") +
         misses({{2, inf, 0}, 1, 1}, "falls from inf to 0") +
         misses({{2, 1, inf}, 1, 1}, "the heuristic of a goal is inf") +
         misses({{2, 1, 0}, 1, inf}, "at least inf") +
         misses({{2, nan, 0}, 1, 1}, "the heuristic is NaN") +
         misses({{2, 1, 0}, nan, 1}, "evaluate is NaN") +
         misses({{2, 1, 0}, 1, nan}, "predict is NaN");
}
