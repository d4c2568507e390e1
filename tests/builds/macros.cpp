// Plans and checks while other libraries' macros are defined, from before or after gepase.
#include <sstream>

#ifdef MACROS_FIRST
#include "tests/builds/foreign_macros.hpp"
#endif

#include <gepase/gepase.hpp>

#include "tests/builds/foreign_macros.hpp"
#include "tests/builds/macros_survive.hpp"

namespace {

struct Stairs {
  using State = std::pair<int, int>;
  using Action = int;
  std::array<int, 2> actions(State) const { return {1, 2}; }
  std::optional<gepase::Successor<State>> evaluate(State from, int step) const {
    return {{{min(from.first + step, 8), 0}, 1}};
  }
  double heuristic(State) const { return 0; }
  bool is_goal(State state) const { return state.first == 8; }
};

}  // namespace

int main() {
  gepase::EdgeCache<Stairs> cache;
  gepase::Planner<Stairs> planner({.threads = 2, .weight = 2}, cache);
  gepase::ChromeTrace trace;
  const auto result = planner.plan_anytime(
      Stairs{}, {}, {}, [](const auto&) {}, trace);
  const bool solved = result.status == gepase::SearchStatus::solved;
  std::ostringstream text;
  text << result.status << ' ' << result.path->cost << ' '
       << gepase::check_environment(Stairs{}, {});
  trace.write(text);
  return solved && text.str().starts_with("solved 4 explored all 9 states") ? 0 : 1;
}
