// A libFuzzer target. Any outcome but a result or an InputError is a finding.
#include <cstddef>
#include <cstdint>
#include <string>

#include "common/maps/ros_map.hpp"
#include "common/svg.hpp"
#include "grid/movingai.hpp"
#include "grid/paper.hpp"
#include "grid/scenarios.hpp"

namespace {

template <class Read>
void allow_refusal(Read read) {
  try {
    read();
  } catch (const example::InputError& error) {
    example::xml_escaped(error.what());
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto world = std::make_shared<grid::World>(
      grid::parse_movingai_map("height 2\nwidth 3\nmap\n..W\n.@T", "fixed"), grid::WorldSettings{});
  allow_refusal([&] {
    const std::string text = example::decode_text(std::string(data, data + size), "input");
    allow_refusal([&] {
      const grid::World scaled(grid::parse_movingai_map(text, "input"), {2, 3});
      static_cast<void>(scaled.fits({1, 1}, scaled.is_afloat({1, 1})));
    });
    allow_refusal([&] { grid::parse_scenarios(text, "input", world->map(), {}, 1); });
    allow_refusal([&] {
      for (const auto& given : grid::parse_position_list(text, "input")) {
        grid::make_problem(world, given, given, 0);
      }
    });
    example::parse_ros_map_info(text, "input");
  });
  return 0;
}
