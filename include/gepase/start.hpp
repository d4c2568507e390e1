/// @file
/// One of several starts.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <concepts>
#include <ranges>
#include <stdexcept>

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

/// Shows `visit` each of a range of states or of `Start`s, as a `Start`, until it returns false.
/// Throws std::invalid_argument if the range is unusable.
template <class Env, class Range, class Visit>
void for_each_start(Range&& range, Visit visit) {
  bool empty = true;
  for (auto&& given : range) {
    empty = false;
    if constexpr (std::same_as<std::ranges::range_value_t<Range>, StartOf<Env>>) {
      if (detail::is_infinite(checked_cost<CostOf<Env>>(given.cost, "a start's cost"))) {
        throw std::invalid_argument("gepase: a start's cost is infinite");
      }
      if (!visit(StartOf<Env>{given.state, given.cost})) return;
    } else {
      if (!visit(StartOf<Env>{given, 0})) return;
    }
  }
  if (empty) throw std::invalid_argument("gepase: the list of starts is empty");
}

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
