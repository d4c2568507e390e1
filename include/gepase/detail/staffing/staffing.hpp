/// @file
/// How many workers the jobs at hand are worth. This decides only speed, never the result's bound.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>

#include <gepase/detail/graph/round.hpp>
#include <gepase/detail/staffing/crowding.hpp>
#include <gepase/detail/staffing/pace.hpp>

namespace gepase::detail {

/// Holds workers back in three cases.
///
/// - Short jobs go faster on one thread, the soloist, than on several that fight for the lock.
/// - With more threads than cores, each cheap edge costs thread switches, and too many batches at
///   once slow down the one that leads to the goal.
/// - Likewise, too many guesses at once slow down the edges that a speculative search waits for.
///
/// All rest on measured times, and any job may turn out long. So whenever work is held back, one
/// idle worker is the lookout, which lifts the hold if it sees no progress.
class Staffing {
 public:
  /// A planner's queries tend to be alike, and a short one would be over before it had found out
  /// that it needs no threads. So what was learnt of the jobs carries over.
  void start_query(bool speculative) {
    speculative_ = speculative;
    paces_.cheap.restart();
    paces_.expensive.restart();
    edge_seconds_ = {};
    soloist_ = nobody;
    running_ = {};
    stalled_ = false;
  }

  /// To what this many cores can switch between. Unset, there is no limit.
  void limit_batches(std::optional<std::size_t> cores) { cores_ = cores; }

  [[nodiscard]] bool has_soloist() const { return soloist_ != nobody; }
  [[nodiscard]] bool is_soloist(std::size_t worker) const { return soloist_ == worker; }

  [[nodiscard]] bool is_short(EdgeClass kind) const {
    const Pace& pace = paces_[kind];
    if (!speculative_) return pace.is_short();
    // A step of the speculative search moves more memory between cores. And where its jobs are
    // short on the whole, a rare longer one is over before a sleeping worker is up.
    constexpr double worth_sharing = 5e-6;
    constexpr double short_on_the_whole = 8e-6;
    constexpr double worth_waking_for = 100e-6;
    const auto& [cheap, expensive] = paces_;
    return pace.is_below(worth_sharing) ||
           (pace.is_below(worth_waking_for) &&
            cheap.total_seconds() + expensive.total_seconds() <
                short_on_the_whole * (cheap.count() + expensive.count()));
  }

  /// Whether the cores are busy enough switching between the batches that are running.
  [[nodiscard]] bool has_enough_batches() const {
    if (!cores_ || running_.cheap < *cores_ || edge_seconds_.cheap.empty()) return false;
    return static_cast<double>(running_.cheap) * switching_seconds >=
           static_cast<double>(*cores_) * edge_seconds_.cheap.value();
  }

  [[nodiscard]] std::size_t running() const { return running_.cheap + running_.expensive; }

  /// Whether one more guess would slow the edges that are running.
  [[nodiscard]] bool is_crowded(std::size_t cores) const {
    return !crowding.has_room(running_, cores);
  }

  /// Whether the lookout has seen no job end for several times as long as the running ones should
  /// take, and none has ended since.
  [[nodiscard]] bool is_stalled() const { return stalled_; }

  JobTimer start_job(std::size_t worker, EdgeClass kind) {
    if (is_short(kind)) soloist_ = worker;
    ++running_[kind];
    if (kind == EdgeClass::cheap || is_soloist(worker)) ++progress_;
    return JobTimer(paces_[kind].should_time_next());
  }

  void end_job(std::size_t worker, EdgeClass kind, const JobTimer& timer) {
    if (timer.enabled()) paces_[kind].record(timer);
    --running_[kind];
    ++ended_;
    stalled_ = false;
    if (is_soloist(worker)) soloist_ = nobody;
  }

  /// The time to book for an evaluation: as measured, or its class's recent mean if it was not.
  double evaluation_seconds(EdgeClass kind, const JobTimer& timer, double measured) {
    RecentMean& usual = edge_seconds_[kind];
    if (!timer.enabled()) return usual.value();
    usual.add(measured);
    return measured;
  }

  void start_nap() {
    progress_seen_ = progress_;
    if (std::exchange(ended_seen_, ended_) != ended_) idle_seconds_ = 0;
  }

  void end_nap(double seconds) {
    if (ended_ == ended_seen_) {
      idle_seconds_ += seconds;
      const auto is_overdue = [this](EdgeClass kind) {
        return running_[kind] == 0 || idle_seconds_ > 4 * edge_seconds_[kind].value();
      };
      stalled_ = is_overdue(EdgeClass::cheap) && is_overdue(EdgeClass::expensive);
    }
    if (progress_ != progress_seen_ || !(has_soloist() || has_enough_batches())) return;
    soloist_ = nobody;
    paces_ = {};
    edge_seconds_ = {};
  }

  Crowding crowding;

 private:
  static constexpr std::size_t nobody = std::numeric_limits<std::size_t>::max();

  /// The CPU time to allow for an edge on a shared core: sleeping, waking and the lock.
  static constexpr double switching_seconds = 30e-6;

  std::optional<std::size_t> cores_;
  PerClass<Pace> paces_;
  PerClass<RecentMean> edge_seconds_;
  std::size_t soloist_ = nobody;
  PerClass<std::size_t> running_;
  bool stalled_ = false;
  bool speculative_ = false;
  std::size_t ended_ = 0;
  std::size_t ended_seen_ = 0;
  double idle_seconds_ = 0;
  std::size_t progress_ = 0;
  std::size_t progress_seen_ = 0;
};

}  // namespace gepase::detail
