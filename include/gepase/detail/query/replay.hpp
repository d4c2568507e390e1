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

#include <gepase/detail/graph/node.hpp>
#include <gepase/detail/query/task.hpp>

namespace gepase::detail {

/// For `Opaque` states. It replaces each state with the one that `evaluate` now gives, and fails
/// the query if an edge turns out otherwise.
template <class Env>
class Replay {
  using Cost = CostOf<Env>;

 public:
  Replay(const Env& env, TracedPath<Env>&& traced, bool to_goal)
      : env_(env),
        claimed_(std::move(traced.path)),
        checked_{.states = {claimed_.states.front()}, .cost = traced.initial},
        to_goal_(to_goal) {}

  [[nodiscard]] bool is_done() const { return next() == claimed_.actions.size(); }
  [[nodiscard]] bool is_waiting() const { return is_waiting_; }
  [[nodiscard]] bool reaches_goal() const { return to_goal_ && is_done(); }

  /// As far as it has come.
  Path<Env>& checked() { return checked_; }

  /// Puts the next edge into the task.
  void launch(Task<Env>& task, bool in_batches) {
    const StateOf<Env>& from = checked_.states.back();
    const ActionOf<Env>& action = claimed_.actions[next()];
    const EdgeClass kind = detail::class_of(env_, from, action);
    task.call = {.kind = kind, .is_batch = in_batches && kind == EdgeClass::expensive};
    task.edges.push_back({from, action});
    is_waiting_ = true;
  }

  void take_in(Task<Env>& task) {
    is_waiting_ = false;
    if (task.call.discarded) return;
    std::optional<SuccessorOf<Env>>& outcome = task.edges.front().outcome;
    const std::size_t at = next();
    if (!detail::is_feasible(outcome) ||
        !EqualOf<Env>{}(std::as_const(outcome->state), std::as_const(claimed_.states[at + 1])) ||
        !is_about(outcome->cost, claimed_.costs[at])) {
      refuse();
    }
    checked_.states.push_back(std::move(outcome->state));
    checked_.actions.push_back(std::move(claimed_.actions[at]));
    checked_.costs.push_back(outcome->cost);
    checked_.cost = static_cast<Cost>(checked_.cost + outcome->cost);
    if (reaches_goal() && !env_.is_goal(std::as_const(checked_.states.back()))) refuse();
  }

 private:
  [[nodiscard]] std::size_t next() const { return checked_.actions.size(); }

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

  const Env& env_;
  Path<Env> claimed_;
  Path<Env> checked_;
  bool to_goal_;
  bool is_waiting_ = false;
};

}  // namespace gepase::detail
