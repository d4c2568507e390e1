#include "benchmarks/footsteps/device.hpp"

#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/footsteps/step_kernel.hpp"

namespace bench {

using footsteps::Walker;
using StepOutcome = std::optional<gepase::Successor<footsteps::Foot>>;

Device modelled_device(const Walk& walk, double call_seconds) {
  const auto known = std::make_shared<std::unordered_map<std::uint64_t, StepOutcome>>();
  return [&walk, known, call_seconds](StepBatch edges) {
    const std::chrono::duration<double> length(call_seconds +
                                               0.2e-6 * static_cast<double>(edges.size()));
    const auto end = std::chrono::steady_clock::now() + length;
    for (auto& edge : edges) {
      const auto& [column, row, yaw, side] = edge.state;
      const auto& [forward, sideways, turn] = edge.action;
      std::uint64_t key = 0;
      for (const int part : {column, row, yaw, side, static_cast<int>(10 * forward),
                             static_cast<int>(10 * sideways), turn}) {
        key = key * 509 + static_cast<std::uint64_t>(part + 254);
      }
      const auto [entry, is_new] = known->try_emplace(key);
      if (is_new) entry->second = walk.env.evaluate(edge.state, edge.action);
      edge.outcome = entry->second;
    }
    while (std::chrono::steady_clock::now() < end) {
    }
    return length.count();
  };
}

#ifdef GEPASE_HAS_CUDA

namespace {

StepJob job_for(const footsteps::Foot& from, const footsteps::Foot& to) {
  const auto flat = [](footsteps::Point point) { return StepJob::Point{point.x, point.y}; };
  return {flat(from.position()),     flat(from.facing()), flat(to.position()), flat(to.facing()),
          flat(from.offset(0, 0.2)), flat(from.body()),   flat(to.body())};
}

/// Holds the device against the CPU, on the edges of a whole search.
struct Checked : Walker {
  const Device& device;

  [[nodiscard]] StepOutcome evaluate(const State& from, const Action& step) const {
    gepase::BatchEdge<State, Action> edge{from, step};
    device({&edge, 1});
    const StepOutcome expected = Walker::evaluate(from, step);
    if (expected.has_value() != edge.outcome.has_value() ||
        (expected && std::abs(expected->cost - edge.outcome->cost) > 1e-6)) {
      throw std::runtime_error("the footsteps' kernel and Walker::evaluate disagree");
    }
    return expected;
  }
};

}  // namespace

const char* lack_of_gpu() { return StepKernel::has_gpu() ? nullptr : "CUDA finds no GPU"; }

Device gpu_device(const Walk& walk) {
  std::vector<float> heights;
  for (int row = 0; row < StepKernel::rows; ++row) {
    for (int column = 0; column < StepKernel::columns; ++column) {
      heights.push_back(
          walk.terrain.height((column + 0.5) * StepKernel::cell, (row + 0.5) * StepKernel::cell));
    }
  }
  const auto kernel = std::make_shared<StepKernel>(heights.data(), walk.sample);
  Device device = [kernel](StepBatch edges) {
    return seconds_of([&] {
      StepJob* job = kernel->jobs(edges.size());
      for (auto& edge : edges) {
        edge.outcome = Walker::predict(edge.state, edge.action);
        *job++ = job_for(edge.state, edge.outcome->state);
      }
      const double* extra = kernel->run(edges.size());
      for (auto& edge : edges) {
        edge.outcome->cost += *extra;
        if (*extra++ < 0) edge.outcome.reset();
      }
    });
  };
  const Checked checked{walk.env, device};
  LazyAstar(checked, footstep_weight).plan(walk.env.start(), [&](const footsteps::Foot& foot) {
    return walk.env.guide_heuristic(foot);
  });
  return device;
}

#else

const char* lack_of_gpu() { return "CMake found no CUDA compiler"; }
Device gpu_device(const Walk& /*walk*/) { throw std::logic_error(lack_of_gpu()); }

#endif

}  // namespace bench
