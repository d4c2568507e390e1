/// @file
/// What `check_environment` takes and returns.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <gepase/detail/basics/text.hpp>
#include <gepase/detail/check/printing.hpp>
#include <gepase/traits.hpp>

namespace gepase {

/// How far `check_environment` explores.
struct CheckBudget {
  /// Evaluations: two for each edge, and a third with `evaluate_batch`. Never exceeded.
  std::size_t max_evaluations = 10'000;
  /// Ends the exploring to within one edge. The routes found are then checked, with no evaluation.
  std::optional<std::chrono::duration<double>> timeout = std::nullopt;
};

/// A way to break the environment's contract. Each comment gives the `Finding::states`.
enum class Fault {
  inconsistent_heuristic,  ///< h falls by more than an edge costs: its two ends.
  heuristic_at_goal,       ///< h is not zero at a goal: the goal.
  pairwise_overestimate,   ///< A route costs less than the pairwise heuristic: its two ends.
  wrong_prediction,        ///< Another state or too high a cost: source, predicted, actual.
  unrepeatable_evaluate,   ///< Two answers for one edge: the source, then each successor.
  hash_mismatch,           ///< Equal states with different hashes: both.
  inexact_equality,   ///< States that behave differently have no `==`, or seem identical: both.
  batch_mismatch,     ///< `evaluate` and `evaluate_batch` disagree: the edge's source.
  batch_dependence,   ///< An outcome depends on the rest of its batch: the edge's source.
  unequal_to_itself,  ///< As a state with a NaN is: that state, then the source of its edge.
  inexact_repeat,  ///< One edge gives `Equal` states that are not identical: the source, then both.
  inexact_prediction,  ///< `Equal` to the outcome, but not identical: source, predicted, actual.
  nan_guide,           ///< The guide is NaN, or its batch leaves it unset: the state.
  unrepeatable_guide,  ///< Two values of the guide for one state: that state.
  guide_mismatch,      ///< `guide_heuristic` and `guide_heuristic_batch` disagree: the state.
};

/// The enumerator's name.
inline std::string to_string(Fault fault) {
  return detail::name_of(
      fault, {"inconsistent_heuristic", "heuristic_at_goal", "pairwise_overestimate",
              "wrong_prediction", "unrepeatable_evaluate", "hash_mismatch", "inexact_equality",
              "batch_mismatch", "batch_dependence", "unequal_to_itself", "inexact_repeat",
              "inexact_prediction", "nan_guide", "unrepeatable_guide", "guide_mismatch"});
}

/// Writes `to_string(fault)`.
inline std::ostream& operator<<(std::ostream& out, Fault fault) { return out << to_string(fault); }

/// The first instance of a fault.
template <class Env>
struct Finding {
  Fault fault;                                  ///< Its kind.
  std::vector<detail::StateOf<Env>> states;     ///< The offending states; see `Fault`.
  std::optional<detail::ActionOf<Env>> action;  ///< If one edge is at fault.
  std::string message;                          ///< The cause, with its numbers.
  std::size_t count = 1;                        ///< How many instances were seen.
};

/// The measured time of one class of edge.
struct ClassTiming {
  std::size_t edges = 0;                    ///< How many were timed.
  std::chrono::duration<double> mean{0};    ///< Of one evaluation.
  std::chrono::duration<double> median{0};  ///< Of one evaluation.
};

/// What `check_environment` saw. It can miss a fault in what it did not explore.
template <class Env>
struct EnvironmentReport {
  std::vector<Finding<Env>> findings{};  ///< At most one for each `Fault`.
  ClassTiming cheap{};                   ///< Edges that `is_expensive` denies.
  ClassTiming expensive{};               ///< The others.
  /// The cheap edges take over a microsecond and twice as long as the expensive ones. That costs
  /// speed and not correctness, so it is no finding.
  bool partition_looks_reversed = false;
  std::size_t states = 0;  ///< States seen.
  std::size_t goals = 0;   ///< Goals among them. With none, h was not checked at a goal.
  bool complete = false;   ///< The budget covered everything that the starts lead to.
  /// States whose edges were all checked. Of the other `states`, goals aside, it saw only the way
  /// in.
  std::size_t expanded = 0;
  /// The measured value for `Options::expensive_ratio`. Unset unless both classes of edge were
  /// seen.
  std::optional<double> expensive_ratio = std::nullopt;
  /// How many of the states seen have a state's hash, itself included, on average. 1 is ideal.
  double states_per_hash = 1;
  /// `states_per_hash` is above 2. That too costs only speed.
  bool hash_looks_weak = false;
  /// Feasible edges that had a prediction.
  std::size_t predictions = 0;
  /// Those of them with another state or too high a cost. That is no fault if `predict_is_exact` is
  /// false.
  std::size_t mispredictions = 0;
};

namespace detail {

inline std::string to_one_decimal(double value) { return number_text(std::round(value * 10) / 10); }

template <class Env>
void write_measurements(std::ostream& out, const EnvironmentReport<Env>& report) {
  const auto write_class = [&out](const char* name, const ClassTiming& timing) {
    out << timing.edges << ' ' << name << " edges: mean " << timing.mean.count() * 1e6
        << " us, median " << timing.median.count() * 1e6 << " us\n";
  };
  write_class("cheap", report.cheap);
  write_class("expensive", report.expensive);
  if (report.partition_looks_reversed) {
    out << "warning: the cheap edges are the slower ones; is is_expensive the wrong way round?\n";
  } else if (report.expensive_ratio) {
    out << "for Algorithm::speculative, set expensive_ratio = "
        << to_one_decimal(*report.expensive_ratio) << '\n';
  }
  if (report.mispredictions > 0) {
    out << "predict missed " << report.mispredictions << " of " << report.predictions
        << " feasible edges\n";
  }
  if (report.hash_looks_weak) {
    out << "warning: weak hash: on average " << to_one_decimal(report.states_per_hash)
        << " of these states share one, and every look-up compares them. Mix all that Equal "
           "compares into it: (x * 1000003 + y), say, and not (x ^ y)\n";
  }
}

template <class Env>
void write_finding(std::ostream& out, const Finding<Env>& finding) {
  out << finding.fault << " (seen " << finding.count << "): " << finding.message << '\n';
  if constexpr (Printable<StateOf<Env>>) {
    const std::streamsize precision = out.precision();
    if (finding.fault == Fault::inexact_repeat || finding.fault == Fault::inexact_prediction) {
      out.precision(std::numeric_limits<double>::max_digits10);  // They may differ in one bit.
    }
    for (const StateOf<Env>& state : finding.states) {
      detail::print_value(out << "  state ", state);
      out << '\n';
    }
    out.precision(precision);
  }
  if constexpr (Printable<ActionOf<Env>>) {
    if (finding.action) {
      detail::print_value(out << "  action ", *finding.action);
      out << '\n';
    }
  }
}

template <class Env>
void write_verdict(std::ostream& out, const EnvironmentReport<Env>& report) {
  if (!report.findings.empty() && !Printable<StateOf<Env>>) {
    out << "to see the states here, define std::ostream& operator<<(std::ostream&, const State&) "
           "in "
           "the namespace of State, or of its elements; they are also in Finding::states\n";
  }
  if (report.complete) {
    if (report.findings.empty()) out << "no fault found\n";
    return;
  }
  out << (report.findings.empty() ? "inconclusive: no fault so far, but " : "there may be more: ")
      << "the budget ran out after the edges of only " << report.expanded << " states. "
      << report.states - report.goals - report.expanded
      << " more were waiting, and all that lies beyond them is unchecked"
      << (report.goals == 0 ? ", the goal included" : "")
      << ".\nRaise the budget, or give check_environment_from more states, such as a path's.\n";
}

}  // namespace detail

/// Writes the report for a person. It shows the states and actions if they have an `operator<<`,
/// or are made of parts that have.
template <class Env>
std::ostream& operator<<(std::ostream& out, const EnvironmentReport<Env>& report) {
  out << "explored " << (report.complete ? "all " : "the first ") << report.states << " states, "
      << report.goals << " of them goals\n";
  detail::write_measurements(out, report);
  for (const Finding<Env>& finding : report.findings) detail::write_finding(out, finding);
  detail::write_verdict(out, report);
  return out;
}

}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
