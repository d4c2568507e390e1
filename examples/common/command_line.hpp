/// @file
/// The flags and exit statuses that all the examples share.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include <gepase/options.hpp>

#include "common/edge_delay.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's, which is slow to include.
class App;
class Option;
}  // namespace CLI

namespace example {

inline constexpr int exit_all_solved = 0;
inline constexpr int exit_some_unsolved = 1;
inline constexpr int exit_bad_input = 2;

/// Values that are set before `add_common_flags` are the defaults, and `--help` shows them.
struct CommonFlags {
  gepase::Options options;
  std::optional<double> timeout;
  bool json = false;
  bool anytime = false;
  std::string trace;
  std::string svg;
};

/// --algorithm, --threads, --weight, --epsilon, --schedule, --expensive-ratio, --timeout, --json,
/// --anytime, --trace and --svg. The files of the last two are declared as outputs, and cannot be
/// read any more.
void add_common_flags(CLI::App& app, CommonFlags& flags);

/// For a domain whose own edges take next to no time.
struct DelayFlags {
  std::optional<double> edge_time;  ///< In microseconds.
  std::optional<double> ratio;
  bool wait = false;

  /// The delay that was asked for. It calibrates now, not within the first problem's time.
  [[nodiscard]] EdgeDelay calibrated(double default_ratio) const;
};

/// --edge-time, --ratio and --wait.
void add_delay_flags(CLI::App& app, DelayFlags& flags);

/// Adds a flag that takes one finite number from `least` to `most`.
void add_number_flag(CLI::App& app, const std::string& name, std::optional<double>& value,
                     double least, double most, const std::string& description);

/// Adds a flag that takes one whole number from `least` to `most`, and hands it to `assign`.
CLI::Option* add_integer_flag(CLI::App& app, const std::string& name, int least, int most,
                              const std::string& description,
                              const std::function<void(int)>& assign);

/// Prints "PROGRAM: warning: TEXT" on standard error, as one `printable` line.
void warn(const std::string& text);

/// Parses the arguments and returns what `body` returns. It answers `--help` itself, and turns any
/// exception into one line on standard error and `exit_bad_input`. It refuses a flag in the place
/// of a value, and coordinates (of a type name that begins with "X,Y") that a space has split.
int run_program(CLI::App& app, int argc, char** argv, const std::function<int()>& body);

}  // namespace example
