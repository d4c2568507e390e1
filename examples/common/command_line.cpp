#include "common/command_line.hpp"

#include <algorithm>
#include <iostream>
#include <limits>
#include <span>
#include <vector>

#include <CLI/CLI.hpp>

#include "common/text_file.hpp"

namespace example {
namespace {

template <class Enum>
void add_choice(CLI::App& app, const std::string& name, Enum& value,
                const std::vector<Enum>& choices, const std::string& description) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const Enum choice : choices) names.push_back(to_string(choice));
  const auto assign = [&value, choices](const std::string& word) {
    for (const Enum choice : choices) {
      if (to_string(choice) == word) value = choice;
    }
  };
  app.add_option_function<std::string>(name, assign, description)
      ->check(CLI::IsMember(names))
      ->default_str(to_string(value));
}

std::string short_text(double value) {
  std::ostringstream text;
  text << value;
  return text.str();
}

/// For one of the planner's options, which checks the range itself.
void add_option_flag(CLI::App& app, const std::string& name, double& value,
                     const std::string& description) {
  const auto assign = [name, &value](const std::string& text) {
    value = parse_number(text, "the value", name, 0);
  };
  app.add_option_function<std::string>(name, assign, description)
      ->type_name("NUMBER")
      ->default_str(short_text(value));
}

void add_output_flag(CLI::App& app, const std::string& name, std::string& file,
                     const std::string& description) {
  const auto assign = [name, &file](const std::string& text) {
    file = text;
    declare_output(name, file);
  };
  app.add_option_function<std::string>(name, assign, description)->type_name("FILE");
}

std::string& program_name() {
  static std::string name = "gepase";
  return name;
}

bool looks_like_flag(const std::string& word) {
  const std::string name = word.substr(0, word.find('='));
  return word == "-h" || (name.starts_with("--") && name.find_first_of("./") == std::string::npos);
}

/// `words` run from a value of `flag` to the next flag.
void check_not_split(const std::string& flag, bool coordinates, std::span<std::string> words) {
  for (std::size_t at = 1; at < words.size(); ++at) {
    const std::string& next = words[at];
    const bool at_comma = words[at - 1].ends_with(',') || next.starts_with(',');
    if (!at_comma && !(coordinates && (to_number(next) || words[at - 1] == "["))) continue;
    throw InputError(flag, 0,
                     "a space splits its value into " + in_quotes(words[at - 1]) + " and " +
                         in_quotes(next) +
                         "; write it with commas and no spaces, or put it in quotes");
  }
}

/// Refuses the slips that CLI11 would take at their word. Returns the last argument first, as
/// `CLI::App::parse` wants.
std::vector<std::string> checked_arguments(const CLI::App& app, std::vector<std::string> words) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!word->starts_with("--")) continue;
    const std::string flag = word->substr(0, word->find('='));
    const CLI::Option* option = app.get_option_no_throw(flag);
    if (option == nullptr || option->get_items_expected_max() == 0) continue;
    const auto first = word->size() > flag.size() + 1 ? word : word + 1;
    const auto end = std::find_if(word + 1, words.end(), looks_like_flag);
    if (first == end && end != words.end()) {
      throw InputError(flag, 0, "it needs a value, but the flag " + in_quotes(*end) + " follows");
    }
    const bool coordinates = option->get_type_name().starts_with("X,Y");
    check_not_split(flag, coordinates, {first, end});
    // Where a flag may be repeated, CLI11 takes "[x,y]" for two values, unless something follows.
    for (auto value = first; coordinates && value != end; ++value) {
      if (value->ends_with(']') && option->get_allow_extra_args()) *value += ' ';
    }
  }
  std::reverse(words.begin(), words.end());
  return words;
}

}  // namespace

void add_number_flag(CLI::App& app, const std::string& name, std::optional<double>& value,
                     double least, double most, const std::string& description) {
  const auto assign = [=, &value](const std::string& text) {
    value = parse_number(text, "the value", name, 0);
    if (*value < least) throw InputError(name, 0, text + " is below " + short_text(least));
    if (*value > most) throw InputError(name, 0, text + " is above " + short_text(most));
  };
  app.add_option_function<std::string>(name, assign, description)
      ->type_name("NUMBER")
      ->default_str(value ? short_text(*value) : "");
}

CLI::Option* add_integer_flag(CLI::App& app, const std::string& name, int least, int most,
                              const std::string& description,
                              const std::function<void(int)>& assign) {
  const auto parse = [=](const std::string& text) {
    assign(parse_integer(text, "the value", least, most, name, 0));
  };
  return app.add_option_function<std::string>(name, parse, description)->type_name("INT");
}

void add_common_flags(CLI::App& app, CommonFlags& flags) {
  using gepase::Algorithm;
  using gepase::Schedule;
  constexpr double largest = std::numeric_limits<double>::max();
  gepase::Options& options = flags.options;
  add_choice(app, "--algorithm", options.algorithm,
             {Algorithm::gepase, Algorithm::epase, Algorithm::pase, Algorithm::wastar,
              Algorithm::speculative},
             "GePA*SE, a baseline, or the speculative search");
  const auto set_threads = [&options](int n) { options.threads = static_cast<std::size_t>(n); };
  add_integer_flag(app, "--threads", 1, 4096, "Threads that evaluate edges", set_threads)
      ->default_str(std::to_string(options.threads));
  add_option_flag(app, "--weight", options.weight, "w, the heuristic's inflation");
  add_number_flag(app, "--epsilon", options.epsilon, 1, largest, "The cost bound (default: w)");
  add_choice(app, "--schedule", options.schedule, {Schedule::balanced, Schedule::best_first},
             "The order of GePA*SE's work");
  add_option_flag(app, "--expensive-ratio", options.expensive_ratio,
                  "For speculative: an expensive edge's time over a cheap one's");
  add_number_flag(app, "--timeout", flags.timeout, 0, largest, "Seconds for each problem");
  app.add_flag("--json", flags.json, "Print one JSON object a line, one a problem");
  app.add_flag("--anytime", flags.anytime, "Improve the path until it is optimal, or the timeout");
  add_output_flag(app, "--trace", flags.trace, "Write the workers' time as Chrome-trace JSON");
  add_output_flag(app, "--svg", flags.svg, "Draw the (last) problem");
}

EdgeDelay DelayFlags::calibrated(double default_ratio) const {
  const std::chrono::duration<double, std::micro> cheap(edge_time.value_or(ratio ? 10 : 0));
  if (cheap.count() > 0 && !wait) compute_for({});
  return {cheap, ratio.value_or(default_ratio), wait};
}

void add_delay_flags(CLI::App& app, DelayFlags& flags) {
  add_number_flag(app, "--edge-time", flags.edge_time, 0, 1e6, "Microseconds for a cheap edge");
  add_number_flag(app, "--ratio", flags.ratio, 1, 1e4,
                  "An expensive edge's time over a cheap one's (which is then 10 us by default)");
  app.add_flag("--wait", flags.wait, "Edges sleep through their time instead of computing");
}

void warn(const std::string& text) {
  std::cerr << program_name() + ": warning: " + printable(text) + '\n';
}

int run_program(CLI::App& app, int argc, char** argv, const std::function<int()>& body) {
  program_name() = app.get_name();
  const std::string own = app.get_footer();
  app.footer(own + (own.empty() ? "" : "\n\n") +
             "Exit status:\n"
             "  0  every problem has a path\n"
             "  1  some problem has no path\n"
             "  2  bad arguments or input; one line on standard error names the cause");
  std::string message;
  try {
    app.parse(checked_arguments(app, {argv + std::min(argc, 1), argv + argc}));
    const int status = body();
    if (std::cout.flush()) return status;
    message = "cannot write to standard output";
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const std::bad_alloc&) {
    message = "out of memory";
  } catch (const std::exception& error) {
    message = error.what();
  }
  std::cerr << app.get_name() << ": " << printable(message) << '\n';
  return exit_bad_input;
}

}  // namespace example
