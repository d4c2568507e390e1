// States that need no Hash, and states that wrap a type without ==.
#include <deque>
#include <filesystem>
#include <map>
#include <queue>
#include <set>
#include <sstream>
#include <unordered_map>
#include <unordered_set>
#include <variant>

#include <Eigen/Core>
#include <gepase/gepase.hpp>

#include "tests/support/catch.hpp"

namespace {

using gepase::detail::Comparable;
using gepase::detail::DefaultEqual;
using gepase::detail::DefaultHash;

struct Pose {
  double x;
};

struct Trajectory : std::vector<Pose> {};

struct ComparedTrajectory : std::vector<Pose> {
  bool operator==(const ComparedTrajectory& other) const { return size() == other.size(); }
};

struct Tree : std::vector<Tree> {};

[[maybe_unused]] bool operator==(const std::pair<Pose, char>& a, const std::pair<Pose, char>& b) {
  return a.second == b.second;
}

template <class T>
constexpr bool wrappers_compare_as(bool expected) {
  const std::array answers = {
      Comparable<T>,
      Comparable<std::pair<int, T>>,
      Comparable<std::tuple<int, T, int>>,
      Comparable<std::array<T, 2>>,
      Comparable<std::vector<T>>,
      Comparable<std::deque<T>>,
      Comparable<std::queue<T>>,
      Comparable<std::optional<T>>,
      Comparable<std::variant<int, T>>,
      Comparable<std::map<int, T>>,
      Comparable<std::unordered_map<int, T>>,
      Comparable<std::vector<std::optional<std::pair<std::variant<std::array<T, 1>>, int>>>>};
  return std::ranges::count(answers, expected) == std::ssize(answers);
}

static_assert(wrappers_compare_as<int>(true) && wrappers_compare_as<Eigen::VectorXd>(true));
static_assert(wrappers_compare_as<Pose>(false) && wrappers_compare_as<Eigen::Array2i>(false));
static_assert(!Comparable<Trajectory> && Comparable<ComparedTrajectory>);
static_assert(Comparable<std::pair<Pose, char>> && Comparable<std::shared_ptr<Pose>>);
static_assert(Comparable<Tree> && Comparable<std::filesystem::path> && Comparable<std::string>);

static_assert(std::same_as<DefaultHash<std::string>, std::hash<std::string>>);
static_assert(std::same_as<DefaultEqual<Eigen::Vector2i>, std::equal_to<Eigen::Vector2i>>);
static_assert(!gepase::detail::Hashable<std::vector<Pose>>);
static_assert(!gepase::detail::Hashable<Tree>);

template <class T>
std::size_t default_hash(const T& value) {
  return DefaultHash<T>{}(value);
}

/// Whether the default `Equal` and `Hash` tell each of the values from the others, and from no
/// copy.
template <class T>
bool all_distinct(const std::vector<T>& values) {
  for (const T& a : values) {
    for (const T& b : values) {
      if (DefaultEqual<T>{}(a, T(b)) != (&a == &b)) return false;
      if ((default_hash(a) == default_hash(T(b))) != (&a == &b)) return false;
    }
  }
  return true;
}

Eigen::VectorXd zeros(int size) { return Eigen::VectorXd::Zero(size); }

/// A vector grows or shrinks by one element, or its first one rises. It declares no `Hash`.
struct GrowingVector {
  using State = std::pair<Eigen::VectorXd, int>;
  using Action = Eigen::Vector2i;

  std::array<Action, 3> actions(const State&) const { return {{{1, 0}, {-1, 0}, {0, 1}}}; }
  std::optional<gepase::Successor<State>> evaluate(const State& from, const Action& step) const {
    const int size = from.second + step.x();
    if (size < 1 || size > 4 || from.first[0] + step.y() > 3) return std::nullopt;
    State to{zeros(size), size};
    to.first[0] = from.first[0] + step.y();
    return {{to, 1}};
  }
  int heuristic(const State&) const { return 0; }
  bool is_goal(const State& state) const { return state.second == 4 && state.first[0] == 3; }
};

/// Neither its states nor its actions can be compared, though both declare a `==`.
struct TimedPoses {
  using State = std::pair<Pose, int>;
  using Action = std::array<Pose, 1>;
  struct Hash {
    std::size_t operator()(const State& s) const {
      return default_hash(std::pair(s.first.x, s.second));
    }
  };
  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return a.first.x == b.first.x && a.second == b.second;
    }
  };

  std::array<Action, 2> actions(const State&) const { return {Action{Pose{-1}}, Action{Pose{1}}}; }
  std::optional<gepase::Successor<State>> evaluate(const State& from, const Action& step) const {
    return {{{{from.first.x + step[0].x}, from.second + 1}, 1}};
  }
  double heuristic(const State& state) const { return std::abs(6 - state.first.x); }
  bool is_goal(const State& state) const { return state.first.x == 6; }
};

template <class Env>
void check_every_entry_point(const typename Env::State& start, double cost) {
  const Env env;
  const auto ignore = [](const auto&) {};
  for (const auto algorithm : {gepase::Algorithm::gepase, gepase::Algorithm::speculative}) {
    gepase::EdgeCache<Env> cache;
    gepase::Planner<Env> planner({.algorithm = algorithm, .threads = 2, .weight = 2}, cache);
    CHECK(planner.plan_anytime(env, start, {}, ignore).path->cost == cost);
    CHECK(planner.plan_anytime_from(env, std::vector{start}, {}, ignore).stats.remembered_edges >
          0);
    CHECK(planner.plan(env, start).path->cost <= 2 * cost);
    CHECK(planner.plan_from(env, std::vector{start}).path->cost <= 2 * cost);
  }
  CHECK(gepase::check_environment(env, start, {.max_evaluations = 400}).findings.empty());
}

}  // namespace

TEST_CASE("Eigen vectors of several sizes are states, with no Hash") {
  check_every_entry_point<GrowingVector>({zeros(1), 1}, 6);
  const auto report = gepase::check_environment(GrowingVector{}, {zeros(1), 1});
  CHECK(report.complete);
  CHECK(report.states == 16);
}

TEST_CASE("a state that wraps a type without == works with every entry point") {
  check_every_entry_point<TimedPoses>({}, 6);
}

TEST_CASE("the defaults tell composite states apart by order, size and nesting") {
  using Eigen::VectorXd;
  CHECK(all_distinct<std::pair<int, int>>({{0, 0}, {0, 1}, {1, 0}, {1, 1}}));
  CHECK(all_distinct<std::tuple<int, std::string, bool>>(
      {{0, "", false}, {0, "a", false}, {0, "", true}}));
  CHECK(all_distinct<std::vector<int>>({{}, {0}, {0, 0}, {0, 1}, {1, 0}}));
  CHECK(all_distinct<std::vector<std::vector<int>>>(
      {{{1}, {2}}, {{1, 2}}, {{1, 2}, {}}, {{}, {1, 2}}}));
  CHECK(all_distinct<std::map<int, std::set<int>>>({{{1, {2}}}, {{2, {1}}}, {{1, {}}}}));
  CHECK(all_distinct<Eigen::Array2i>({{0, 1}, {1, 0}, {0, 0}}));
  CHECK(all_distinct<Eigen::Matrix2d>({Eigen::Matrix2d::Zero(), Eigen::Matrix2d::Identity()}));
  CHECK(all_distinct<VectorXd>({zeros(0), zeros(1), zeros(2), VectorXd::Ones(2)}));
  CHECK(all_distinct<std::vector<VectorXd>>({{zeros(1)}, {zeros(2)}, {zeros(1), zeros(1)}}));
  CHECK(all_distinct<std::optional<VectorXd>>({std::nullopt, zeros(1), zeros(2)}));
  CHECK(all_distinct<std::variant<std::string, VectorXd>>({std::string(), zeros(1), zeros(2)}));
  CHECK(all_distinct<std::unordered_map<int, VectorXd>>({{{1, zeros(1)}}, {{1, zeros(2)}}}));
}

TEST_CASE("composite states are printed by their parts") {
  std::ostringstream text;
  gepase::detail::print_value(
      text, std::tuple(Eigen::Vector2d(0.5, 2), std::vector<std::uint8_t>{65}, std::string("up")));
  CHECK(text.str() == "((0.5, 2), (65), up)");
}

TEST_CASE("equal states hash alike") {
  CHECK(default_hash(std::pair(0.0, -0.0F)) == default_hash(std::pair(-0.0, 0.0F)));
  CHECK(default_hash(std::array{0.0L}) == default_hash(std::array{-0.0L}));
  CHECK(default_hash(Eigen::Vector2d(0.0, 1)) == default_hash(Eigen::Vector2d(-0.0, 1)));

  std::unordered_set<int> rising;
  std::unordered_set<int> falling;
  for (int i = 0; i < 9; ++i) {
    rising.insert(i);
    falling.insert(8 - i);
  }
  REQUIRE(!std::ranges::equal(rising, falling));
  CHECK(default_hash(rising) == default_hash(falling));
}

TEST_CASE("the hash of a grid's cells has no collision, and each bit is set for half of them") {
  std::unordered_set<std::size_t> hashes;
  for (int x = -16; x < 16; ++x) {
    for (int y = -16; y < 16; ++y) {
      for (int z = 0; z < 16; ++z) hashes.insert(default_hash(std::array{x, y * 1024, z}));
    }
  }
  REQUIRE(hashes.size() == 16'384);
  for (unsigned bit = 0; bit < std::numeric_limits<std::size_t>::digits; ++bit) {
    const auto set = std::ranges::count_if(hashes, [&](auto h) { return (h >> bit) % 2 == 1; });
    CHECK(std::abs(set - 8192) < 320);  // Five standard deviations.
  }
}
