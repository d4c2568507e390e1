// A car by hybrid A*: continuous poses in bins, and a snap to the goal.
//
// Nearby poses fall into one bin, and count as one state. The search keeps one exact pose for each
// bin, so the path can be driven as it is. The snap is a last move that lands exactly on the goal.
#include <chrono>
#include <cmath>
#include <iostream>
#include <numbers>
#include <vector>

#include <gepase/gepase.hpp>

struct Pose {
  double x, y, heading;  // metres and radians
  // Keep == exact. The bins belong in Equal and Hash.
  bool operator==(const Pose&) const = default;
};

bool is_wall(double x, double y) {
  return x < 0 || x > 30 || y < 0 || y > 10 || (x > 9 && x < 11 && y < 6.5) ||
         (x > 19 && x < 21 && y > 3.5);
}

// Stands for a tool that is not thread-safe, such as a simulator: each call changes it.
struct Checker {
  int calls = 0;
  bool is_free(Pose p) {
    ++calls;
    return !is_wall(p.x - 0.5, p.y - 0.5) && !is_wall(p.x + 0.5, p.y + 0.5) &&
           !is_wall(p.x - 0.5, p.y + 0.5) && !is_wall(p.x + 0.5, p.y - 0.5);
  }
};

// The pose after `length` metres on a circle. A positive curvature turns left.
Pose drive(Pose p, double curvature, double length) {
  const double half = curvature * length / 2;
  const double chord = half == 0 ? length : length * std::sin(half) / half;
  return {p.x + chord * std::cos(p.heading + half), p.y + chord * std::sin(p.heading + half),
          p.heading + 2 * half};
}

// Half a metre by half a metre by 15 degrees.
long bin(Pose p) {
  const long heading = (std::lround(p.heading * 12 / std::numbers::pi) % 24 + 24) % 24;
  return (std::lround(2 * p.x) * 1000 + std::lround(2 * p.y)) * 24 + heading;
}

struct Car {
  using State = Pose;
  enum class Action { straight, left, right, snap };
  struct Equal {
    bool operator()(Pose a, Pose b) const { return bin(a) == bin(b); }
  };
  struct Hash {
    std::size_t operator()(Pose p) const { return std::hash<long>{}(bin(p)); }
  };

  double goal_x, goal_y;           // any heading will do
  std::vector<Checker>& checkers;  // one for each thread

  std::vector<Action> actions(Pose p) const {
    if (heuristic(p) > 6) return {Action::straight, Action::left, Action::right};
    return {Action::straight, Action::left, Action::right, Action::snap};
  }
  bool is_expensive(Action action) const { return action == Action::snap; }

  std::optional<gepase::Successor<Pose>> evaluate(Pose from, Action action,
                                                  const gepase::Context& context) const {
    const auto [curvature, length] = arc(from, action);
    if (std::abs(curvature) > sharpest || length > 8) return std::nullopt;
    Checker& checker = checkers[context.worker()];
    for (int step = 0; step * 0.1 < length; ++step) {
      if (context.stop_requested()) return std::nullopt;  // discarded, not taken as blocked
      if (!checker.is_free(drive(from, curvature, length - step * 0.1))) return std::nullopt;
    }
    const Pose to = drive(from, curvature, length);
    return {{action == Action::snap ? Pose{goal_x, goal_y, to.heading} : to, length}};
  }

  double pairwise_heuristic(Pose a, Pose b) const { return std::hypot(b.x - a.x, b.y - a.y); }
  double heuristic(Pose p) const { return pairwise_heuristic(p, {goal_x, goal_y, 0}); }
  // Only the snap lands exactly here. A goal counts even in a bin that was reached before.
  bool is_goal(Pose p) const { return p.x == goal_x && p.y == goal_y; }

  static constexpr double sharpest = 0.4;  // a turning radius of 2.5 m

  // An action's curvature and length. The snap follows the one circle that leads to the goal.
  std::pair<double, double> arc(Pose from, Action action) const {
    if (action == Action::straight) return {0, 1};
    if (action != Action::snap) return {action == Action::left ? sharpest : -sharpest, 1};
    const double bearing = std::atan2(goal_y - from.y, goal_x - from.x) - from.heading;
    const double half = std::remainder(bearing, 2 * std::numbers::pi);
    const double chord = heuristic(from);
    return {2 * std::sin(half) / chord, half == 0 ? chord : chord * half / std::sin(half)};
  }
};

void draw(const std::vector<Pose>& path) {
  for (int y = 9; y >= 0; --y) {
    for (int x = 0; x < 60; ++x) {
      char mark = is_wall(x / 2.0 + 0.25, y + 0.5) ? '#' : '.';
      for (const Pose& p : path) {
        if (std::floor(2 * p.x) != x || std::floor(p.y) != y) continue;
        mark = p == path.front() ? 'S' : p == path.back() ? 'G' : 'o';
      }
      std::cout << mark;
    }
    std::cout << '\n';
  }
  std::cout << "S start, G goal, o a pose, # wall. The snap joins the last o to G.\n";
}

int main() {
  std::vector<Checker> checkers(4);
  const Car car{27.3, 7.7, checkers};
  const Pose start{2, 2, 0};

  // This finds a wrong heuristic, or an == that is not exact.
  const auto report = gepase::check_environment(car, start, {.max_evaluations = 20'000});
  if (!report.findings.empty()) {
    std::cout << report;
    return 1;
  }
  std::cout << "check_environment looked at the first " << report.expanded
            << " states: no fault so far.\n\n";

  gepase::Planner<Car> planner({.threads = checkers.size(), .weight = 1.5});
  const gepase::Result<Car> result =
      planner.plan(car, start, {.timeout = std::chrono::seconds(10)});
  if (!result.path) {
    std::cout << "There is no path: " << result.status << '\n';
    return 1;
  }
  if (result.stats.mispredictions + result.stats.inconsistent_edges > 0) return 1;
  const gepase::Path<Car>& path = *result.path;
  draw(path.states);
  std::cout << "\nThe path is " << path.cost << " m long. Its last " << path.costs.back()
            << " m are the snap, to exactly (" << path.states.back().x << ", "
            << path.states.back().y << ").\n";
}
