/// @file
/// How many workers the jobs at hand are worth. This decides only speed, never the result's bound.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <optional>

#include <gepase/detail/driver/pace.hpp>
#include <gepase/detail/user/round.hpp>

namespace gepase::detail {

/// Holds workers back in two cases.
///
/// - Short jobs go faster on one thread, the soloist, than on several that fight for the lock.
/// - With more threads than cores, each cheap edge costs thread switches, and too many batches at
///   once slow down the one that leads to the goal.
///
/// Both rest on measured times, and any job may turn out long. So whenever work is held back, one
/// idle worker is the lookout: if it sees no progress over a nap, the measurements are dropped.
class Staffing {
 public:
  /// To what this many cores can switch between. Unset, there is no limit.
  void limit_batches(std::optional<std::size_t> cores) { cores_ = cores; }

  [[nodiscard]] bool has_soloist() const { return soloist_ != nobody; }
  [[nodiscard]] bool is_soloist(std::size_t worker) const { return soloist_ == worker; }
  [[nodiscard]] bool is_short(JobKind kind) const { return paces_[index(kind)].is_short(); }

  /// Whether the cores are busy enough switching between the batches that are running.
  [[nodiscard]] bool has_enough_batches() const {
    if (!cores_ || batches_ < *cores_ || edge_seconds_[0].empty()) return false;
    return static_cast<double>(batches_) * switching_seconds >=
           static_cast<double>(*cores_) * edge_seconds_[0].value();
  }

  JobTimer start_job(std::size_t worker, JobKind kind) {
    if (is_short(kind)) soloist_ = worker;
    if (kind == JobKind::cheap) ++batches_;
    if (kind == JobKind::cheap || is_soloist(worker)) ++progress_;
    return JobTimer(paces_[index(kind)].should_time_next());
  }

  void end_job(std::size_t worker, JobKind kind, const JobTimer& timer) {
    if (timer.enabled()) paces_[index(kind)].record(timer);
    if (kind == JobKind::cheap) --batches_;
    if (is_soloist(worker)) soloist_ = nobody;
  }

  /// The time to book for an evaluation: as measured, or its class's recent mean if it was not.
  double evaluation_seconds(bool expensive, const JobTimer& timer, double measured) {
    RecentMean& usual = edge_seconds_[expensive ? 1 : 0];
    if (!timer.enabled()) return usual.value();
    usual.add(measured);
    return measured;
  }

  void start_nap() { progress_seen_ = progress_; }

  void end_nap() {
    if (progress_ != progress_seen_ || !(has_soloist() || has_enough_batches())) return;
    soloist_ = nobody;
    paces_ = {};
    edge_seconds_ = {};
  }

 private:
  static constexpr std::size_t nobody = std::numeric_limits<std::size_t>::max();

  /// The CPU time to allow for an edge on a shared core: sleeping, waking and the lock.
  static constexpr double switching_seconds = 30e-6;

  static std::size_t index(JobKind kind) { return kind == JobKind::expensive ? 1 : 0; }

  std::optional<std::size_t> cores_;
  std::array<Pace, 2> paces_{};
  std::array<RecentMean, 2> edge_seconds_{};  ///< Cheap, then expensive.
  std::size_t soloist_ = nobody;
  std::size_t batches_ = 0;
  std::size_t progress_ = 0;
  std::size_t progress_seen_ = 0;
};

}  // namespace gepase::detail
