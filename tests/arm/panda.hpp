/// @file
/// MotionBenchMaker's problems for the Panda and for Baxter, for the tests and the benchmarks.
#pragma once

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "arm/input/request.hpp"
#include "tests/support/files.hpp"

namespace testing {

struct SceneProblem {
  std::string scene;  ///< Its kind, such as "cage".
  arm::Problem problem;
};

/// Problems `first`, `first + every` and so on, counted from 1 through all the scenes. `urdf` is
/// in the folder `panda` or `baxter` of the data. Each scene has an even number of problems, so
/// those that are even here have even numbers in their file names.
inline std::vector<SceneProblem> public_problems(const std::filesystem::path& urdf,
                                                 std::size_t first, std::size_t every) {
  const std::filesystem::path folder = std::filesystem::absolute(urdf).parent_path();
  const std::string robot = folder.filename();
  const ScratchFolder unpacked;
  const std::string archive = folder / "problems.tar.bz2";
  if (run({GEPASE_CMAKE, "-E", "tar", "xf", archive}, unpacked.path()).status != 0) {
    throw std::runtime_error("cannot unpack " + archive);
  }
  std::vector<std::filesystem::path> requests;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(unpacked.path())) {
    if (entry.path().filename().string().starts_with("request")) requests.push_back(entry.path());
  }
  std::sort(requests.begin(), requests.end());

  using arm::Source;
  arm::Warnings warnings;
  const arm::Description description = arm::read_description(
      {Source::load(urdf), Source::load(folder / (robot + ".srdf")), std::nullopt, {}}, warnings);
  std::vector<SceneProblem> problems;
  for (std::size_t index = first - 1; index < requests.size(); index += every) {
    const std::filesystem::path place = requests[index].parent_path();
    const std::string scene = requests[index].filename().string().replace(0, 7, "scene");
    const std::string name = place.filename();
    problems.push_back({name.substr(0, name.rfind("_" + robot)),
                        arm::read_request(description, Source::load(place / scene),
                                          Source::load(requests[index]), warnings)
                            .problem});
  }
  return problems;
}

}  // namespace testing
