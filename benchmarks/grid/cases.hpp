/// @file
/// One way of solving the paper's grid problems, measured on real threads or in virtual time.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <gepase/planner.hpp>

#include "benchmarks/common/report.hpp"
#include "benchmarks/common/suite.hpp"
#include "grid/paper.hpp"

namespace bench {

/// The three kinds of figure, which are never mixed in one ratio.
enum class Edges {
  cpu_bound,     ///< Real threads; an edge computes for 10 µs, times the ratio.
  waiting,       ///< Real threads; an edge sleeps for 0.1 ms, times the ratio.
  virtual_time,  ///< No threads; an edge is booked at 0.1 ms, times the ratio.
};

struct Variant {
  std::string name;
  gepase::Algorithm algorithm = gepase::Algorithm::gepase;
  gepase::Schedule schedule = gepase::Schedule::balanced;
  bool predict = false;
};

inline const Variant wastar{"wA*", gepase::Algorithm::wastar};
inline const Variant wastar_predicting{"wA*+predict", gepase::Algorithm::wastar,
                                       gepase::Schedule::balanced, true};
/// Not this library's search, but that of common/lazy_astar.hpp.
inline const Variant lazy_wastar{"lazy wA*", gepase::Algorithm::wastar, gepase::Schedule::balanced,
                                 true};
/// For waiting edges, where wA* takes minutes: its counts of edges on all the problems, times what
/// an edge takes in a short run. That leaves out the search's own time.
inline const Variant derived_wastar{"derived wA*", gepase::Algorithm::wastar};
inline const Variant pase{"w-PA*SE", gepase::Algorithm::pase};
inline const Variant epase{"w-ePA*SE", gepase::Algorithm::epase};
inline const Variant best_first{"best_first", gepase::Algorithm::gepase,
                                gepase::Schedule::best_first};
inline const Variant balanced{"balanced"};
inline const Variant predicting{"balanced+predict", gepase::Algorithm::gepase,
                                gepase::Schedule::balanced, true};
inline const Variant speculative{"speculative", gepase::Algorithm::speculative};
inline const Variant speculative_predicting{"speculative+predict", gepase::Algorithm::speculative,
                                            gepase::Schedule::balanced, true};

struct Partition {
  std::string name;
  std::bitset<8> expensive;
};

inline const Partition straight_cheap{"straight", grid::Motion{}.expensive};
inline const Partition north_south_cheap{"north-south", 0b11101110};
inline const Partition half_plane_cheap{"half-plane", 0b11110000};

struct GridCase {
  Edges edges = Edges::waiting;
  Variant variant = balanced;
  std::size_t threads = 1;
  double ratio = 30;
  double weight = grid::paper_weight;
  Partition partition = straight_cheap;
  std::size_t every = 1;  ///< Takes problems 0, `every`, 2 * `every` and so on.

  [[nodiscard]] std::string name() const;
  [[nodiscard]] gepase::Options options() const;
  [[nodiscard]] grid::Motion motion() const;

  /// A mean over the problems: "seconds", "evaluations", "cost" and, in virtual time, "work" and
  /// "critical_path". NaN if the case has not run.
  [[nodiscard]] double mean(const std::string& key) const { return figure(name(), key); }

  /// Over wA* on the same problems and edges: as measured if that has run, and otherwise as
  /// derived.
  [[nodiscard]] double speed_up() const;
};

/// The paper's 250 if GEPASE_DATA is set, and otherwise generated ones.
const std::vector<grid::Problem>& grid_problems(const Settings& settings);
bool has_paper_problems();

/// One query on real threads: its "seconds", "evaluations" and checked "cost".
Figures measure_real(gepase::Planner<grid::Environment>& planner, const grid::Problem& problem,
                     const grid::Motion& motion);

/// Registers the case, unless it has been already.
void add_grid_case(const GridCase& grid_case, const Settings& settings);

}  // namespace bench
