/// @file
/// One of several starts.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <concepts>
#include <ranges>
#include <stdexcept>
#include <vector>

#include <gepase/detail/basics/cost.hpp>
#include <gepase/traits.hpp>

namespace gepase {

/// A start for `Planner::plan_from`.
template <class State, class Cost = double>
struct Start {
  State state;    ///< Where a path may begin.
  Cost cost = 0;  ///< The price of beginning here: finite and not negative. Counts in `Path::cost`.
};

namespace detail {

template <class Env>
using StartOf = Start<StateOf<Env>, CostOf<Env>>;

template <class R, class Env>
concept RangeOfStarts = std::ranges::input_range<R> &&
    (std::same_as<std::ranges::range_value_t<R>, StartOf<Env>> ||
     std::convertible_to<std::ranges::range_reference_t<R>, StateOf<Env>>);

/// Copies a range of states or of `Start`s, and throws std::invalid_argument if it is unusable.
template <class Env, class Range>
std::vector<StartOf<Env>> collect_starts(Range&& range) {
  std::vector<StartOf<Env>> starts;
  for (auto&& start : range) {
    if constexpr (std::same_as<std::ranges::range_value_t<Range>, StartOf<Env>>) {
      if (checked_cost<CostOf<Env>>(start.cost, "a start's cost") == infinite<CostOf<Env>>) {
        throw std::invalid_argument("gepase: a start's cost is infinite");
      }
      starts.push_back(start);
    } else {
      starts.push_back({start, 0});
    }
  }
  if (starts.empty()) throw std::invalid_argument("gepase: the list of starts is empty");
  return starts;
}

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
