/// @file
/// What checks a batch of steps: a model of a device, or a GPU.
#pragma once

#include <functional>
#include <span>

#include "benchmarks/footsteps/tables.hpp"

namespace bench {

using StepBatch = std::span<gepase::BatchEdge<footsteps::Foot, footsteps::Step>>;

/// Sets the outcomes, and returns the seconds that the call counts as.
using Device = std::function<double(StepBatch)>;

/// A call takes `call_seconds`, and 0.2 µs for each edge. It really lasts that long, since the
/// planner sizes its batches by the clock. Outcomes are computed once, and then looked up.
Device modelled_device(const Walk& walk, double call_seconds);

/// Why there is no GPU to use, or null.
const char* lack_of_gpu();

/// Throws if its kernel and `Walker::evaluate` disagree on this terrain.
Device gpu_device(const Walk& walk);

}  // namespace bench
