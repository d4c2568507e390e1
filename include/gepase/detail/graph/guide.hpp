/// @file
/// The environment's guide, in either of its forms.
#pragma once

#include <cstddef>
#include <exception>
#include <span>
#include <vector>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// The driver's clock, in seconds from any origin.
using ReadSeconds = double (*)();

/// Lasts for a whole query, and serves one thread at a time.
template <class Env>
class Guide {
  using State = StateOf<Env>;

 public:
  Guide(const Env& env, ReadSeconds now) : env_(env), now_(now) {}

  CostOf<Env> operator()(const State& state) {
    if constexpr (HasGuideBatch<Env>) {
      const Id id = request(state);
      if (id >= answered_) flush();
      return checked_guide<CostOf<Env>>(known_[id].value, "the guide");
    } else {
      // Reading the clock may take longer than a quick guide, so a sample stands for the rest.
      constexpr std::size_t period = 31;
      ++calls_;
      const bool is_timed = calls_ <= period || calls_ % period == 0;
      const double began = is_timed ? now_() : 0;
      const auto value = env_.guide_heuristic(state);
      if (is_timed) seconds += (now_() - began) * (calls_ <= period ? 1.0 : double{period});
      return checked_guide<CostOf<Env>>(value, "the guide");
    }
  }

  /// Puts a state into the next batch, unless it has been in one.
  Id request(const State& state) {
    const HashTag tag = known_.tag_of(state);
    const Id id = known_.find_if(
        tag, [&](Id other) { return detail::is_identical<Env>(known_[other].state, state); });
    return id != no_id ? id : known_.emplace(tag, state, 0.0);
  }

  /// An exception from a batch belongs to no one state, so nothing may hold it back or try again.
  void rethrow_failure() const {
    if (error_) std::rethrow_exception(error_);
  }

  /// As `Pool::release_some`.
  bool release_some() { return known_.release_some(); }

  std::size_t batches = 0;
  double seconds = 0;

 private:
  struct Known {
    State state;
    double value;
  };

  void flush() {
    rethrow_failure();
    std::vector<State> states;
    states.reserve(known_.size() - answered_);
    for (Id id = answered_; id < known_.size(); ++id) states.push_back(known_[id].state);
    std::vector<double> values(states.size());
    ++batches;
    const double began = now_();
    try {
      env_.guide_heuristic_batch(std::span<const State>(states), std::span<double>(values));
    } catch (...) {
      error_ = std::current_exception();
      throw;
    }
    seconds += now_() - began;
    for (const double value : values) known_[answered_++].value = value;
  }

  const Env& env_;
  ReadSeconds now_;
  StateTable<Known, HashOf<Env>, EqualOf<Env>> known_;
  Id answered_ = 0;
  std::size_t calls_ = 0;
  std::exception_ptr error_;
};

/// What stands in where the environment has none.
struct NoGuide {
  template <class Env>
  NoGuide(const Env& /*env*/, ReadSeconds /*now*/) {}
};

}  // namespace gepase::detail
