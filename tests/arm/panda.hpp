/// @file
/// MotionBenchMaker's Panda problems, for the tests and the benchmarks.
#pragma once

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "arm/input/request.hpp"
#include "tests/support/files.hpp"

namespace testing {

struct PandaProblem {
  std::string scene;  ///< One of seven, such as "cage".
  arm::Problem problem;
};

/// Problems 0, `every`, 2 `every` and so on of the 700, from the folder `panda` of the data.
inline std::vector<PandaProblem> panda_problems(const std::filesystem::path& folder,
                                                std::size_t every) {
  const ScratchFolder unpacked;
  const std::string archive = std::filesystem::absolute(folder / "problems.tar.bz2");
  if (run({GEPASE_CMAKE, "-E", "tar", "xf", archive}, unpacked.path()).status != 0) {
    throw std::runtime_error("cannot unpack " + archive);
  }
  std::vector<std::filesystem::path> requests;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(unpacked.path())) {
    if (entry.path().filename().string().starts_with("request")) requests.push_back(entry.path());
  }
  std::sort(requests.begin(), requests.end());

  const arm::Source urdf = arm::Source::load(folder / "panda_spherized.urdf");
  const arm::Source srdf = arm::Source::load(folder / "panda.srdf");
  std::vector<PandaProblem> problems;
  for (std::size_t index = 0; index < requests.size(); index += every) {
    const std::filesystem::path place = requests[index].parent_path();
    const std::string scene = requests[index].filename().string().replace(0, 7, "scene");
    const std::string name = place.filename();
    problems.push_back({name.substr(0, name.rfind("_panda")),
                        arm::read_request({urdf, srdf, arm::Source::load(place / scene),
                                           arm::Source::load(requests[index])})
                            .problem});
  }
  return problems;
}

}  // namespace testing
