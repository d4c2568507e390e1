/// @file
/// An observer behind plain pointers, so that the searches are compiled once for all observers.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include <gepase/detail/user/calls.hpp>
#include <gepase/observer.hpp>

namespace gepase::detail {

template <class Env>
class Hooks {
 public:
  template <class Observer>
  static Hooks of(Observer& observer) {
    static_assert(explain_observer<Observer, Env>());
    Hooks hooks;
    hooks.observer_ =
        const_cast<void*>(static_cast<const volatile void*>(std::addressof(observer)));
    if constexpr (ObservesExpansions<Observer, Env>) {
      hooks.on_expansion_ = [](void* to, const ExpansionEvent<Env>& event) {
        static_cast<Observer*>(to)->on_expansion(event);
      };
    }
    if constexpr (ObservesEdgeStarts<Observer, Env>) {
      hooks.on_edge_start_ = [](void* to, const EdgeEvent<Env>& event) {
        static_cast<Observer*>(to)->on_edge_start(event);
      };
    }
    if constexpr (ObservesEdgeEnds<Observer, Env>) {
      hooks.on_edge_end_ = [](void* to, const EdgeEvent<Env>& event) {
        static_cast<Observer*>(to)->on_edge_end(event);
      };
    }
    return hooks;
  }

  [[nodiscard]] bool observes_expansions() const { return on_expansion_ != nullptr; }
  [[nodiscard]] bool observes_edges() const { return on_edge_start_ || on_edge_end_; }

  void expand(const ExpansionEvent<Env>& event) const { on_expansion_(observer_, event); }

  void start(std::size_t worker, std::span<BatchEdgeOf<Env>> edges, EdgeClass kind) const {
    for (std::size_t at = 0; on_edge_start_ && at < edges.size(); ++at) {
      on_edge_start_(observer_, event_at(worker, edges, at, kind));
    }
  }

  /// An edge with a bad cost counts as one that threw, and has no end.
  void end(std::size_t worker, std::span<BatchEdgeOf<Env>> edges, EdgeClass kind,
           bool discarded) const {
    for (std::size_t at = 0; on_edge_end_ && at < edges.size(); ++at) {
      EdgeEvent<Env> event = event_at(worker, edges, at, kind);
      event.discarded = discarded;
      if (const auto& outcome = edges[at].outcome; outcome && !discarded) {
        if (detail::is_bad_cost(outcome->cost)) continue;
        if (!detail::is_infinite(outcome->cost)) event.successor = std::addressof(*outcome);
      }
      on_edge_end_(observer_, event);
    }
  }

 private:
  static EdgeEvent<Env> event_at(std::size_t worker, std::span<BatchEdgeOf<Env>> edges,
                                 std::size_t at, EdgeClass kind) {
    return {.worker = worker,
            .state = edges[at].state,
            .action = edges[at].action,
            .expensive = kind == EdgeClass::expensive,
            .index_in_batch = at,
            .batch_size = edges.size()};
  }

  void* observer_ = nullptr;
  void (*on_expansion_)(void*, const ExpansionEvent<Env>&) = nullptr;
  void (*on_edge_start_)(void*, const EdgeEvent<Env>&) = nullptr;
  void (*on_edge_end_)(void*, const EdgeEvent<Env>&) = nullptr;
};

}  // namespace gepase::detail
