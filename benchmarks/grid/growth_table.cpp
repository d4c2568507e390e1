// Work that must grow no faster than the job: the same query at ten times the size.
#include <array>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include <gepase/gepase.hpp>

#include "benchmarks/common/race.hpp"
#include "benchmarks/grid/tables.hpp"

namespace bench {
namespace {

/// Positions on a line, in bins of 1. Only a hop of 1 is free, and the goal cannot be reached.
struct Hops {
  using State = double;
  using Action = int;
  struct Hash {
    std::size_t operator()(double x) const { return static_cast<std::size_t>(x); }
  };
  struct Equal {
    bool operator()(double a, double b) const { return Hash{}(a) == Hash{}(b); }
  };
  std::vector<int> hops;
  double wall;

  Hops(int longest, double last) : hops(static_cast<std::size_t>(longest)), wall(last) {
    std::iota(hops.begin(), hops.end(), 1);
  }

  [[nodiscard]] std::span<const int> actions(double /*x*/) const { return hops; }
  [[nodiscard]] bool is_expensive(int hop) const { return hop > 1; }
  [[nodiscard]] std::optional<gepase::Successor<double>> predict(double x, int hop) const {
    return {{x + hop, 1.0 * hop}};
  }
  [[nodiscard]] std::optional<gepase::Successor<double>> evaluate(double x, int hop) const {
    return hop == 1 && x < wall ? predict(x, hop) : std::nullopt;
  }
  [[nodiscard]] double pairwise_heuristic(double from, double to) const {
    return std::abs(to - from);
  }
  [[nodiscard]] double heuristic(double x) const { return 1e7 - x; }
  [[nodiscard]] bool is_goal(double /*x*/) const { return false; }
};

void from_many_starts(const gepase::Options& options, int count) {
  std::vector<gepase::Start<double>> starts(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) starts[static_cast<std::size_t>(i)] = {3.0 * i, 3.0 * i + 1e6};
  gepase::Planner<Hops>(options).plan_from(Hops(2, 3.0 * count), starts, {.timeout = long_timeout});
}

void with_many_actions(const gepase::Options& options, int count) {
  gepase::EdgeCache<Hops> cache;
  gepase::Planner<Hops>(options, cache).plan(Hops(count, 4), 0, {.timeout = long_timeout});
}

void from_measured_poses(const gepase::Options& options, int count) {
  const Hops env(2, 100);
  gepase::EdgeCache<Hops> cache;
  gepase::Planner<Hops> planner(options, cache);
  for (int query = 0; query < count; ++query)
    planner.plan(env, query / 4096.0, {.timeout = long_timeout});
}

struct Growing {
  const char* name;
  void (*run)(const gepase::Options&, int);
  int size;
};

constexpr std::array growing = {Growing{"starts", from_many_starts, 4000},
                                Growing{"actions of a state", with_many_actions, 3000},
                                Growing{"cached queries from one bin", from_measured_poses, 100}};
constexpr std::array growing_searches = {gepase::Algorithm::gepase, gepase::Algorithm::speculative};

std::string growing_name(const Growing& what, gepase::Algorithm algorithm) {
  return std::string("tenfold/") + what.name + "/" + to_string(algorithm);
}

int size_of(const Growing& what, const Settings& settings) {
  return settings.quick ? what.size / 10 : what.size;
}

}  // namespace

void add_growth_cases(const Settings& settings) {
  for (const Growing& what : growing) {
    for (const gepase::Algorithm algorithm : growing_searches) {
      const auto at = [=](int size) -> Run {
        return [=] { return what.run({algorithm, 1, 2}, size), Figures{}; };
      };
      const int size = size_of(what, settings);
      add_case(growing_name(what, algorithm), [=] {
        return race({{"small", at(size)}, {"large", at(10 * size)}}, 5, Heap::warm);
      });
    }
  }
}

void print_growth_table(const Settings& settings) {
  std::vector<Row> rows = {{"What grows, and the search", "ms", "Ten times as many", "Ratio"}};
  for (const Growing& what : growing) {
    for (const gepase::Algorithm algorithm : growing_searches) {
      const double small = figure(growing_name(what, algorithm), "small.seconds");
      const double large = figure(growing_name(what, algorithm), "large.seconds");
      rows.push_back(
          {fixed(size_of(what, settings)) + " " + what.name + ", " + to_string(algorithm),
           fixed(1e3 * small, 1), fixed(1e3 * large, 1), fixed(large / small, 1)});
    }
  }
  print_table("Free edges, one thread: ten times the job", rows);
}

}  // namespace bench
