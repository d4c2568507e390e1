#include "tests/push/replay.hpp"
#include "tests/support/files.hpp"

namespace {

testing::Ran run_push(std::vector<std::string> flags) {
  flags.insert(flags.begin(), GEPASE_BIN_DIR "/gepase_push");
  return testing::run(flags);
}

nlohmann::json checked_push(unsigned seed, std::vector<std::string> flags) {
  flags.insert(flags.end(), {"--json", "--seed", std::to_string(seed)});
  const testing::Ran ran = run_push(flags);
  REQUIRE(ran.status == 0);
  nlohmann::json line = testing::json_lines(ran.out).back();
  testing::require_replay(line, seed);
  return line;
}

}  // namespace

TEST_CASE("a push moves the box, an off-centre one turns it, and a wall jams it") {
  const push::Simulator simulator;
  const push::Environment env(simulator, {});
  const push::Placement open = push::Placement::nearest({{0.2, 0.6}});
  const auto ahead = env.evaluate(open, push::Move::push_middle, {});
  REQUIRE(ahead);
  CHECK((ahead->state == push::Placement::nearest({{0.3, 0.6}})));
  CHECK(std::sin(env.evaluate(open, push::Move::push_left, {}).value().state.pose().angle) < 0);
  CHECK_FALSE(env.evaluate(push::Placement::nearest({{0.36, 0.2}}), push::Move::push_middle, {}));
  CHECK_FALSE(env.evaluate(open, push::Move::push_middle, gepase::Context(0, [] { return true; })));
}

TEST_CASE("the model is right on an open table, and misses beside a wall") {
  const push::Simulator simulator;
  const push::Environment env(simulator, {});
  const auto misses_from = [&](push::Pose box) {
    const push::Placement at = push::Placement::nearest(box);
    return std::ranges::count_if(env.actions(at), [&](push::Move move) {
      const auto next = env.evaluate(at, move);
      const auto guess = env.predict(at, move);
      return next && (std::isinf(guess.cost) || !(guess.state == next->state));
    });
  };
  CHECK(misses_from({{0.2, 0.6}}) == 0);
  CHECK(misses_from({{0.36, 0.16}, 1.05}) > 0);
}

TEST_CASE("on any table it pushes the same way on four threads, with few simulations") {
  const unsigned seed = GENERATE(0U, 1U, 2U);
  const nlohmann::json line = checked_push(seed, {"--threads", "1"});
  CHECK(line.at("bound").get<double>() <= 2);
  CHECK(line.at("expensive_evaluations").get<int>() < 100);
  CHECK(line.at("moves") == checked_push(seed, {"--threads", "4"}).at("moves"));
}

TEST_CASE("with or without the guide, the optimum is that of a search that ignores the model") {
  const auto cost_with = [](std::vector<std::string> flags) {
    flags.insert(flags.end(), {"--target", "0.24,0.5", "--weight", "1"});
    return checked_push(0, flags).at("cost").get<double>();
  };
  const double optimum = cost_with({"--algorithm", "wastar", "--no-guide"});
  CHECK(cost_with({}) == Approx(optimum));
  CHECK(cost_with({"--no-guide"}) == Approx(optimum));
}

TEST_CASE("it prints the simulations and the bound, and refuses a target in its table's wall") {
  CHECK_THAT(run_push({"--target", "0.24,0.5"}).out, mentions("solved, cost") &&
                                                         mentions("were simulations") &&
                                                         mentions("times the optimum"));
  const testing::Ran refused = run_push({"--target", "0.46,0.2"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, mentions("in a wall"));
}
