/// @file
/// Lazy weighted A* (Cohen, Phillips and Likhachev, 2014): an edge is queued at the cost that
/// `predict` gives, and evaluated only when it comes to the front.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <unordered_map>
#include <vector>

#include <gepase/batch_edge.hpp>
#include <gepase/detail/user/calls.hpp>
#include <gepase/result.hpp>

namespace bench {

/// It believes `predict`. An edge that ends elsewhere is queued again, but one that `predict` hides
/// is lost. So its bound needs the exact state, and a lower bound on the cost.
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
    start_at(start);
    while (std::optional<Entry> entry = pop()) {
      if (!entry->is_evaluated) {
        ++result_.stats.evaluations;
        const auto next = env_.evaluate(entry->route.parent->first, entry->route.action);
        if (!next) continue;
        if (is_rough && !(next->state == entry->target->first)) {
          redirect(*entry, next->state, estimate);
          requeue(*entry, next->cost);
          continue;
        }
        if (is_dearer(*entry, next->cost)) {
          requeue(*entry, next->cost);
          continue;
        }
      }
      if (reach(*entry, estimate)) break;
    }
    return std::move(result_);
  }

  /// A batched lazy A*: each call of `evaluate_batch` has the `size` best unevaluated edges. An
  /// evaluated edge that comes up meanwhile is expanded at once, which saves calls but gives up the
  /// bound.
  gepase::Result<Env> plan_on_device(const State& start, std::size_t size) && {
    auto estimate = for_each([this](const State& state) { return env_.heuristic(state); });
    std::vector<Entry> taken;
    std::vector<gepase::BatchEdge<State, Action>> edges;
    for (start_at(start); !open_.empty(); taken.clear(), edges.clear()) {
      while (taken.size() < size) {
        const std::optional<Entry> entry = pop();
        if (!entry) break;
        if (!entry->is_evaluated) taken.push_back(*entry);
        if (entry->is_evaluated && reach(*entry, estimate)) return std::move(result_);
      }
      for (const Entry& entry : taken)
        edges.push_back({entry.route.parent->first, entry.route.action});
      if (!edges.empty()) env_.evaluate_batch(edges);
      for (std::size_t at = 0; at < taken.size(); ++at) {
        if (edges[at].outcome) requeue(taken[at], edges[at].outcome->cost);
      }
    }
    return std::move(result_);
  }

  /// The same with `heuristic(state)`.
  template <class Heuristic>
  gepase::Result<Env> plan(const State& start, const Heuristic& heuristic) && {
    return std::move(*this).plan_in_batches(start, for_each(heuristic));
  }

 private:
  static constexpr bool is_rough = !gepase::detail::declares_exact_predict<Env>();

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

  template <class Heuristic>
  static auto for_each(const Heuristic& heuristic) {
    return [heuristic](std::span<const State> states, std::span<double> values) {
      std::ranges::transform(states, values.begin(), heuristic);
    };
  }

  void start_at(const State& start) {
    open_.push({0, 0, &*records_.try_emplace(start).first, {.g = 0}, true});
  }

  /// The best edge that may still improve its target.
  std::optional<Entry> pop() {
    while (!open_.empty()) {
      const Entry entry = open_.top();
      open_.pop();
      const Record& record = entry.target->second;
      if (!record.is_closed && (entry.is_evaluated || entry.route.g < record.best.g)) return entry;
    }
    return std::nullopt;
  }

  static bool is_dearer(const Entry& entry, double cost) {
    return entry.route.parent->second.best.g + cost > entry.route.g;
  }

  template <class Estimate>
  void redirect(Entry& entry, const State& state, Estimate& estimate) {
    const auto [target, is_new] = records_.try_emplace(state);
    if (is_new) estimate(std::span(&state, 1), std::span(&target->second.h, 1));
    entry.target = &*target;
    entry.h = target->second.h;
  }

  void requeue(const Entry& entry, double cost) {
    const double g = entry.route.parent->second.best.g + cost;
    Record& record = entry.target->second;
    if (record.is_closed || g >= record.best.g) return;
    record.best = {g, entry.route.parent, entry.route.action};
    open_.push({g + weight_ * entry.h, entry.h, entry.target, record.best, true});
  }

  /// Expands the edge's target. Returns whether that is a goal.
  template <class Estimate>
  bool reach(const Entry& entry, Estimate& estimate) {
    auto& [state, record] = *entry.target;
    record.best = entry.route;
    record.is_closed = true;
    if (env_.is_goal(state)) {
      result_.status = gepase::Status::solved;
      result_.path = path_to(entry.target);
      return true;
    }
    ++result_.stats.expansions;
    expand(entry.target, estimate);
    return false;
  }

  template <class Estimate>
  void expand(const Known* source, Estimate& estimate) {
    offers_.clear();
    new_states_.clear();
    new_records_.clear();
    for (const Action& action : env_.actions(source->first)) {
      const auto guess = std::optional(env_.predict(source->first, action)).value();
      if (is_rough && std::isinf(guess.cost)) continue;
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
  gepase::Result<Env> result_{.status = gepase::Status::no_path};
  std::unordered_map<State, Record, gepase::detail::HashOf<Env>> records_;
  std::priority_queue<Entry> open_;
  // Of one expansion. They are members so that their memory is reused.
  std::vector<Entry> offers_;
  std::vector<State> new_states_;
  std::vector<Record*> new_records_;
  std::vector<double> values_;
};

}  // namespace bench
