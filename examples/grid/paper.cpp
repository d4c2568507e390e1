#include "grid/paper.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "grid/movingai.hpp"

namespace grid {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> sorted_entries(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> entries(fs::directory_iterator(folder, error), fs::directory_iterator{});
  if (error) throw example::InputError(folder, 0, "cannot read this folder: " + error.message());
  std::erase_if(entries, [](const fs::path& entry) { return entry.filename().string()[0] == '.'; });
  std::sort(entries.begin(), entries.end());
  return entries;
}

/// The maps of `folder` or else of its subfolders.
std::vector<fs::path> find_maps(const fs::path& folder, bool descend = true) {
  std::vector<fs::path> own;
  std::vector<fs::path> below;
  for (const fs::path& entry : sorted_entries(folder)) {
    if (example::lower_case(entry.extension().string()) == ".map") {
      own.push_back(entry);
    } else if (descend && fs::is_directory(entry)) {
      for (fs::path& map : find_maps(entry, false)) below.push_back(std::move(map));
    }
  }
  if (own.size() > 1) {
    throw example::InputError(folder, 0, "a folder of the paper's problems has only one .map file");
  }
  return own.empty() ? below : own;
}

Given truncated(Given given) {
  given.point = {std::floor(given.point.x), std::floor(given.point.y)};
  return given;
}

}  // namespace

std::vector<Given> parse_position_list(std::string_view text, const fs::path& file) {
  std::vector<Given> positions;
  example::LineReader lines(text);
  while (const std::optional<example::Line> line = lines.next()) {
    const auto words = example::split_words(line->text);
    if (words.size() != 2 && words.size() != 4) {
      throw example::InputError(file, line->number,
                                "expected 'x y', perhaps with two more columns, but found " +
                                    example::in_quotes(line->text));
    }
    const double x = example::parse_number(words[0], "x", file, line->number);
    const double y = example::parse_number(words[1], "y", file, line->number);
    positions.push_back({{x, y}, file, line->number});
  }
  if (positions.empty()) throw example::InputError(file, 1, "there is no position in it");
  return positions;
}

std::vector<Problem> read_paper_problems(const fs::path& folder, const WorldSettings& settings,
                                         double goal_radius, bool same_scale) {
  std::vector<Problem> problems;
  for (const fs::path& map_file : find_maps(folder)) {
    WorldSettings own = settings;
    if (!same_scale && map_file.stem() == "ht_chantry") own.scale *= 2;
    const auto world =
        std::make_shared<World>(parse_movingai_map(example::read_text(map_file), map_file), own);
    const auto read_list = [&](const char* name) {
      const fs::path file = map_file.parent_path() / name;
      return parse_position_list(example::read_text(file, max_list_bytes), file);
    };
    const std::vector<Given> starts = read_list("nav2d_starts.txt");
    const std::vector<Given> goals = read_list("nav2d_goals.txt");
    if (starts.size() != goals.size()) {
      const Given& last = starts.size() < goals.size() ? starts.back() : goals.back();
      throw example::InputError(last.source, last.line,
                                "the list ends early: there are " + std::to_string(starts.size()) +
                                    " starts and " + std::to_string(goals.size()) + " goals");
    }
    for (std::size_t i = 0; i < starts.size(); ++i) {
      problems.push_back(make_listed_problem(world, truncated(scaled(starts[i], *world)),
                                             truncated(scaled(goals[i], *world)), goal_radius));
    }
  }
  if (problems.empty()) {
    throw example::InputError(folder, 0, "there is no .map file in it or in its subfolders");
  }
  return problems;
}

}  // namespace grid
