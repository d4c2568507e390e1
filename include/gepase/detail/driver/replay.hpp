/// @file
/// Evaluates a path once more, where its outcomes may have come from other states of its bins.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <utility>

#include <gepase/detail/driver/query.hpp>

namespace gepase::detail {

/// For `Opaque` states. It replaces each state with the one that `evaluate` now gives, and fails
/// the query if an edge turns out otherwise.
template <class Env, class Observer>
class Replay final : public Driver {
  using Cost = CostOf<Env>;

 public:
  /// The result has a path or a closest, and `initial` is the cost of that one's start.
  Replay(Query<Env, Observer>& query, Result<Env>& result, Cost initial)
      : Driver(query.workforce, query.stop), query_(query), result_(result), cost_(initial) {}

  /// Call after the pool has run this. A stop may have kept it from even starting.
  void cut_unchecked() {
    Path<Env>& path = result_.path ? *result_.path : *result_.closest;
    path.cost = cost_;
    if (checked_ == path.actions.size()) return;
    while (path.actions.size() > checked_) {
      path.states.pop_back();
      path.actions.pop_back();
      path.costs.pop_back();
    }
    if (!result_.path) return;
    result_.closest = std::exchange(result_.path, std::nullopt);
    result_.bound = infinite<double>;
    if (result_.status == Status::solved) result_.status = query_.limit();
  }

  Ledger ledger;

 private:
  Turn take_turn(const Context& context) override {
    // A worker that the round has called may arrive only now.
    if (context.worker() != 0) return Turn::idle;
    replay(context);
    return Turn::finished;
  }

  void replay(const Context& context) {
    Path<Env>& path = result_.path ? *result_.path : *result_.closest;
    for (std::size_t at = 0; at < path.actions.size(); checked_ = ++at) {
      if (query_.evaluations_left == 0 || query_.stop.poll()) return;
      const StateOf<Env>& from = path.states[at];
      const ActionOf<Env>& action = path.actions[at];
      const Edge<Env> edge(action, 0, detail::class_of(query_.env, from, action));
      JobTimer timer(JobTimer::Reads::wall_clock);
      auto outcome = query_.evaluate(context, timer, ledger, false, from, edge,
                                     [this] { query_.stop.fail(); });
      if (query_.stop.raised()) return;
      if (!outcome || !EqualOf<Env>{}(outcome->state, std::as_const(path.states[at + 1])) ||
          !is_about(outcome->cost, path.costs[at])) {
        refuse();
      }
      path.states[at + 1] = std::move(outcome->state);
      cost_ = static_cast<Cost>(cost_ + (path.costs[at] = outcome->cost));
    }
    if (result_.path && !query_.env.is_goal(std::as_const(path.states.back()))) refuse();
  }

  /// An `Equal` that allows for rounding still counts as exact.
  static bool is_about(Cost a, Cost b) {
    if constexpr (std::integral<Cost>) {
      return a == b;
    } else {
      return std::abs(a - b) <= Cost{1e-6F} * std::max(a, b);
    }
  }

  [[noreturn]] static void refuse() {
    throw std::invalid_argument(
        "gepase: the path does not replay, because Equal puts different states in one bin. Give "
        "State an exact operator==. (If Equal is exact, evaluate gave two answers for one edge, "
        "or the cache has an edge that should have been forgotten.)");
  }

  Query<Env, Observer>& query_;
  Result<Env>& result_;
  std::size_t checked_ = 0;  ///< Edges.
  Cost cost_;                ///< Up to there.
};

}  // namespace gepase::detail
