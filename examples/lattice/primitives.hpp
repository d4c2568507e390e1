/// @file
/// Motion primitives as their files give them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "lattice/environment.hpp"
#include "lattice/pose.hpp"

namespace lattice {

inline constexpr std::size_t max_primitive_bytes = std::size_t{16} << 20U;
inline constexpr int max_headings = 1000;
inline constexpr int max_primitives = 10'000;
inline constexpr int max_poses = 1000;
inline constexpr int max_reach = 500;  ///< Cells from a primitive's start, along each axis.
inline constexpr int reverse_multiplier = 2;

struct Primitive {
  int start_heading = 0;
  State end;  ///< Its cell is relative to the start's.
  int multiplier = 1;
  std::vector<Pose> poses;  ///< In metres from the start cell's centre, with both ends.
  std::string place;        ///< For messages: "file:line", or the file and the JSON path.
};

/// How the robot can move between the lattice's states, for the snap to the goal.
struct Steering {
  enum class Kind : std::uint8_t { none, car, omni };

  Kind kind = Kind::none;
  double turning_radius = 0;  ///< Of a car, in metres.
  bool reverses = false;
};

struct PrimitiveSet {
  double resolution = 0;
  std::string resolution_place;
  std::vector<double> headings;
  std::vector<Primitive> primitives;
  Steering steering = {};
  std::string warning = {};  ///< Empty, or why a file of Nav2's gives no snap.

  [[nodiscard]] double angle(int heading) const {
    return headings[static_cast<std::size_t>(heading)];
  }
};

/// Throws InputError unless the primitive's poses join its two states, so that it can be driven.
/// `name` is how the message calls it.
void check_ends(const PrimitiveSet& set, const Primitive& primitive, const std::string& name);

/// SBPL's `.mprim`. Like the next two, it throws InputError.
PrimitiveSet parse_mprim(const std::string& text, const std::filesystem::path& file);

/// The JSON of Nav2's lattice planner.
PrimitiveSet parse_nav2_primitives(const std::string& text, const std::filesystem::path& file);

/// Either kind, told apart by its name or its contents.
PrimitiveSet read_primitives(const std::filesystem::path& file);

/// Lets the robot retrace each primitive that moves it, at twice the cost.
void add_reversing(PrimitiveSet& set);

}  // namespace lattice
