/// @file
/// Runs a planner as the common flags ask, and puts its result into words or JSON.
#pragma once

#include <chrono>
#include <cmath>
#include <iomanip>
#include <limits>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include <gepase/gepase.hpp>
#include <nlohmann/json.hpp>

#include "common/command_line.hpp"
#include "common/text_file.hpp"

namespace example {

using Json = nlohmann::ordered_json;

/// What `--anytime` had at one of its reports.
struct Round {
  double cost;
  double bound;
  double seconds;
};

/// An observer that records nothing, for `Solver::solve`.
struct Unwatched {
  template <class Event>
  void on_edge_end(const Event& /*event*/) const {}
};

/// Throws now if the file of `--trace` or `--svg` could not be written after the search.
inline void check_outputs(const CommonFlags& flags) {
  if (!flags.trace.empty()) check_writable(flags.trace);
  if (!flags.svg.empty()) check_writable(flags.svg);
  if (!flags.trace.empty() && !flags.svg.empty() && is_same_file(flags.trace, flags.svg)) {
    throw InputError(flags.svg, 0, "--trace and --svg would both write this file");
  }
}

/// Writes the file of `--trace`, if there is one.
inline void write_trace(const CommonFlags& flags, const gepase::ChromeTrace& trace) {
  if (flags.trace.empty()) return;
  std::ostringstream text;
  trace.write(text);
  write_file(flags.trace, text.str());
}

template <class Env>
class Solver {
 public:
  /// Throws at once if the options are wrong or an output file cannot be written.
  explicit Solver(const CommonFlags& flags) : flags_(flags), planner_(flags.options) {
    check_outputs(flags);
  }

  /// With a cache, which must outlive the solver.
  Solver(const CommonFlags& flags, gepase::EdgeCache<Env>& cache)
      : flags_(flags), planner_(flags.options, cache) {
    check_outputs(flags);
  }

  /// Plans from the best of `starts`. `watcher.on_edge_end` sees every evaluated edge.
  template <class Starts, class Watcher = Unwatched>
  gepase::Result<Env> solve(const Env& env, const Starts& starts, Watcher&& watcher = {}) {
    gepase::Limits limits;
    if (flags_.timeout) limits.timeout = std::chrono::duration<double>(*flags_.timeout);
    return solve_within(limits, env, starts, watcher);
  }

  /// The same, with `limits` in the place of `--timeout`.
  template <class Starts, class Watcher = Unwatched>
  gepase::Result<Env> solve_within(const gepase::Limits& limits, const Env& env,
                                   const Starts& starts, Watcher&& watcher = {}) {
    Observer<Watcher> observer{flags_.trace.empty() ? nullptr : &trace_, watcher};
    rounds_.clear();
    if (!flags_.anytime) return planner_.plan_from(env, starts, limits, observer);
    const auto note_round = [this](const gepase::Result<Env>& best) {
      rounds_.push_back(
          {static_cast<double>(best.path->cost), best.bound, best.stats.elapsed.count()});
    };
    return planner_.plan_anytime_from(env, starts, limits, note_round, observer);
  }

  /// The result of a problem that is known to have no path.
  gepase::Result<Env> skip() {
    rounds_.clear();
    gepase::Result<Env> result;
    result.status = gepase::Status::no_path;
    result.lower_bound = std::numeric_limits<double>::infinity();
    return result;
  }

  /// The rounds of the last `solve`, under `--anytime`.
  [[nodiscard]] const std::vector<Round>& rounds() const { return rounds_; }

  /// Writes the file of `--trace`, with every problem so far.
  void write_trace() const { example::write_trace(flags_, trace_); }

 private:
  template <class Watcher>
  struct Observer {
    gepase::ChromeTrace* trace;
    Watcher& watcher;

    void on_edge_start(const gepase::EdgeEvent<Env>& event) const {
      if (trace != nullptr) trace->on_edge_start(event);
    }
    void on_edge_end(const gepase::EdgeEvent<Env>& event) const {
      if (trace != nullptr) trace->on_edge_end(event);
      watcher.on_edge_end(event);
    }
  };

  CommonFlags flags_;
  gepase::Planner<Env> planner_;
  gepase::ChromeTrace trace_;
  std::vector<Round> rounds_;
};

/// The members of a `--json` line that every example has. The caller fills in `path`. Without a
/// path, `cost` is null and `path` empty; an infinite bound is written as null.
template <class Env>
Json to_json(const gepase::Result<Env>& result, const std::vector<Round>& rounds) {
  Json line = {{"status", to_string(result.status)},
               {"cost", result.path ? Json(result.path->cost) : Json()},
               {"bound", result.bound},
               {"lower_bound", result.lower_bound},
               {"evaluations", result.stats.evaluations},
               {"expensive_evaluations", result.stats.expensive_evaluations},
               {"expansions", result.stats.expansions},
               {"mispredictions", result.stats.mispredictions},
               {"inconsistent_edges", result.stats.inconsistent_edges},
               {"seconds", result.stats.elapsed.count()},
               {"path", Json::array()}};
  for (const Round& round : rounds) {
    line["rounds"].push_back(
        {{"cost", round.cost}, {"bound", round.bound}, {"seconds", round.seconds}});
  }
  return line;
}

/// One line of JSON. Bytes that are not UTF-8, as in a file's name, become U+FFFD.
inline std::string json_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// "solved, cost 12.5, 340 evaluations in 1.20 ms", and then a line for each round.
template <class Env>
std::string describe(const gepase::Result<Env>& result, const std::vector<Round>& rounds) {
  constexpr int cost_digits = std::is_integral_v<decltype(result.path->cost)> ? 15 : 6;
  std::ostringstream text;
  const auto milliseconds = [&text](double seconds) {
    text << std::fixed << std::setprecision(2) << seconds * 1e3 << " ms" << std::defaultfloat
         << std::setprecision(cost_digits);
  };
  text.precision(cost_digits);
  text << result.status;
  if (result.path) text << ", cost " << result.path->cost;
  text << ", " << result.stats.evaluations << " evaluations in ";
  milliseconds(result.stats.elapsed.count());
  for (const Round& round : rounds) {
    text << "\n  after ";
    milliseconds(round.seconds);
    text << ": cost " << round.cost;
    if (std::isfinite(round.bound))
      text << ", at most " << std::setprecision(6) << round.bound << " times the optimum";
  }
  return text.str();
}

}  // namespace example
