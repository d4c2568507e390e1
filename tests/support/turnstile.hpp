/// @file
/// Makes many edges run at the same time on real threads, however few the cores are.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <mutex>
#include <set>

#include "tests/support/graph.hpp"

namespace testing {

/// Holds each edge of a graph asleep, so that the planner starts more. Edges leave one at a time,
/// in an order that the seed gives. It takes over `Graph::during`.
class Turnstile {
 public:
  Turnstile(Graph& graph, std::size_t threads, std::uint32_t seed)
      : graph_(graph), before_(graph.during), crowd_(std::min(threads, most_held)), seed_(seed) {
    graph.during = [this](int state, std::size_t action, const gepase::Context& context) {
      pass(state, action);
      return !before_ || before_(state, action, context);
    };
  }
  Turnstile(const Turnstile&) = delete;
  Turnstile& operator=(const Turnstile&) = delete;
  ~Turnstile() { graph_.during = before_; }

  /// The most edges that were running at the same time.
  [[nodiscard]] std::size_t most_running() const { return most_running_; }

  /// Whether an edge began at a state that was no start, and to which no edge had yet led.
  template <class Starts>
  [[nodiscard]] bool saw_guess(const Starts& starts) const {
    std::set<int> sources = early_sources_;
    for (const auto& start : starts) sources.erase(start.state);
    return !sources.empty();
  }

 private:
  /// More would only make the tests slower.
  static constexpr std::size_t most_held = 24;
  /// The planner may have no further edge to start, and does not say so. Nothing but the overlap
  /// depends on this time.
  static constexpr std::chrono::microseconds patience{100};

  void pass(int state, std::size_t action) {
    std::condition_variable turn;
    std::unique_lock lock(mutex_);
    if (!reached_.contains(state)) early_sources_.insert(state);
    const auto place = held_.emplace(scramble(seed_, state, action), &turn);
    most_running_ = std::max(most_running_, held_.size());
    if (held_.size() >= crowd_) held_.begin()->second->notify_one();
    do {
      turn.wait(lock, [&] { return held_.begin() == place; });
      turn.wait_for(lock, patience, [&] { return held_.size() >= crowd_; });
    } while (held_.begin() != place);
    held_.erase(place);
    if (!held_.empty()) held_.begin()->second->notify_one();
    const Arc& arc = Graph::at(graph_.arcs, state)[action];
    if (arc.cost < infinity) reached_.insert(arc.to);
  }

  Graph& graph_;
  decltype(Graph::during) before_;
  std::size_t crowd_;
  std::uint32_t seed_;
  std::mutex mutex_;
  std::multimap<std::uint32_t, std::condition_variable*> held_;
  std::size_t most_running_ = 0;
  std::set<int> reached_;
  std::set<int> early_sources_;
};

}  // namespace testing
