#include "grid/problem.hpp"

#include <algorithm>
#include <sstream>
#include <string>
#include <utility>

namespace grid {
namespace {

std::string point_text(Point point) {
  std::ostringstream text;
  text.precision(10);
  text << '(' << point.x << ", " << point.y << ')';
  return text.str();
}

example::InputError complaint(const std::string& role, const Given& given,
                              const std::string& cause) {
  return {given.source, given.line, "the " + role + ' ' + point_text(given.point) + " is " + cause};
}

Cell locate(const World& world, const std::string& role, const Given& given) {
  if (const std::optional<Cell> cell = world.to_cell(given.point)) return *cell;
  throw complaint(role, given,
                  "off the map " + world.map().name + ", whose corner cells are at " +
                      point_text(world.to_point({0, 0})) + " and " +
                      point_text(world.to_point({world.width() - 1, world.height() - 1})));
}

bool can_stand(const World& world, Cell cell) { return world.fits(cell, world.is_afloat(cell)); }

std::string why_blocked(const World& world, Cell cell) {
  const std::string where = "blocked on " + world.map().name + ": ";
  switch (world.map().at(cell.x / world.scale(), cell.y / world.scale())) {
    case Terrain::wall:
      return where + "that cell is an obstacle";
    case Terrain::tree:
      return where + "that cell is a tree (see --free-trees)";
    case Terrain::unknown:
      return where + "that cell is unknown (see --free-unknown)";
    default:
      return where + "the footprint does not fit there";
  }
}

bool has_room_at_goal(const World& world, Cell goal, double radius) {
  if (can_stand(world, goal)) return true;
  const Environment region(world, {.goal_radius = radius}, goal);
  const int cells = static_cast<int>(
      std::min<double>(radius / world.cell_size() + 1, world.width() + world.height()));
  for (int y = std::max(goal.y - cells, 0); y <= std::min(goal.y + cells, world.height() - 1);
       ++y) {
    for (int x = std::max(goal.x - cells, 0); x <= std::min(goal.x + cells, world.width() - 1);
         ++x) {
      if (region.is_goal({x, y}) && can_stand(world, {x, y})) return true;
    }
  }
  return false;
}

}  // namespace

Problem make_listed_problem(std::shared_ptr<const World> world, const Given& start,
                            const Given& goal, double goal_radius) {
  const Cell from = locate(*world, "start", start);
  const Cell to = locate(*world, "goal", goal);
  std::string blocked;
  if (!can_stand(*world, from)) {
    blocked = complaint("start", start, why_blocked(*world, from)).what();
  } else if (!has_room_at_goal(*world, to, goal_radius)) {
    blocked = complaint("goal", goal, why_blocked(*world, to)).what();
  }
  return {std::move(world), from, to, std::nullopt, std::move(blocked)};
}

Problem make_problem(std::shared_ptr<const World> world, const Given& start, const Given& goal,
                     double goal_radius) {
  Problem problem = make_listed_problem(std::move(world), start, goal, goal_radius);
  if (!problem.blocked.empty()) throw example::InputError(problem.blocked);
  return problem;
}

}  // namespace grid
