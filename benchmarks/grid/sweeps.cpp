#include "benchmarks/grid/sweeps.hpp"

#include <gepase/options.hpp>

namespace bench {
namespace {

/// The first `count`, in the order of the tables' rows.
std::vector<Variant> leading_variants(std::size_t count) {
  std::vector<Variant> variants = {
      speculative_predicting, speculative, predicting, balanced, best_first, epase, pase};
  variants.resize(count);
  return variants;
}

}  // namespace

Sweep greedy_sweep() {
  return {.setting = {},
          .variants = leading_variants(7),
          .alone = {derived_wastar, lazy_wastar, speculative_predicting, speculative, predicting,
                    balanced}};
}

// At w = 1, wA* alone would sleep for over ten minutes on all the problems.
Sweep optimal_sweep() {
  return {.setting = {.weight = 1, .every = 10},
          .variants = leading_variants(5),
          .alone = {derived_wastar, lazy_wastar, speculative_predicting}};
}

std::vector<Sweep> all_sweeps() {
  std::vector<std::size_t> cores = {2};
  if (const std::size_t usable = gepase::Options{}.threads; usable > 2) cores.push_back(usable);
  const Sweep computing = {.setting = {.edges = Edges::cpu_bound},
                           .variants = leading_variants(4),
                           .threads = cores,
                           .alone = {wastar, wastar_predicting, lazy_wastar, speculative_predicting,
                                     speculative, predicting, balanced}};
  const std::vector<std::size_t> workers = {1, 2, 5, 10, 50, 100, 500};
  std::vector<Sweep> sweeps = {greedy_sweep(), optimal_sweep(), computing};
  sweeps.insert(sweeps.end(),
                {
                    {{.weight = 2}, {speculative_predicting, predicting}},
                    {{.partition = north_south_cheap, .every = 5}, leading_variants(5)},
                    {{.partition = half_plane_cheap, .every = 5}, leading_variants(5)},
                    // At this ratio w-PA*SE alone would sleep for half an hour on all the problems.
                    {{.ratio = 300, .every = 25}, leading_variants(7)},
                    {{.edges = Edges::virtual_time}, leading_variants(7), workers},
                    {{.edges = Edges::virtual_time, .weight = 2}, leading_variants(4), workers},
                    {{.edges = Edges::virtual_time, .weight = 1}, leading_variants(4), workers},
                    {{.edges = Edges::virtual_time, .ratio = 300}, leading_variants(7)},
                    // As with simulated edges on many machines: 30 ms each, and an optimal path.
                    {{.edges = Edges::virtual_time, .ratio = 300, .weight = 1, .every = 5},
                     {speculative_predicting, balanced},
                     {4, 16, 64, 128, 256, 500}},
                });
  return sweeps;
}

}  // namespace bench
