/// @file
/// A whole seeded query, and what each of its results must satisfy.
#pragma once

#include <tuple>

#include "tests/support/guided_graph.hpp"
#include "tests/support/plain_lazy_search.hpp"

namespace testing {

inline constexpr std::array algorithms = {gepase::Algorithm::gepase, gepase::Algorithm::epase,
                                          gepase::Algorithm::pase, gepase::Algorithm::wastar,
                                          gepase::Algorithm::speculative};

/// Speculative search for every second seed, and the other algorithms in turn.
inline gepase::Algorithm algorithm_for(std::uint32_t seed) {
  return seed % 2 == 0 ? algorithms.back() : algorithms.at(seed / 2 % 4);
}

inline bool is_final(gepase::Status status) {
  return status == gepase::Status::solved || status == gepase::Status::no_path;
}

/// All that speculative search promises to keep the same. Catch2 cannot print it.
template <class Env>
auto one_answer(const gepase::Result<Env>& result) {
  return std::tuple(answer_of(result), result.bound, result.lower_bound);
}

template <class Env>
Env made_from(Graph graph) {
  Env env;
  static_cast<Graph&>(env) = std::move(graph);
  return env;
}

/// `Env` is a `BatchedGraph`, perhaps with a guide. It starts with one thread and no batches.
template <class Env>
struct Problem {
  using Result = gepase::Result<Env>;

  /// Without an `algorithm`, any of the five.
  explicit Problem(std::uint32_t seed, std::optional<gepase::Algorithm> algorithm = std::nullopt,
                   int size = 0)
      : dice(seed), env(made_from<Env>(size > 0 ? random_graph(dice, size) : random_graph(dice))) {
    options.algorithm = algorithm.value_or(options.algorithm);
    options.threads = 1;
    for (int more = dice.pick({0, 0, 3}); more > 0; --more) {
      starts.push_back({distant_state(env, dice), 1.0 * dice.below(40)});
    }
    best = optimum(env, starts);
    if constexpr (requires { env.guide; }) env.guide = make_guide(env, guide_kind, seed);
  }

  [[nodiscard]] bool is_speculative() const {
    return options.algorithm == gepase::Algorithm::speculative;
  }

  /// Changes only what must not change speculative search's answer.
  void vary(std::initializer_list<std::size_t> threads) {
    options.threads = dice.pick(threads);
    if (is_speculative()) options.batch_size = dice.pick<std::size_t>({1, 1, 1, 4, 64});
  }

  Result plan(gepase::Planner<Env>& planner, const gepase::Limits& limits = {}) const {
    return anytime ? planner.plan_anytime_from(env, starts, limits, [](const Result&) {})
                   : planner.plan_from(env, starts, limits);
  }

  /// On a new planner.
  Result plan(const gepase::Limits& limits = {}) const {
    gepase::Planner<Env> planner(options);
    return plan(planner, limits);
  }

  gepase::Search<Env> search(gepase::Planner<Env>& planner) const {
    return planner.search_from(env, starts, {.anytime = anytime});
  }

  /// However the query has ended, or paused.
  void require_true(const auto& result) const {
    REQUIRE(result.path.has_value() != result.closest.has_value());
    const auto& path = result.path ? *result.path : *result.closest;
    REQUIRE(std::any_of(starts.begin(), starts.end(), [&](const auto& start) {
      return start.state == path.states.at(0) && replays(env, path, start.cost);
    }));
    REQUIRE(result.lower_bound <= best);
    REQUIRE(result.stats.mispredictions + result.stats.inconsistent_edges == 0);
    if (result.stats.expansions > 0 || is_final(result.status)) {
      double floor = infinity;
      for (const auto& start : starts) {
        floor = std::min(floor, start.cost + Graph::at(env.h, start.state));
      }
      REQUIRE(result.lower_bound >= floor);
    }
    if (result.path) {
      constexpr double rounding = 1 + 1e-9;
      REQUIRE(std::count(env.goals.begin(), env.goals.end(), path.states.back()) > 0);
      REQUIRE(result.bound >= 1);
      if (result.bound < infinity)
        REQUIRE(path.cost <= result.bound * result.lower_bound * rounding);
    }
    if (is_final(result.status)) require_solved(result);
  }

  /// For a query that no limit has ended.
  void require_right(const Result& result) const {
    REQUIRE(is_final(result.status));
    require_true(result);
  }

  /// For two results of one search, in their order.
  void require_no_worse(const auto& before, const auto& after) const {
    require_true(after);
    REQUIRE(after.lower_bound >= before.lower_bound);
    REQUIRE(after.stats.evaluations >= before.stats.evaluations);
    REQUIRE(after.stats.expansions >= before.stats.expansions);
    REQUIRE(after.bound <= before.bound);
    if (before.path) REQUIRE(after.path.value().cost <= before.path->cost);
  }

  Dice dice;
  Env env;
  gepase::Options options = random_options(dice);
  GraphStarts starts = {{0, 0}};
  bool anytime = dice.one_in(3);
  GuideKind guide_kind = guide_kinds.at(static_cast<std::size_t>(dice.below(guide_kinds.size())));
  double best = 0;

 private:
  void require_solved(const auto& result) const {
    REQUIRE(result.path.has_value() == (best < infinity));
    REQUIRE(result.path.has_value() == (result.status == gepase::Status::solved));
    if (!result.path) {
      REQUIRE(result.lower_bound == infinity);
      return;
    }
    const double epsilon = anytime ? 1 : options.epsilon.value_or(options.weight);
    REQUIRE(result.bound <= epsilon);
    REQUIRE(result.path->cost <= epsilon * best);
  }
};

}  // namespace testing
