/// @file
/// `Walker::evaluate` as a CUDA kernel. This header needs neither CUDA nor the planner.
#pragma once

#include <cstddef>

namespace bench {

struct StepJob {
  struct Point {
    double x;
    double y;
  };
  Point stance;
  Point stance_facing;
  Point foot;
  Point facing;
  Point swing_from;
  Point body_before;
  Point body_after;
};

/// Every member throws std::runtime_error if CUDA fails.
class StepKernel {
 public:
  static constexpr int columns = 550;
  static constexpr int rows = 300;
  static constexpr double cell = 0.02;

  static bool has_gpu();

  /// `heights` are those of the cells, row by row. `sample` is the spacing of the checks.
  StepKernel(const float* heights, double sample);
  StepKernel(const StepKernel&) = delete;
  StepKernel& operator=(const StepKernel&) = delete;
  ~StepKernel();

  /// Room for this many jobs, which the GPU can read.
  StepJob* jobs(std::size_t count);

  /// For each of the first jobs, the cost beyond the predicted one, or -1 if the step is blocked.
  const double* run(std::size_t count);

 private:
  double sample_;
  float* heights_ = nullptr;
  StepJob* jobs_ = nullptr;
  double* costs_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace bench
