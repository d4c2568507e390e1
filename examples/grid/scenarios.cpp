#include "grid/scenarios.hpp"

#include <limits>
#include <map>
#include <memory>
#include <utility>

namespace grid {
namespace {

struct Scenario {
  std::string_view map;
  int width = 0;
  int height = 0;
  Given start;
  Given goal;
  double length = 0;  ///< The published optimum.
};

Scenario read_scenario(const example::Line& line, const std::vector<std::string_view>& words,
                       const std::filesystem::path& file) {
  // Counted from the end, because the map's name may have spaces in it.
  constexpr std::size_t numbers = 7;
  if (words.size() < numbers + 2) {
    throw example::InputError(
        file, line.number,
        "this line has " + std::to_string(words.size()) +
            " of a scenario's 9 fields: bucket, map, width, height, start x and y, "
            "goal x and y, length");
  }
  auto word = words.end() - numbers;
  const auto integer = [&](const char* what, int least, int most) {
    return example::parse_integer(*word++, what, least, most, file, line.number);
  };
  const auto position = [&](const char* x_name, const char* y_name) {
    constexpr int most = std::numeric_limits<int>::max();
    const double x = integer(x_name, -most, most);
    const double y = integer(y_name, -most, most);
    return Given{{x, y}, file, line.number};
  };
  Scenario scenario;
  scenario.map = example::trimmed({words[1].data(), word->data()});
  scenario.width = integer("the map's width", 1, example::max_side);
  scenario.height = integer("the map's height", 1, example::max_side);
  scenario.start = position("the start's x", "the start's y");
  scenario.goal = position("the goal's x", "the goal's y");
  scenario.length = example::parse_number(*word, "the length", file, line.number);
  return scenario;
}

/// Without its folder, which in real files points nowhere, and without ".map".
std::string bare_name(std::string_view map) {
  std::string name = example::lower_case(map.substr(map.find_last_of("/\\") + 1));
  if (name.ends_with(".map")) name.resize(name.size() - 4);
  return name;
}

/// Each new cell takes the terrain under its upper-left corner.
Map stretched(const Map& map, int width, int height) {
  const auto source = [](int place, int old_side, int new_side) {
    return static_cast<int>(std::int64_t{place} * old_side / new_side);
  };
  std::vector<int> columns;
  columns.reserve(static_cast<std::size_t>(width));
  for (int x = 0; x < width; ++x) columns.push_back(source(x, map.width, width));
  Map result{map.name, width, height, {}, std::nullopt};
  result.cells.reserve(result.index(0, height));
  for (int y = 0; y < height; ++y) {
    const int row = source(y, map.height, height);
    for (const int column : columns) result.cells.push_back(map.at(column, row));
  }
  return result;
}

/// One world for each size that the scenarios give. Together they keep to one map's limit.
class WorldsBySize {
 public:
  WorldsBySize(const Map& map, const WorldSettings& settings) : map_(map), settings_(settings) {}

  std::shared_ptr<const World> of(const Scenario& scenario) {
    std::shared_ptr<const World>& world = worlds_[{scenario.width, scenario.height}];
    if (world) return world;
    cells_ += static_cast<std::size_t>(scenario.width) * static_cast<std::size_t>(scenario.height);
    if (cells_ > example::max_cells) {
      throw example::InputError(scenario.start.source, scenario.start.line,
                                "the map's sizes up to this line are past the limit of " +
                                    std::to_string(example::max_cells) + " cells in all");
    }
    world = std::make_shared<World>(stretched(map_, scenario.width, scenario.height), settings_);
    return world;
  }

 private:
  const Map& map_;
  const WorldSettings& settings_;
  std::map<std::pair<int, int>, std::shared_ptr<const World>> worlds_;
  std::size_t cells_ = 0;
};

}  // namespace

Scenarios parse_scenarios(std::string_view text, const std::filesystem::path& file, const Map& map,
                          const WorldSettings& settings, double goal_radius) {
  using example::in_quotes;
  using example::InputError;
  Scenarios read;
  WorldsBySize worlds(map, settings);
  example::LineReader lines(text);
  while (const std::optional<example::Line> line = lines.next()) {
    const auto words = example::split_words(line->text);
    if (words.size() == 2 && example::lower_case(words[0]) == "version") {
      if (example::parse_number(words[1], "the version", file, line->number) == 1) continue;
      throw InputError(file, line->number,
                       "the version is " + in_quotes(words[1]) + "; only version 1 is supported");
    }
    const Scenario scenario = read_scenario(*line, words, file);
    const bool other_map = bare_name(scenario.map) != bare_name(map.name);
    // A stray column at the end shifts every number, and must not pass for another size.
    if (other_map && words.size() > 9 && example::to_number(words[words.size() - 8]) &&
        (scenario.width != map.width || scenario.height != map.height)) {
      throw InputError(file, line->number, "this line has more than a scenario's 9 fields");
    }
    if (other_map && read.warning.empty()) {
      read.warning = InputError(file, line->number,
                                "this line names the map " + in_quotes(scenario.map) +
                                    ", but every problem is planned on " + map.name)
                         .what();
    }
    const auto world = worlds.of(scenario);
    read.problems.push_back(make_listed_problem(world, scaled(scenario.start, *world),
                                                scaled(scenario.goal, *world), goal_radius));
    read.problems.back().published_length = scenario.length;
  }
  if (read.problems.empty()) {
    throw InputError(file, lines.last_number(), "there is no scenario in it");
  }
  return read;
}

}  // namespace grid
