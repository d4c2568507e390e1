/// @file
/// ARA* (Likhachev, Gordon and Thrun, 2003) with lazy edges. Each round goes on from the last one's
/// queue at a lower w. It evaluates no edge twice, and drops each route that cannot beat its path.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include <gepase/traits.hpp>

namespace bench {

/// `predict` must give the exact state, and a lower bound on the cost. `estimate(state)` orders the
/// search, and the heuristic gives the bound. Its w falls as our finders' does.
template <class Env, class Estimate>
class LazyAraStar {
  using State = gepase::detail::StateOf<Env>;
  static constexpr double infinity = std::numeric_limits<double>::infinity();

 public:
  LazyAraStar(const Env& env, const State& start, Estimate estimate, double weight,
              double least_weight)
      : env_(env), estimate_(estimate), weight_(weight), least_weight_(least_weight) {
    open_.push_back({0, 0, &known(start), nullptr, 0});
  }

  /// Goes on until it has made this many evaluations in all, or has the optimum.
  void run(std::size_t most_evaluations) {
    while (evaluations_ < most_evaluations && !(open_.empty() && inconsistent_.empty())) {
      if (open_.empty()) next_round();
      if (open_.empty()) break;
      std::pop_heap(open_.begin(), open_.end());
      const Entry entry = open_.back();
      open_.pop_back();
      if (is_of_use(entry)) take(entry);
    }
  }

  [[nodiscard]] double cost() const { return cost_; }

  /// Every better path has an edge in one of the two lists.
  [[nodiscard]] double bound() const {
    double least = cost_;
    for (const auto* list : {&open_, &inconsistent_}) {
      for (const Entry& entry : *list) {
        if (is_of_use(entry)) least = std::min(least, entry.g + entry.target->second.h);
      }
    }
    return cost_ / least;
  }

 private:
  struct Record {
    double g = infinity;
    double h = 0;
    double estimate = 0;
    int closed_in = 0;
    std::vector<double> costs{};  ///< Of its edges. NaN until one is evaluated.
  };
  using Known = std::pair<const State, Record>;

  struct Entry {
    double f;
    double g;
    Known* target;
    Known* source;  ///< Null once the edge is evaluated.
    std::size_t action;
    bool operator<(const Entry& other) const { return std::tie(f, other.g) > std::tie(other.f, g); }
  };

  Known& known(const State& state) {
    const auto [found, is_new] = records_.try_emplace(state);
    if (is_new) found->second = {.h = env_.heuristic(state), .estimate = estimate_(state)};
    return *found;
  }

  [[nodiscard]] bool is_of_use(const Entry& entry) const {
    const Record& target = entry.target->second;
    return entry.g < target.g && entry.g + target.h < cost_;
  }

  void push(Entry entry) {
    if (!is_of_use(entry)) return;
    const Record& target = entry.target->second;
    if (target.closed_in == round_) return inconsistent_.push_back(entry);
    entry.f = entry.g + std::max(target.h, weight_ * target.estimate);
    open_.push_back(entry);
    std::push_heap(open_.begin(), open_.end());
  }

  void take(const Entry& entry) {
    auto& [state, record] = *entry.target;
    if (record.closed_in == round_) return inconsistent_.push_back(entry);
    if (entry.source != nullptr) {
      double& cost = entry.source->second.costs[entry.action];
      if (std::isnan(cost)) {
        ++evaluations_;
        const State& from = entry.source->first;
        const auto next = env_.evaluate(from, env_.actions(from)[entry.action]);
        cost = next ? next->cost : infinity;
      }
      return push({0, entry.source->second.g + cost, entry.target, nullptr, 0});
    }
    record.g = entry.g;
    record.closed_in = round_;
    if (env_.is_goal(state)) {
      cost_ = entry.g;
      return next_round();
    }
    const auto& actions = env_.actions(state);
    record.costs.resize(actions.size(), std::nan(""));
    for (std::size_t at = 0; at < actions.size(); ++at) {
      const auto guess = env_.predict(state, actions[at]).value();
      const bool is_known = !std::isnan(record.costs[at]);
      push({0, entry.g + (is_known ? record.costs[at] : guess.cost), &known(guess.state),
            is_known ? nullptr : entry.target, at});
    }
  }

  void next_round() {
    ++round_;
    weight_ = std::max(std::min(0.9 * weight_, std::sqrt(weight_)), least_weight_);
    std::vector<Entry> all = std::exchange(open_, {});
    all.insert(all.end(), inconsistent_.begin(), inconsistent_.end());
    inconsistent_.clear();
    for (const Entry& entry : all) push(entry);
  }

  const Env& env_;
  Estimate estimate_;
  double weight_;
  double least_weight_;
  std::unordered_map<State, Record, gepase::detail::HashOf<Env>> records_;
  std::vector<Entry> open_;
  std::vector<Entry> inconsistent_;  ///< The better routes into states that this round has closed.
  int round_ = 1;
  std::size_t evaluations_ = 0;
  double cost_ = infinity;
};

}  // namespace bench
