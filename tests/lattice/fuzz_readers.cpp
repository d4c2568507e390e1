// A libFuzzer target. Any outcome but a result or an InputError is a finding.
#include <cstddef>
#include <cstdint>
#include <string>

#include "common/text_file.hpp"
#include "tests/lattice/samples.hpp"

namespace {

/// Takes a step from the world's start, with whatever was read.
void use_robot(const lattice::World& world, lattice::PrimitiveSet set,
               const lattice::Footprint& footprint) {
  add_reversing(set);
  const lattice::Robot robot(world, set, footprint);
  const auto start = state_at(robot, world.start.value_or(lattice::End{}), "start");
  const lattice::Query env(robot, start,
                           destination_at(robot, world.goal.value_or(lattice::End{})));
  for (const auto action : env.actions(start)) {
    if (const auto edge = env.evaluate(start, action)) env.heuristic(edge->state);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto world = lattice::parse_cfg(testing::small_cfg, "fixed");
  static const auto set = lattice::parse_mprim(testing::small_mprim, "fixed");
  static const lattice::Footprint wedge = {{-0.1, -0.1}, {0.2, 0}, {-0.1, 0.1}};
  try {
    const std::string text = example::decode_text(std::string(data, data + size), "input");
    if (text.starts_with('[')) {
      use_robot(world, set, lattice::parse_footprint(text));
    } else if (text.starts_with('{')) {
      use_robot(world, lattice::parse_nav2_primitives(text, "input"), wedge);
    } else if (text.starts_with('r')) {
      use_robot(world, lattice::parse_mprim(text, "input"), wedge);
    } else {
      use_robot(lattice::parse_cfg(text, "input"), set, {});
    }
  } catch (const example::InputError&) {
    return 0;
  }
  return 0;
}
