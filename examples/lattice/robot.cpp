#include "lattice/robot.hpp"

#include <algorithm>

#include "lattice/complaint.hpp"

namespace lattice {
namespace {

constexpr int max_footprint_radius = 250;
constexpr double max_sweep_work = 1e8;
/// Times the highest cell's cost and the most cells in a map, it still fits in a `Cost`.
constexpr double max_motion_cost = 1e8;

Cost base_cost(const World& world, const PrimitiveSet& set, const Primitive& primitive) {
  double length = 0;
  for (std::size_t i = 1; i < primitive.poses.size(); ++i) {
    length += (primitive.poses[i].position() - primitive.poses[i - 1].position()).length();
  }
  double turn = std::abs(wrapped(set.angle(primitive.end.heading)) -
                         wrapped(set.angle(primitive.start_heading)));
  if (turn > full_turn / 2) turn = full_turn - turn;
  const double cost = std::ceil(world.milliseconds(length, turn)) * primitive.multiplier;
  if (cost > max_motion_cost) {
    throw complaint(primitive.place, "this primitive costs ", cost, ", past the limit of ",
                    max_motion_cost, "; are the speed and the time to turn right?");
  }
  return static_cast<Cost>(cost);
}

std::vector<Cell> cells_in(const std::vector<Box>& rows) {
  std::vector<Cell> cells;
  for (const Box& row : rows) {
    for (Cell cell = row.low; cell.x <= row.high.x; ++cell.x) cells.push_back(cell);
  }
  return cells;
}

}  // namespace

Robot::Robot(const World& world, const PrimitiveSet& set, const Footprint& footprint,
             std::string flag)
    : world_(world), headings_(set.headings), steering_(set.steering), flag_(std::move(flag)) {
  // A ROS map's resolution has often been through a 32-bit float.
  if (std::abs(set.resolution / world.resolution - 1) > 1e-5) {
    throw complaint(
        set.resolution_place, "the primitives' resolution is ", set.resolution, " m, but that of ",
        world.name, " is ", world.resolution,
        " m; generate the primitives again for that, since editing the number does not scale them");
  }
  if (world.headings && std::cmp_not_equal(*world.headings, headings_.size())) {
    throw complaint(world.name, "NumThetaDirs is ", *world.headings, ", but the primitives have ",
                    headings_.size(), " headings");
  }
  for (const Point corner : footprint) {
    footprint_.push_back({corner.x / world.resolution, corner.y / world.resolution});
  }
  const double radius = outer_radius(footprint_);
  if (radius > max_footprint_radius) {
    throw complaint(flag_, "it reaches ", radius, " cells from its origin, past the limit of ",
                    max_footprint_radius, "; is it in metres?");
  }
  if (!footprint.empty() && radius < 1e-3) {
    throw complaint(flag_, "it is below a thousandth of a cell; leave it out for a point");
  }
  lattice_.clearance = inner_radius(footprint_);
  lattice_.by_heading.resize(headings_.size());

  double work = 0;
  for (const Primitive& primitive : set.primitives) {
    routes_.push_back(route_of(primitive));
    work += sweep_work(footprint_, routes_.back());
    if (!lattice_.clearance) work += 2 * radius * (radius + primitive.end.cell.length());
  }
  if (work > max_sweep_work) {
    throw complaint(set.resolution_place, "sweeping the footprint along these primitives takes ",
                    work, " steps, past the limit of ", max_sweep_work, "; use larger cells");
  }
  lattice_.cost_per_cell = max_motion_cost;
  if (steering_.kind != Steering::Kind::none) {
    lattice_.cost_per_cell = std::min(max_motion_cost, world.milliseconds(world.resolution, 0));
  }
  for (std::size_t i = 0; i < routes_.size(); ++i) {
    add(set.primitives[i], routes_[i], base_cost(world, set, set.primitives[i]));
  }
  lattice_.cost_per_cell *= 1 - 1e-9;  // So that rounding cannot take it past a true cost.
}

Pose Robot::pose_of(const State& state) const {
  return {1.0 * state.cell.x, 1.0 * state.cell.y,
          headings_[static_cast<std::size_t>(state.heading)]};
}

// A route runs exactly from state to state, so that routes join. A file's ends are rounded, and in
// some of SBPL's own files the last pose is 7° short of its heading.
std::vector<Pose> Robot::route_of(const Primitive& primitive) const {
  const auto same = [this](const Pose& a, const Pose& b) {
    return (a.position() - b.position()).length() < std::min(1e-4 / world_.resolution, 0.01) &&
           std::abs(turn_between(a.theta, b.theta)) < 1e-3;
  };
  std::vector<Pose> route = {pose_of({{}, primitive.start_heading})};
  for (const Pose& given : primitive.poses) {
    const Pose pose{given.x / world_.resolution, given.y / world_.resolution, given.theta};
    if (!same(pose, route.back())) route.push_back(pose);
  }
  if (route.size() > 1 && same(route.back(), pose_of(primitive.end))) route.pop_back();
  route.push_back(pose_of(primitive.end));
  return route;
}

std::vector<Cell> Robot::sbpl_cells(const Primitive& primitive) {
  const auto cell_of = [this](double metres) {
    return static_cast<int>(world_.cell_of(metres + world_.resolution / 2));
  };
  std::vector<Cell> cells = {Cell{}};
  const auto visit = [&](Cell cell) {
    const Cell step = cell - cells.back();
    if (footprint_.empty() && warning_.empty() && step.length() >= 2) {
      warning_ = primitive.place + ": its poses skip cells, and on an SBPL map a point is " +
                 "checked at its poses alone; give a --footprint to check between them";
    }
    if (step != Cell{}) cells.push_back(cell);
  };
  for (const Pose& pose : primitive.poses) visit({cell_of(pose.x), cell_of(pose.y)});
  visit(primitive.end.cell);
  return cells;
}

void Robot::add(const Primitive& primitive, const std::vector<Pose>& route, Cost cost) {
  Motion motion{primitive.end, cost, {}, {Box{}}, {}};
  if (!footprint_.empty()) motion.body = sweep(footprint_, route);
  if (!lattice_.clearance) {
    motion.centre = cells_in(motion.body);
  } else {
    motion.centre = world_.sbpl ? sbpl_cells(primitive) : cells_in(sweep({}, route));
  }
  if (motion.centre.empty()) throw complaint(flag_, "it is too thin to overlap a cell");
  motion.bounds.include(motion.end.cell);
  for (const Cell cell : motion.centre) motion.bounds.include(cell);
  for (const Box& row : motion.body) {
    motion.bounds.include(row.low);
    motion.bounds.include(row.high);
  }
  if (const double length = motion.end.cell.length(); length > 0) {
    lattice_.cost_per_cell = std::min(lattice_.cost_per_cell, static_cast<double>(cost) / length);
  }
  lattice_.by_heading[static_cast<std::size_t>(primitive.start_heading)].push_back(
      static_cast<Environment::Action>(lattice_.motions.size()));
  lattice_.motions.push_back(std::move(motion));
}

Pose Robot::in_metres(const Pose& pose) const {
  const double size = world_.resolution;
  const Point point = world_.origin.place({(pose.x + 0.5) * size, (pose.y + 0.5) * size});
  const double theta = wrapped(pose.theta + world_.origin.theta);
  // A rounding error below 0 is not a full turn.
  return {point.x, point.y, theta < full_turn - 1e-9 ? theta : 0};
}

}  // namespace lattice
