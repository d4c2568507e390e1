/// @file
/// Lazy weighted A* (Cohen, Phillips and Likhachev, 2014): an edge is queued at the cost that
/// `predict` gives, and evaluated only when it comes to the front.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <unordered_map>
#include <vector>

#include <gepase/result.hpp>

namespace bench {

/// `predict` must give the exact state, and a lower bound on the cost.
template <class Env>
class LazyAstar {
  using State = gepase::detail::StateOf<Env>;
  using Action = gepase::detail::ActionOf<Env>;

 public:
  LazyAstar(const Env& env, double weight) : env_(env), weight_(weight) {}

  /// `estimate(states, values)` is called at most once for each expansion, with the new states.
  /// Returns a path, if there is one, and the counts of evaluations and expansions.
  template <class Estimate>
  gepase::Result<Env> plan_in_batches(const State& start, Estimate estimate) && {
    gepase::Result<Env> result{.status = gepase::Status::no_path};
    open_.push({0, 0, &*records_.try_emplace(start).first, {.g = 0}, true});
    while (!open_.empty()) {
      Entry entry = open_.top();
      open_.pop();
      auto& [state, record] = *entry.target;
      if (record.is_closed || (!entry.is_evaluated && entry.route.g >= record.best.g)) continue;
      if (!entry.is_evaluated) {
        ++result.stats.evaluations;
        if (!evaluate(entry)) continue;
      }
      record.best = entry.route;
      record.is_closed = true;
      if (env_.is_goal(state)) {
        result.status = gepase::Status::solved;
        result.path = path_to(entry.target);
        break;
      }
      ++result.stats.expansions;
      expand(entry.target, estimate);
    }
    return result;
  }

  /// The same with `heuristic(state)`.
  template <class Heuristic>
  gepase::Result<Env> plan(const State& start, Heuristic heuristic) && {
    const auto each = [&](std::span<const State> states, std::span<double> values) {
      std::ranges::transform(states, values.begin(), heuristic);
    };
    return std::move(*this).plan_in_batches(start, each);
  }

 private:
  struct Record;
  using Known = std::pair<const State, Record>;

  struct Route {
    double g = std::numeric_limits<double>::infinity();
    const Known* parent = nullptr;
    Action action{};
  };

  struct Record {
    Route best{};  ///< Of the edges that have been evaluated.
    double h = 0;
    bool is_closed = false;
  };

  struct Entry {
    double f;
    double h;
    Known* target;
    Route route;
    bool is_evaluated;
    bool operator<(const Entry& other) const { return std::tie(f, h) > std::tie(other.f, other.h); }
  };

  /// Returns whether the edge is feasible and still at the front. A dearer one is queued again.
  bool evaluate(Entry& entry) {
    const auto& [from, source] = *entry.route.parent;
    const auto next = env_.evaluate(from, entry.route.action);
    if (!next) return false;
    const double g = source.best.g + next->cost;
    if (g <= entry.route.g) return true;
    Route& best = entry.target->second.best;
    if (g >= best.g) return false;
    entry.route.g = g;
    best = entry.route;
    open_.push({g + weight_ * entry.h, entry.h, entry.target, best, true});
    return false;
  }

  template <class Estimate>
  void expand(const Known* source, Estimate& estimate) {
    offers_.clear();
    new_states_.clear();
    new_records_.clear();
    for (const Action& action : env_.actions(source->first)) {
      const auto guess = env_.predict(source->first, action).value();
      const auto [target, is_new] = records_.try_emplace(guess.state);
      if (is_new) {
        new_states_.push_back(guess.state);
        new_records_.push_back(&target->second);
      }
      const double g = source->second.best.g + guess.cost;
      if (target->second.is_closed || g >= target->second.best.g) continue;
      offers_.push_back({0, 0, &*target, {g, source, action}, false});
    }
    values_.resize(new_states_.size());
    if (!values_.empty()) estimate(std::span<const State>(new_states_), std::span(values_));
    for (std::size_t i = 0; i < values_.size(); ++i) new_records_[i]->h = values_[i];
    for (Entry& offer : offers_) {
      offer.h = offer.target->second.h;
      offer.f = offer.route.g + weight_ * offer.h;
      open_.push(offer);
    }
  }

  static gepase::Path<Env> path_to(const Known* at) {
    gepase::Path<Env> path{.states = {at->first}, .cost = at->second.best.g};
    for (; at->second.best.parent != nullptr; at = at->second.best.parent) {
      const Route& route = at->second.best;
      path.states.push_back(route.parent->first);
      path.actions.push_back(route.action);
      path.costs.push_back(route.g - route.parent->second.best.g);
    }
    std::ranges::reverse(path.states);
    std::ranges::reverse(path.actions);
    std::ranges::reverse(path.costs);
    return path;
  }

  const Env& env_;
  double weight_;
  std::unordered_map<State, Record, gepase::detail::HashOf<Env>> records_;
  std::priority_queue<Entry> open_;
  // Of one expansion. They are members so that their memory is reused.
  std::vector<Entry> offers_;
  std::vector<State> new_states_;
  std::vector<Record*> new_records_;
  std::vector<double> values_;
};

}  // namespace bench
