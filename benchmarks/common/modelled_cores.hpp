/// @file
/// A model of more cores than the machine has. It leaves out waking and the CPU's caches, so it is
/// a ceiling.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"

namespace bench {

/// Drives the search to its end by `ask` and `tell`, and returns the model's seconds. Each edge
/// takes `slowdown` times what it really took, and up to `cores` run at once. The search's own
/// measured time is serial.
template <class Env>
double seconds_on_cores(const Env& env, gepase::Search<Env>& search, std::size_t cores,
                        double slowdown) {
  using Outcome = std::optional<gepase::Successor<typename Env::State>>;
  std::multimap<double, std::pair<std::size_t, Outcome>> running;  // By the time of their end.
  double now = 0;
  while (!search.finished()) {
    if (!running.empty() && running.begin()->first <= now) {
      const auto ended = running.extract(running.begin());
      now += seconds_of([&] { search.tell(ended.mapped().first, ended.mapped().second); });
    } else if (running.size() == cores || search.waiting()) {
      now = running.begin()->first;
    } else {
      std::optional<gepase::EdgeRequest<Env>> edge;
      now += seconds_of([&] {
        if (const auto asked = search.ask()) edge.emplace(*asked);
      });
      if (!edge) continue;
      Outcome outcome;
      const double took = seconds_of([&] { outcome = env.evaluate(edge->state, edge->action); });
      running.emplace(now + slowdown * took, std::pair(edge->id, outcome));
    }
  }
  return now;
}

}  // namespace bench
