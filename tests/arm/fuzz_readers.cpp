/// @file
/// A libFuzzer target for the readers of URDF, SRDF, scenes in YAML and from RViz, requests and
/// joint limits. docs/development.md says how to run it.

#include <cstddef>
#include <cstdint>

#include "arm/input/request.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::filesystem::path folder = "examples/arm/sample";
  static const arm::Sources sample{
      arm::Source::load(folder / "robot.urdf"), arm::Source::load(folder / "robot.srdf"),
      arm::Source::load(folder / "scene.yaml"), arm::Source::load(folder / "request.yaml")};
  try {
    const std::string text = example::decode_text({data, data + size}, "input");
    const auto has = [&text](const char* word) { return text.find(word) != std::string::npos; };
    // The input stands in for the one of the files that it looks most like.
    arm::Sources sources = sample;
    arm::Source& replaced = has("<link")       ? sources.urdf
                            : has("<robot")    ? *sources.srdf
                            : has("goal_cons") ? sources.request
                            : has("joint_lim") ? sources.joint_limits.emplace()
                                               : *sources.scene;
    replaced.text = text;
    arm::read_request(sources);
  } catch (const example::InputError&) {
    return 0;  // The one way to refuse a file. Any other exception is a finding.
  }
  return 0;
}
