/// @file
/// What a call of `evaluate_batch` takes: a fixed time, and a time for each edge.
#pragma once

#include <algorithm>
#include <cstddef>

#include <gepase/detail/basics/tuning.hpp>

namespace gepase::detail {

/// It draws a line from the quickest call to the larger ones. A slow call, such as a device's
/// first, does not mislead it.
class CallTime {
 public:
  [[nodiscard]] bool is_known() const { return edges_ > 0; }

  void record(std::size_t edges, double seconds) {
    constexpr double ageing = tuning::ageing_of_a_call;
    const auto count = static_cast<double>(edges);
    if (is_known() && (count >= 2 * edges_ || 2 * count <= edges_)) {
      const double slope =
          std::clamp((seconds - seconds_) / (count - edges_), 0.0, seconds / count);
      // Noise only ever adds time, so a lower sample counts for more.
      each_edge_ += (slope - each_edge_) / (!has_slope_ ? 1 : slope < each_edge_ ? 2 : 8);
      has_slope_ = true;
    } else {
      each_edge_ /= ageing;  // Or one slow call could keep the batches small for good.
    }
    seconds_ *= ageing;
    if (is_known() && seconds >= seconds_) return;
    edges_ = count;
    seconds_ = seconds;
  }

  /// Whether a batch of this size, which has taken `seconds` to make, has cost as much as one more
  /// call would.
  [[nodiscard]] bool is_spent(std::size_t edges, double seconds) const {
    return seconds + each_edge_ * static_cast<double>(edges) >= seconds_ - each_edge_ * edges_;
  }

 private:
  double edges_ = 0;  ///< Of the quickest call.
  double seconds_ = 0;
  double each_edge_ = 0;
  bool has_slope_ = false;
};

}  // namespace gepase::detail
