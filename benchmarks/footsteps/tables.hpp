/// @file
/// What the footsteps' tables share. Each registers its cases and, once they have run, prints.
#pragma once

#include <memory>
#include <vector>

#include "benchmarks/common/report.hpp"
#include "benchmarks/common/suite.hpp"
#include "footsteps/walker.hpp"

namespace bench {

inline constexpr double footstep_weight = 2;

/// One terrain, with its environment.
struct Walk {
  Walk(unsigned seed, double spacing) : sample(spacing), terrain(seed) {}

  double sample;
  footsteps::Terrain terrain;
  footsteps::BodyRoute route{terrain};
  footsteps::GuidedWalker env{footsteps::Walker(terrain, sample), route};
};

/// The mean of each figure over the terrains from seed 1, or from 101 for tuning.
template <class Measure>
Figures mean_over_walks(const Settings& settings, unsigned count, double sample, Measure measure) {
  const unsigned first = settings.tuning ? 101 : 1;
  if (settings.quick) count = 1;
  Figures means;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const Walk walk(seed, settings.quick ? 0.04 : sample);
    for (const auto& [key, value] : measure(walk)) means[key] += value / count;
  }
  return means;
}

void add_anytime_case(const Settings& settings);
void print_anytime_table();

/// Speculative search on a model of many cores.
void add_core_cases(const Settings& settings);
void print_core_table();

/// Batches on a model of a device, and on a GPU if there is one.
void add_device_cases(const Settings& settings);
void print_device_tables(const Settings& settings);

}  // namespace bench
