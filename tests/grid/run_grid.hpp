/// @file
/// Runs the grid program and reads what it prints.
#pragma once

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace testing {

using Words = std::vector<std::string>;

inline Ran run_grid(Words words, const std::string& folder = "") {
  words.insert(words.begin(), GEPASE_BIN_DIR "/gepase_grid");
  return run(words, folder);
}

/// The lines of a `--json` run that must end with `status`.
inline std::vector<nlohmann::json> grid_json(Words words, int status = 0) {
  words.emplace_back("--json");
  const Ran ran = run_grid(words);
  CAPTURE(words, ran.err);
  REQUIRE(ran.status == status);
  std::vector<nlohmann::json> lines;
  std::istringstream out(ran.out);
  for (std::string line; std::getline(out, line);) lines.push_back(nlohmann::json::parse(line));
  for (const nlohmann::json& line : lines) {
    CHECK(line.value("mispredictions", 0) + line.value("inconsistent_edges", 0) == 0);
  }
  return lines;
}

/// Exit status 2, no output, and one line of error with each of `parts` in it.
inline void check_refused(const Words& words, const Words& parts) {
  const Ran ran = run_grid(words);
  CAPTURE(words, ran.err);
  CHECK(ran.status == 2);
  CHECK(ran.out.empty());
  CHECK(std::count(ran.err.begin(), ran.err.end(), '\n') == 1);
  for (const std::string& part : parts) CHECK_THAT(ran.err, mentions(part));
}

/// From (0, 0) the way to (4, 0) goes round the wall and costs 4 + 2√2; (5, 3) is shut in.
inline const std::string small_map =
    "type octile\nheight 4\nwidth 6\nmap\n"
    "..@...\n"
    ".GT.S.\n"
    "....O@\n"
    "....@.\n";

inline const std::string small_scenarios =
    "version 1\n"
    "0\tsome folder/small.map\t6\t4\t0\t0\t4\t0\t6.82843\n"
    "0\tsome folder/small.map\t6\t4\t1\t1\t1\t1\t0\n"
    "0\tsome folder/small.map\t6\t4\t0\t3\t3\t3\t3\n";

}  // namespace testing
