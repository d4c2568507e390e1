/// @file
/// The paper's domain: a PR2 builds a structure from blocks on a cluttered table.
#pragma once

#include <cstddef>
#include <vector>

#include "arm/problem.hpp"

namespace arm {

inline constexpr std::size_t assembly_tasks = 40;
inline constexpr std::size_t blocks_per_task = 6;

/// The text of pr2_right_arm.urdf, which the build compiles in.
const char* pr2_urdf();

/// The PR2's right arm, with the torso raised to work at the table.
Arm pr2_right_arm();

/// The place motions of one task, in order. Each starts with a block just lifted from the table,
/// and ends with it just above its place in the structure. The same arguments give the same task,
/// and every start and goal is valid.
std::vector<Problem> assembly_task(unsigned seed, std::size_t task);

}  // namespace arm
