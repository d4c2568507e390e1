#include "arm/assembly.hpp"

#include <array>
#include <numbers>
#include <string>

#include "arm/input/srdf.hpp"
#include "arm/input/urdf.hpp"

namespace arm {
namespace {

constexpr double table_top = 0.7;
constexpr double block_side = 0.05;
constexpr double hover = 0.01;
constexpr std::size_t clutter_count = 4;

/// Where each block goes, from the bottom up: its place along the row, and its layer.
using Design = std::array<std::array<double, 2>, blocks_per_task>;
constexpr std::array<Design, 3> designs = {{
    {{{-1, 0}, {0, 0}, {1, 0}, {-0.5, 1}, {0.5, 1}, {0, 2}}},          // A pyramid.
    {{{-1, 0}, {0, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}},              // A wall.
    {{{-0.5, 0}, {0.5, 0}, {-0.5, 1}, {0.5, 1}, {-0.5, 2}, {0.5, 2}}}  // Two towers.
}};

struct Layout {
  std::vector<Object> furniture;
  std::vector<Pose> picks;  ///< Of the blocks' centres, in the order in which they are needed.
  std::vector<Pose> places;
};

Pose on_table(std::mt19937& random, const Range& x, const Range& y, double height) {
  const double along = uniform(random, x.lower, x.upper);
  const double across = uniform(random, y.lower, y.upper);
  return translation(along, across, table_top + height / 2) *
         rotation(uniform(random, -0.8, 0.8), Vector::UnitZ());
}

/// The blocks lie on the robot's right and the structure grows on its left, with bottles and
/// cartons in between.
Layout random_layout(std::mt19937& random) {
  Layout layout;
  layout.furniture.push_back(
      {"table", {Shape::box({0.7, 1.4, 0.04}, translation(0.72, -0.2, table_top - 0.02))}});
  for (std::size_t item = 1; item <= clutter_count; ++item) {
    const double height = uniform(random, 0.12, 0.3);
    const Pose pose = on_table(random, {0.45, 0.85}, {-0.3, -0.1}, height);
    const bool bottle = item % 2 == 0;
    layout.furniture.push_back(
        {(bottle ? "bottle " : "carton ") + std::to_string(item),
         {bottle ? Shape::cylinder(height, 0.035, pose) : Shape::box({0.12, 0.06, height}, pose)}});
  }
  for (std::size_t slot = 0; slot < blocks_per_task; ++slot) {
    const double x = slot % 2 == 0 ? 0.44 : 0.56;
    const double y = -0.42 - 0.12 * std::floor(static_cast<double>(slot) / 2);
    layout.picks.push_back(
        on_table(random, {x - 0.01, x + 0.01}, {y - 0.01, y + 0.01}, block_side));
    // std::shuffle differs between standard libraries.
    std::swap(layout.picks.back(), layout.picks[random() % layout.picks.size()]);
  }
  const Pose site = on_table(random, {0.48, 0.6}, {0.03, 0.15}, block_side);
  for (const auto& [along, layer] : designs[random() % designs.size()]) {
    layout.places.push_back(site * translation(along * 1.1 * block_side, 0, layer * block_side));
  }
  return layout;
}

/// The motion that places block `next`, if the arm can reach both its ends.
std::optional<Problem> place_motion(const Arm& arm, const Layout& layout, std::size_t next) {
  const std::size_t tool = arm.robot().find_link("r_gripper_tool_frame").value();
  // The tool's x points down, and the fingers hold the block's upper half across the row.
  const Pose grasp = translation(0, 0, 0.01) * rotation(std::numbers::pi / 2, Vector::UnitY());
  const auto holding = [&](const Pose& block) {
    return Goal::at_pose(arm.mount(tool), translation(0, 0, hover) * block * grasp);
  };
  Problem problem{arm,
                  {layout.furniture, {}, default_semantics(arm.robot()).allowed, {}},
                  {},
                  {holding(layout.places[next])}};
  // Links that are two joints apart, with only a small one between them.
  problem.scene.allowed.set("r_upper_arm_roll_link", "r_forearm_roll_link", true);
  problem.scene.allowed.set("r_forearm_roll_link", "r_wrist_roll_link", true);
  for (std::size_t block = 0; block < blocks_per_task; ++block) {
    const Pose& standing = block < next ? layout.places[block] : layout.picks[block];
    Object object{
        "block " + std::to_string(block + 1),
        {Shape::box(Vector::Constant(block_side), block == next ? grasp.inverse() : standing)}};
    if (block == next) {
      problem.scene.attachments.push_back({std::move(object), tool, {"r_wrist_roll_link"}});
    } else {
      problem.scene.objects.push_back(std::move(object));
    }
  }
  try {
    // The pick ends in the first free pose that IK finds from the arm's rest, out to the side.
    Problem pick = problem;
    pick.start = {-1.5, -0.2, -1.5, -1.5, 0, -1, 0};
    pick.goals = {holding(layout.picks[next])};
    problem.start = Setup(pick).goal_poses().front();
    const Setup checked(problem);
  } catch (const InvalidProblem&) {
    return std::nullopt;
  }
  return problem;
}

}  // namespace

Arm pr2_right_arm() {
  Warnings warnings;
  const Robot robot = read_urdf({"pr2_right_arm.urdf", pr2_urdf()}, warnings);
  RobotState state{Pose::Identity(), std::vector<double>(robot.links.size())};
  const std::size_t torso = robot.find_joint("torso_lift_joint").value();
  state.values[torso] = robot.links[torso].joint.limits.upper;
  std::vector<std::size_t> planned;
  for (std::size_t joint = torso + 1; joint < robot.links.size(); ++joint) {
    if (robot.links[joint].joint.is_free()) planned.push_back(joint);
  }
  return {robot, planned, state};
}

std::vector<Problem> assembly_task(unsigned seed, std::size_t task) {
  const Arm arm = pr2_right_arm();
  std::seed_seq seeds{seed, static_cast<unsigned>(task)};
  std::mt19937 random(seeds);
  for (int attempt = 0; attempt < 1000; ++attempt) {
    const Layout layout = random_layout(random);
    std::vector<Problem> problems;
    while (std::optional<Problem> problem = place_motion(arm, layout, problems.size())) {
      problems.push_back(std::move(*problem));
      if (problems.size() == blocks_per_task) return problems;
    }
  }
  throw std::logic_error("no layout of the table lets the arm reach every block");
}

}  // namespace arm
