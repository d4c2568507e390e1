/// @file
/// The evaluations of a query: how many, how long they took, and how many are left.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/detail/basics/edge_class.hpp>
#include <gepase/result.hpp>

namespace gepase::detail {

/// The evaluations of one class of edge.
struct ClassTime {
  std::size_t started = 0;
  std::size_t finished = 0;
  double seconds = 0;

  void finish(double took, std::size_t edges = 1) {
    finished += edges;
    seconds += took;
  }

  [[nodiscard]] double mean() const { return seconds / static_cast<double>(finished); }

  /// Thread time so far, with each running edge charged at the mean.
  [[nodiscard]] double charged() const { return mean() * static_cast<double>(started); }
};

class Ledger : public PerClass<ClassTime> {
 public:
  [[nodiscard]] std::size_t started() const { return cheap.started + expensive.started; }
  [[nodiscard]] std::size_t started_in_run() const { return started() - before_run_; }
  [[nodiscard]] std::size_t left() const { return budget - started_in_run(); }

  /// An expensive edge's mean time over a cheap one's, once both have been timed.
  [[nodiscard]] double ratio_or(double declared) const {
    return cheap.seconds > 0 && expensive.seconds > 0 ? expensive.mean() / cheap.mean() : declared;
  }

  void start_run(std::size_t evaluations) {
    budget = evaluations;
    before_run_ = started();
    unconfirmed = 0;
  }
  void confirm(std::size_t edges) { unconfirmed -= std::min(unconfirmed, edges); }
  [[nodiscard]] bool has_evaluated_in_run() const { return started() > before_run_; }

  /// These evaluations were started, and then not made.
  void take_back(EdgeClass kind, std::size_t edges, bool were_guided) {
    set_guided(is_guided_);
    (*this)[kind].started -= edges;
    since_ -= edges;
    if (were_guided) guided_ -= edges;
  }

  [[nodiscard]] bool is_guided() const { return is_guided_; }

  /// Says whether the evaluations from now on are for a finder.
  void set_guided(bool guided) {
    guided_ = guided_evaluations();
    since_ = started();
    is_guided_ = guided;
  }

  void report(Stats& stats) const {
    stats.evaluations = started();
    stats.cheap_evaluations = cheap.started;
    stats.expensive_evaluations = expensive.started;
    stats.cheap_time = std::chrono::duration<double>(cheap.seconds);
    stats.expensive_time = std::chrono::duration<double>(expensive.seconds);
    stats.batches = batches;
    stats.guided_evaluations = guided_evaluations();
  }

  std::size_t budget = infinite<std::size_t>;  ///< The evaluations that this run may make.
  std::size_t unconfirmed = 0;                 ///< Those of them that no search is known to need.
  std::size_t batches = 0;

 private:
  [[nodiscard]] std::size_t guided_evaluations() const {
    return guided_ + (is_guided_ ? started() - since_ : 0);
  }

  std::size_t before_run_ = 0;
  std::size_t guided_ = 0;  ///< Up to `since_`.
  std::size_t since_ = 0;
  bool is_guided_ = false;
};

}  // namespace gepase::detail
