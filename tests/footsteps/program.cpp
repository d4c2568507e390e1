#include <nlohmann/json.hpp>

#include "footsteps/walker.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace {

using footsteps::Foot;

std::string walk(std::vector<std::string> flags) {
  flags.insert(flags.begin(), GEPASE_BIN_DIR "/gepase_footsteps");
  const testing::Ran ran = testing::run(flags);
  REQUIRE(ran.status == 0);
  return ran.out;
}

/// Requires a path from the start to the goal, at its stated cost and within twice its lower bound.
nlohmann::json checked_walk(unsigned seed, std::vector<std::string> flags) {
  flags.insert(flags.end(), {"--json", "--seed", std::to_string(seed)});
  nlohmann::json line = nlohmann::json::parse(walk(flags));
  const footsteps::Terrain terrain(seed);
  const footsteps::Walker walker(terrain);
  std::vector<Foot> feet;
  for (const nlohmann::json& foot : line.at("path")) {
    const double turns = foot.at(2).get<double>() / (2 * std::numbers::pi);
    feet.push_back(Foot::nearest({foot.at(0), foot.at(1)},
                                 static_cast<int>(std::lround(turns * footsteps::yaws)),
                                 foot.at(3)));
  }
  REQUIRE((feet.at(0) == walker.start() && walker.is_goal(feet.back())));
  double cost = 0;
  for (std::size_t i = 1; i < feet.size(); ++i) {
    double least = std::numeric_limits<double>::infinity();
    for (const footsteps::Step& step : footsteps::Walker::actions(feet[i - 1])) {
      const auto next = walker.evaluate(feet[i - 1], step);
      if (next && next->state == feet[i]) least = std::min(least, next->cost);
    }
    cost += least;
  }
  CHECK(line.at("cost").get<double>() == Approx(cost));
  CHECK((line.at("mispredictions") == 0 && line.at("inconsistent_edges") == 0));
  CHECK(line.at("lower_bound").get<double>() < cost);
  CHECK(cost <= 2 * line.at("lower_bound").get<double>());
  return line;
}

}  // namespace

TEST_CASE("the guided path has a proven bound, and is the same on two threads") {
  const nlohmann::json line = checked_walk(1, {"--threads", "1"});
  CHECK(line.at("evaluations").get<int>() < 1200);
  CHECK(line.at("path") == checked_walk(1, {"--threads", "2"}).at("path"));
}

TEST_CASE("the guide saves nine tenths of the evaluations of the paper's algorithm") {
  const nlohmann::json plain =
      checked_walk(2, {"--no-guide", "--algorithm", "gepase", "--threads", "1"});
  CHECK(plain.at("guided_evaluations") == 0);
  const nlohmann::json guided = checked_walk(2, {"--algorithm", "gepase", "--threads", "1"});
  CHECK(10 * guided.at("evaluations").get<int>() < plain.at("evaluations").get<int>());
}

TEST_CASE("it prints the bound and the proof's price, and draws each foot") {
  const testing::ScratchFolder folder;
  const std::string picture = folder.path("feet.svg");
  CHECK_THAT(walk({"--svg", picture}), mentions("times the optimum") && mentions("The proof took"));
  const std::string svg = testing::contents_of(picture);
  std::size_t feet = 0;
  for (std::size_t at = 0; (at = svg.find("rotate(", at + 1)) != std::string::npos;) ++feet;
  CHECK(feet == checked_walk(1, {}).at("path").size());
}

TEST_CASE("the heuristics are consistent, and predict is a lower bound") {
  const footsteps::Terrain terrain(1);
  const footsteps::BodyRoute route(terrain);
  const footsteps::GuidedWalker walker(footsteps::Walker(terrain, 0.04), route);
  const auto report =
      gepase::check_environment(walker, walker.start(), {.max_evaluations = 20'000});
  CAPTURE(report);
  CHECK(report.findings.empty());
  CHECK(report.states > 1000);
}
