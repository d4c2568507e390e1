#include "push/program.hpp"

#include <cmath>
#include <iostream>
#include <limits>
#include <numbers>

#include <CLI/CLI.hpp>

#include "common/coordinates.hpp"
#include "push/picture.hpp"

namespace push {
namespace {

/// A place for the box's centre.
Point parse_place(const Table& table, const std::string& text, const std::string& flag) {
  const std::vector<double> xy = example::parse_coordinates(text, "X,Y", flag);
  const Point place{xy[0], xy[1]};
  if (table.clearance(place) == 0) {
    throw example::InputError(flag, 0, text + " is in a wall or off the table");
  }
  return place;
}

Placement parse_start(const Table& table, const std::string& text) {
  const Placement start = Placement::nearest({parse_place(table, text, "--start")});
  if (table.clearance(start.pose().centre) < box_half_side * std::numbers::sqrt2 ||
      table.clearance(start.pusher()) < pusher_radius) {
    throw example::InputError("--start", 0, text + " is too near a wall for the box and pusher");
  }
  return start;
}

void print_json(std::size_t index, Point target, const Report& report) {
  example::Json line = {{"problem", index}, {"target", {target.x, target.y}}};
  line.update(report.json);
  line["moves"] = example::Json::array();
  for (const Placement& at : report.path) {
    const Pose box = at.pose();
    line["path"].push_back({box.centre.x, box.centre.y, box.angle});
  }
  for (const Move move : report.moves) line["moves"].push_back(name_of(move));
  std::cout << example::json_line(line) << std::endl;
}

}  // namespace

void add_flags(CLI::App& app, Request& request) {
  example::add_common_flags(app, request.flags);
  example::add_integer_flag(app, "--seed", 0, std::numeric_limits<int>::max(),
                            "Chooses the walls (default 0)",
                            [&request](int value) { request.seed = static_cast<unsigned>(value); });
  app.add_option("--start", request.start, "The box's centre, in metres")
      ->type_name("X,Y")
      ->capture_default_str();
  app.add_option("--target", request.targets,
                 "Where to push it; each is a problem (default: three)")
      ->type_name("X,Y");
}

Problems::Problems(const Request& request)
    : table(request.seed), start(parse_start(table, request.start)) {
  for (const std::string& text : request.targets)
    targets.push_back(parse_place(table, text, "--target"));
}

void show(const Request& request, const Problems& problems, std::size_t index, Report report) {
  const Point target = problems.targets[index];
  const std::string title =
      "box to " + std::string(example::trimmed(request.targets[index])) + ": ";
  if (request.flags.json) {
    print_json(index, target, report);
  } else {
    std::cout << title << report.rounds << "\n  " << report.json["expensive_evaluations"]
              << " of them were simulations.";
    const double bound = report.json["bound"];
    if (std::isfinite(bound))
      std::cout << " The path costs at most " << bound << " times the optimum.";
    std::cout << std::endl;
  }
  if (request.flags.svg.empty() || index + 1 < problems.targets.size()) return;
  if (report.path.empty()) report.path = {problems.start};
  example::write_file(request.flags.svg, draw(problems.table, report.path, report.reached, target,
                                              title + report.summary));
}

}  // namespace push
