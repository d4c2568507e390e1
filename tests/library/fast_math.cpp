// Built with -ffast-math. The values are read at run time, and this file does no arithmetic on
// them.
#include <cstdlib>
#include <iostream>
#include <string>

#include <gepase/gepase.hpp>

namespace {

/// From 0 to 10. Each member has a number of its own for cell 5.
template <class Real>
struct Hall {
  using State = int;
  using Action = int;
  using Cost = Real;
  using Outcome = std::optional<gepase::Successor<int, Cost>>;
  Real cost = 1;
  Real predicted = 1;
  double estimate = 0;
  Real elsewhere = 1;

  [[nodiscard]] std::array<int, 1> actions(int) const { return {1}; }
  [[nodiscard]] Outcome evaluate(int x, int) const { return {{x + 1, x == 4 ? cost : elsewhere}}; }
  [[nodiscard]] Outcome predict(int x, int) const { return {{x + 1, x == 4 ? predicted : 1}}; }
  [[nodiscard]] double heuristic(int x) const { return x == 5 ? estimate : 0; }
  [[nodiscard]] bool is_goal(int x) const { return x == 10; }
};

int failures = 0;
int checks = 0;

/// `run` gives a status or throws, and the status or the message must hold `expected`.
template <class Run>
void expect(const std::string& expected, int line, Run run) {
  std::string got;
  try {
    got = to_string(run().status);
  } catch (const std::exception& error) {
    got = error.what();
  }
  ++checks;
  if (got.find(expected) != std::string::npos) return;
  ++failures;
  std::cout << "line " << line << ": expected " << expected << ", got " << got << '\n';
}

template <class Real>
void check(gepase::Algorithm algorithm) {
  using Env = Hall<Real>;
  const double inf = std::strtod("inf", nullptr);
  const double nan = std::strtod("nan", nullptr);
  const auto wall = static_cast<Real>(std::strtold("inf", nullptr));
  const auto junk = static_cast<Real>(std::strtold("nan", nullptr));
  const auto plan = [algorithm](Env env, Real start_cost = 0, std::optional<double> timeout = {}) {
    return [=] {
      gepase::Limits limits;
      if (timeout) limits.timeout.emplace(*timeout);
      return gepase::Planner<Env>({algorithm, 1}).plan_from(env, {{0, start_cost}}, limits);
    };
  };
  const auto with = [](gepase::Options options) {
    return [=] { return gepase::Planner<Env>(options).plan({}, 0); };
  };
  expect("solved", __LINE__, plan({}));
  expect("no_path", __LINE__, plan({.cost = wall}));
  expect("no_path", __LINE__, plan({.cost = wall, .predicted = wall}));
  expect("no_path", __LINE__, plan({.estimate = inf}));
  expect("evaluate is NaN", __LINE__, plan({.cost = junk}));
  expect("predict is NaN", __LINE__, plan({.predicted = junk}));
  expect("heuristic is NaN", __LINE__, plan({.estimate = nan}));
  expect("is negative", __LINE__, plan({.estimate = std::strtod("-inf", nullptr)}));
  expect("overflowed", __LINE__, plan({.elsewhere = std::numeric_limits<Real>::max() / 4}));
  expect("start's cost is infinite", __LINE__, plan({}, wall));
  expect("start's cost is NaN", __LINE__, plan({}, junk));
  expect("timeout is NaN", __LINE__, plan({}, 0, nan));
  expect("solved", __LINE__, plan({}, 0, inf));
  for (const double bad : {inf, nan}) {
    expect("weight must", __LINE__, with({.weight = bad}));
    expect("epsilon must", __LINE__, with({.epsilon = bad}));
    expect("expensive_ratio must", __LINE__, with({.expensive_ratio = bad}));
  }
}

}  // namespace

int main() {
  static_assert(__FINITE_MATH_ONLY__ == 1, "this test needs -ffast-math");
  for (const auto algorithm : {gepase::Algorithm::gepase, gepase::Algorithm::speculative}) {
    check<double>(algorithm);
    check<float>(algorithm);
  }
  std::cout << checks - failures << " of " << checks << " checks hold\n";
  return failures == 0 ? 0 : 1;
}
