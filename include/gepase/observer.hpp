/// @file
/// Hooks into a running search.
///
/// An observer is any object with one or more of these members, for events of its environment:
///
///     void on_expansion(const gepase::ExpansionEvent<Env>&);
///     void on_edge_start(const gepase::EdgeEvent<Env>&);
///     void on_edge_end(const gepase::EdgeEvent<Env>&);
///
/// A hook runs on the worker that does the work, outside the planner's lock. Calls with the same
/// `worker` never overlap; calls with different ones do. An event is valid only during the call.
/// A hook that is absent costs nothing.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <cstddef>

#include <gepase/detail/user/names.hpp>
#include <gepase/traits.hpp>

namespace gepase {

/// A state is being expanded. Comes before every event of its edges, except under
/// `Algorithm::speculative`, which may evaluate edges from a state on a guess, before it expands
/// it.
template <class Env>
struct ExpansionEvent {
  std::size_t worker;                 ///< As `Context::worker()`.
  const detail::StateOf<Env>& state;  ///< The state.
  detail::CostOf<Env> g;              ///< The cost of the route to it.
};

/// `evaluate` is about to be called, or has returned. If it throws, the edge has no end event.
template <class Env>
struct EdgeEvent {
  std::size_t worker;                   ///< As `Context::worker()`.
  const detail::StateOf<Env>& state;    ///< The edge's source.
  const detail::ActionOf<Env>& action;  ///< The edge's action.
  bool expensive;                       ///< The edge's class, under every algorithm.
  /// At the end of a feasible edge, its outcome. Otherwise null.
  const detail::SuccessorOf<Env>* successor = nullptr;
  /// At the end: the search stopped meanwhile, so the outcome is unknown and `successor` is null.
  bool discarded = false;
  std::size_t index_in_batch = 0;  ///< All edges of a batch start in this order, and then all end.
  std::size_t batch_size = 1;      ///< The edges in this call.
};

namespace detail {

struct NoObserver {};

template <class Observer, class Env>
concept ObservesExpansions = requires(Observer& observer, const ExpansionEvent<Env>& event) {
  observer.on_expansion(event);
};

template <class Observer, class Env>
concept ObservesEdgeStarts = requires(Observer& observer, const EdgeEvent<Env>& event) {
  observer.on_edge_start(event);
};

template <class Observer, class Env>
concept ObservesEdgeEnds = requires(Observer& observer, const EdgeEvent<Env>& event) {
  observer.on_edge_end(event);
};

template <class Observer, class Env>
concept SoundOnExpansion = ObservesExpansions<Observer, Env> || !NamesOnExpansion<Observer>;
template <class Observer, class Env>
concept SoundOnEdgeStart = ObservesEdgeStarts<Observer, Env> || !NamesOnEdgeStart<Observer>;
template <class Observer, class Env>
concept SoundOnEdgeEnd = ObservesEdgeEnds<Observer, Env> || !NamesOnEdgeEnd<Observer>;

/// A misspelt or mistyped hook would otherwise just never be called.
template <class Observer, class Env>
constexpr bool explain_observer() {
  constexpr bool expansions = ObservesExpansions<Observer, Env>;
  constexpr bool starts = ObservesEdgeStarts<Observer, Env>;
  constexpr bool ends = ObservesEdgeEnds<Observer, Env>;
  constexpr bool sound_expansions = SoundOnExpansion<Observer, Env>;
  constexpr bool sound_starts = SoundOnEdgeStart<Observer, Env>;
  constexpr bool sound_ends = SoundOnEdgeEnd<Observer, Env>;
  static_assert(sound_expansions,
                "gepase: `on_expansion` must take a const gepase::ExpansionEvent<Env>&");
  static_assert(sound_starts, "gepase: `on_edge_start` must take a const gepase::EdgeEvent<Env>&");
  static_assert(sound_ends, "gepase: `on_edge_end` must take a const gepase::EdgeEvent<Env>&");
  static_assert(expansions || starts || ends || std::is_same_v<Observer, NoObserver>,
                "gepase: an observer needs `on_expansion`, `on_edge_start` or `on_edge_end`");
  return true;
}

}  // namespace detail
}  // namespace gepase

#include <gepase/detail/basics/end_header.hpp>
