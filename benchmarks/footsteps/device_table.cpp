// The footsteps in batches, beside a batched A* and a batched lazy A*. Each tries several sizes.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <map>
#include <string>

#include "benchmarks/common/batched_astar.hpp"
#include "benchmarks/common/lazy_astar.hpp"
#include "benchmarks/common/race.hpp"
#include "benchmarks/common/replay.hpp"
#include "benchmarks/footsteps/device.hpp"

namespace bench {
namespace {

using footsteps::Foot;

/// What one query has spent in its device.
struct Meter {
  double calls = 0;
  double edges = 0;
  double inside = 0;   ///< Real seconds.
  double counted = 0;  ///< The seconds that those count as.
};

struct OnDevice : footsteps::Walker {
  const footsteps::GuidedWalker* guided;
  const Device* device;
  Meter* meter;

  void evaluate_batch(StepBatch edges) const {
    meter->inside += seconds_of([&] { meter->counted += (*device)(edges); });
    meter->calls += 1;
    meter->edges += static_cast<double>(edges.size());
  }
};

struct GuidedOnDevice : OnDevice {
  [[nodiscard]] double guide_heuristic(const Foot& foot) const {
    return guided->guide_heuristic(foot);
  }
};

/// The rivals have one estimate, so they follow the guide and prove nothing.
struct RivalOnDevice : OnDevice {
  bool by_guide;

  [[nodiscard]] double heuristic(const Foot& foot) const {
    return by_guide ? guided->guide_heuristic(foot) : Walker::heuristic(foot);
  }
};

struct DeviceCase {
  std::string name;
  bool is_guided;
  double call_seconds;  ///< 0 for the GPU.

  [[nodiscard]] std::string key() const { return "footsteps/device/" + name; }
};

const std::array device_cases = {
    DeviceCase{"model, 1 ms, guide", true, 1e-3}, DeviceCase{"model, 40 us, guide", true, 40e-6},
    DeviceCase{"model, 40 us, no guide", false, 40e-6}, DeviceCase{"GPU, guide", true, 0},
    DeviceCase{"GPU, no guide", false, 0}};

struct Contender {
  std::string name;
  std::vector<std::size_t> sizes;  ///< In edges or, for batched A*, in states.

  [[nodiscard]] std::span<const std::size_t> tried(const Settings& settings) const {
    return std::span(sizes).last(settings.quick ? 1 : sizes.size());
  }
  [[nodiscard]] std::string at(std::size_t size) const { return name + ":" + std::to_string(size); }
};

const Contender ours{"speculative", {32, 64, 128, 256, 1024}};
const Contender eager{"batched A*", {2, 4, 8, 16, 32, 64}};
const Contender lazy_batched{"batched lazy A*", {32, 64, 128, 256, 512, 1024}};

/// `search(env)` returns the path's cost.
template <class Search>
Run metered(const Walk& walk, const Device& device, Search search) {
  return [&walk, &device, search] {
    Meter meter;
    const OnDevice env{walk.env, &walk.env, &device, &meter};
    double cost = 0;
    const double own = seconds_of([&] { cost = search(env); }) - meter.inside;
    return Figures{{"time", own + meter.counted},
                   {"own", own},
                   {"calls", meter.calls},
                   {"edges", meter.edges},
                   {"cost", cost}};
  };
}

/// Each planner is kept from terrain to terrain, as a program would keep it.
template <class Env>
Figures race_on_device(const Settings& settings, const DeviceCase& what) {
  std::map<std::size_t, gepase::Planner<Env>> planners;
  const auto planner_for = [&](std::size_t size) -> gepase::Planner<Env>& {
    const gepase::Options options{.algorithm = gepase::Algorithm::speculative,
                                  .threads = 1,
                                  .weight = footstep_weight,
                                  .batch_size = size};
    return planners.try_emplace(size, options).first->second;
  };
  return mean_over_walks(settings, what.is_guided ? 10 : 2, 0.01, [&](const Walk& walk) {
    const Device device =
        what.call_seconds > 0 ? modelled_device(walk, what.call_seconds) : gpu_device(walk);
    const Foot start = walk.env.start();
    std::map<std::string, Run> runs;
    gepase::Result<Env> result;
    for (const std::size_t size : ours.tried(settings)) {
      runs[ours.at(size)] = metered(walk, device, [&, size](const OnDevice& env) {
        result = planner_for(size).plan(Env{env}, start, {.timeout = long_timeout});
        return result.path.value().cost;
      });
    }
    for (const std::size_t size : eager.tried(settings)) {
      runs[eager.at(size)] = metered(walk, device, [&, size](const OnDevice& env) {
        return batched_astar(RivalOnDevice{env, what.is_guided}, start, footstep_weight, size)
            .value();
      });
    }
    for (const std::size_t size : lazy_batched.tried(settings)) {
      runs[lazy_batched.at(size)] = metered(walk, device, [&, size](const OnDevice& env) {
        const RivalOnDevice rival{env, what.is_guided};
        return LazyAstar(rival, footstep_weight).plan_on_device(start, size).path.value().cost;
      });
    }
    if (what.call_seconds == 0) {
      runs["cpu"] = metered(walk, device, [&](const OnDevice& env) {
        return planner_for(1).plan(Env{env}, start).path.value().cost;
      });
    }
    Figures figures = race(runs, settings.quick ? 1 : 4, Heap::warm);
    if (what.call_seconds > 0) replayed_cost(walk.env, start, result, "the footsteps");
    return figures;
  });
}

}  // namespace

void add_device_cases(const Settings& settings) {
  for (const DeviceCase& what : device_cases) {
    if (what.call_seconds == 0 && lack_of_gpu() != nullptr) continue;
    if (settings.readme && &what != device_cases.data()) continue;
    add_case(what.key(), [settings, &what] {
      return what.is_guided ? race_on_device<GuidedOnDevice>(settings, what)
                            : race_on_device<OnDevice>(settings, what);
    });
  }
}

void print_device_tables(const Settings& settings) {
  for (const DeviceCase& what : device_cases) {
    const auto of = [&](const std::string& run, const char* key) {
      return figure(what.key(), run + "." + key);
    };
    std::vector<Row> rows = {{"Search and size", "ms", "Own ms", "Calls", "Edges", "Cost"}};
    const auto add_row = [&](const std::string& run, const std::string& label) {
      rows.push_back({label, fixed(1e3 * of(run, "time"), 2), fixed(1e3 * of(run, "own"), 2),
                      fixed(of(run, "calls"), 1), fixed(of(run, "edges")),
                      fixed(of(run, "cost"), 2)});
    };
    for (const Contender* const who : {&ours, &eager, &lazy_batched}) {
      for (const std::size_t size : who->tried(settings)) add_row(who->at(size), who->at(size));
    }
    if (what.call_seconds == 0) add_row("cpu", "speculative on one core of the CPU");
    print_table("Footsteps in batches, w = 2: " + what.name, rows);
  }
  if (const char* const lack = lack_of_gpu()) {
    std::cout << "\nSKIPPED: the footsteps on a GPU, because " << lack << ".\n";
  }
}

}  // namespace bench
