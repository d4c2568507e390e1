#include "common/command_line.hpp"

#include <algorithm>
#include <iostream>
#include <limits>
#include <vector>

#include <CLI/CLI.hpp>

#include "common/text_file.hpp"

namespace example {
namespace {

template <class Enum>
void add_choice(CLI::App& app, const std::string& name, Enum& value, std::vector<Enum> choices,
                const std::string& description) {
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
             {Algorithm::gepase, Algorithm::epase, Algorithm::pase, Algorithm::wastar},
             "GePA*SE or a baseline");
  const auto set_threads = [&options](int n) { options.threads = static_cast<std::size_t>(n); };
  add_integer_flag(app, "--threads", 1, 4096, "Threads that evaluate edges", set_threads)
      ->default_str(std::to_string(options.threads));
  const auto set_weight = [&options](const std::string& text) {
    options.weight = parse_number(text, "the value", "--weight", 0);
  };
  app.add_option_function<std::string>("--weight", set_weight, "w, the heuristic's inflation")
      ->type_name("NUMBER")
      ->default_str(short_text(options.weight));
  add_number_flag(app, "--epsilon", options.epsilon, 1, largest, "The cost bound (default: w)");
  add_choice(app, "--schedule", options.schedule, {Schedule::balanced, Schedule::best_first},
             "The order of GePA*SE's work");
  add_number_flag(app, "--timeout", flags.timeout, 0, largest, "Seconds for each problem");
  app.add_flag("--json", flags.json, "Print one JSON object a line, one a problem");
  app.add_flag("--anytime", flags.anytime, "Improve the path until w = 1 or the timeout");
  app.add_option("--trace", flags.trace, "Write the workers' time as Chrome-trace JSON")
      ->type_name("FILE");
  app.add_option("--svg", flags.svg, "Draw the (last) problem")->type_name("FILE");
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

int run_program(CLI::App& app, int argc, char** argv, const std::function<int()>& body) {
  std::string message;
  try {
    app.parse(argc, argv);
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
  std::replace_if(
      message.begin(), message.end(), [](unsigned char c) { return c < ' '; }, ' ');
  std::cerr << app.get_name() << ": " << message << '\n';
  return exit_bad_input;
}

}  // namespace example
