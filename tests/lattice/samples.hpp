/// @file
/// Small files of each kind, random robots, and exact geometry to check them by.
#pragma once

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "lattice/query.hpp"

namespace testing {

/// The straight way enters cells of cost 0, 3 and 0, so it costs 500 * (4 + 4 + 1).
inline const std::string small_cfg =
    "discretization(cells): 4 3\nobsthresh: 254\ncost_inscribed_thresh: 253\n"
    "cost_possibly_circumscribed_thresh: -1\ncellsize(meters): 0.5\nnominalvel(mpersecs): 1.0\n"
    "timetoturn45degsinplace(secs): 2.0\nstart(meters,rads): 0.2 0.7 0\n"
    "end(meters,rads): 1.7 0.7 0\nenvironment:\n0 0 254 253\n0 3 0 0\n0 0 0 0\n";

/// One cell forwards, east or north, and a left turn on the spot between them.
inline const std::string small_mprim =
    "resolution_m: 0.5\nnumberofangles: 4\ntotalnumberofprimitives: 3\n"
    "primID: 0\nstartangle_c: 0\nendpose_c: 1 0 0\nadditionalactioncostmult: 1\n"
    "intermediateposes: 2\n0 0 0\n0.5 0 0\n"
    "primID: 1\nstartangle_c: 0\nendpose_c: 0 0 -3\nadditionalactioncostmult: 1\n"
    "intermediateposes: 2\n0 0 0\n0 0 1.5708\n"
    "primID: 0\nstartangle_c: 1\nendpose_c: 0 1 1\nadditionalactioncostmult: 1\n"
    "intermediateposes: 2\n0 0 1.5708\n0 0.5 1.5708\n";

/// The same three.
inline const std::string small_json = R"({
"lattice_metadata": {"grid_resolution": 0.5, "heading_angles": [0, 1.5707963267948966]},
"primitives": [
{"start_angle_index": 0, "end_angle_index": 0, "poses": [[0.5, 0, 0]]},
{"start_angle_index": 0, "end_angle_index": 1, "poses": [[0, 0, 1.5708]]},
{"start_angle_index": 1, "end_angle_index": 1, "poses": [[0, 0.5, 1.5708]]}]}
)";

struct Dice {
  std::mt19937 bits;

  int below(int bound) { return static_cast<int>(bits() % static_cast<unsigned>(bound)); }
  double within(double reach) { return reach * (below(20'001) / 10'000.0 - 1); }
};

/// A star about `middle`, often concave.
inline lattice::Footprint random_footprint(Dice& dice, double radius, lattice::Point middle) {
  lattice::Footprint polygon;
  const int corners = 3 + dice.below(6);
  for (int i = 0; i < corners; ++i) {
    const lattice::Pose ray{middle.x, middle.y,
                            lattice::full_turn * (i + dice.within(0.2)) / corners};
    polygon.push_back(ray.place({radius * (0.6 + dice.within(0.4)), 0}));
  }
  if (dice.below(2) == 0) std::reverse(polygon.begin(), polygon.end());
  return polygon;
}

/// The area that the footprint at `pose` shares with the square of side 2 * `half` about `middle`.
/// It clips the polygon, which has nothing in common with how the example finds cells.
inline double shared_area(lattice::Footprint polygon, const lattice::Pose& pose,
                          lattice::Point middle, double half) {
  using lattice::Point;
  for (Point& corner : polygon) corner = pose.place(corner) - middle;
  for (const Point outwards : {Point{1, 0}, Point{-1, 0}, Point{0, 1}, Point{0, -1}}) {
    lattice::Footprint kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const Point a = polygon[i];
      const Point b = polygon[(i + 1) % polygon.size()];
      const double a_out = dot(a, outwards) - half;
      const double b_out = dot(b, outwards) - half;
      if (a_out <= 0) kept.push_back(a);
      if (a_out * b_out >= 0) continue;
      const double part = a_out / (a_out - b_out);
      kept.push_back({a.x + part * (b.x - a.x), a.y + part * (b.y - a.y)});
    }
    polygon = kept;
  }
  double twice = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    twice += cross(polygon[i], polygon[(i + 1) % polygon.size()]);
  }
  return std::abs(twice) / 2;
}

/// `poses` with `parts` - 1 more between each two.
inline std::vector<lattice::Pose> finely(const std::vector<lattice::Pose>& poses, int parts) {
  std::vector<lattice::Pose> fine = {poses.front()};
  for (std::size_t i = 1; i < poses.size(); ++i) {
    for (int part = 1; part <= parts; ++part) {
      fine.push_back(between(poses[i - 1], poses[i], 1.0 * part / parts));
    }
  }
  return fine;
}

/// Every pose of a path of primitives.
inline std::vector<lattice::Pose> poses_of(const lattice::Robot& robot, const lattice::State& start,
                                           const std::vector<lattice::Environment::Action>& path) {
  std::vector<lattice::Pose> poses = {robot.pose_of(start)};
  for (const auto action : path) append_route(poses, robot.route(action));
  return poses;
}

/// The most area that the robot ever shares with one obstacle. All lengths are in cells.
inline double worst_overlap(const lattice::CostMap& map, const lattice::Footprint& footprint,
                            const std::vector<lattice::Pose>& poses) {
  const int reach = static_cast<int>(lattice::outer_radius(footprint)) + 2;
  double worst = 0;
  for (const lattice::Pose& pose : finely(poses, 4)) {
    for (int dy = -reach; dy <= reach; ++dy) {
      for (int dx = -reach; dx <= reach; ++dx) {
        const lattice::Cell cell{static_cast<int>(pose.x) + dx, static_cast<int>(pose.y) + dy};
        if (map.holds({cell, cell}) && map.at(cell) < map.obstacle) continue;
        worst = std::max(worst, shared_area(footprint, pose, {1.0 * cell.x, 1.0 * cell.y}, 0.5));
      }
    }
  }
  return worst;
}

/// Cells of 1 m, so that a cell takes 1000 ms.
inline lattice::World open_floor(int width, int height) {
  lattice::World world;
  world.turn_time = 0;
  world.map = {width, height, std::vector<std::uint8_t>(static_cast<std::size_t>(width * height)),
               100, 100};
  return world;
}

}  // namespace testing
