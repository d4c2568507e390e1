/// @file
/// Fills the rest of a batch with edges that the search is likely to ask for.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/detail/basics/heap.hpp>
#include <gepase/detail/speculative/speculation.hpp>

namespace gepase::detail {

/// An A* at w = 1 that starts from the search's expansions, takes an unknown edge to be as
/// predicted, and goes on past the goal. The outcomes of its edges only go into the store, so it
/// cannot change the answer. What user code throws here is dropped, but for std::bad_alloc.
///
/// What it has reached over evaluated edges lasts from one batch to the next, so that its work
/// grows with the edges and not with their square. What rests on a prediction lasts for one batch.
template <class Env>
class Prefetcher {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;

 public:
  Prefetcher(SearchContext<Env>& context, const Speculation<Env>& search,
             PendingEdges<Env>& pending)
      : context_(context), env_(context.env), search_(search), pending_(pending) {}

  /// Adds pending edges to `batch` until it has `size`, unless it finds no more or `stops()`.
  template <class Stops>
  void fill(std::vector<Id>& batch, std::size_t size, Stops stops) {
    if (batch.size() >= size) return;
    may_look_at_ += looks_for_each_edge * (std::ssize(batch) + edges_for_each_call);
    for (const Id id : std::exchange(unfinished_, {})) open(reached_, id);
    for (; seeded_ < search_.confirmed_expansions() && !stops(); ++seeded_) {
      const Node<Env>& node = search_.node(seeded_);
      dropping_errors([&] { reach(reached_, node.state, node.g); });
    }
    Trip trip{batch, size};
    while (batch.size() < size && may_look_at_ > 0 && !stops()) {
      if (reached_.spots.size() + trip.guessed.spots.size() >= search_.state_limit()) return;
      const Heap<Entry>& guesses = trip.guessed.open;
      const bool is_guess =
          !guesses.empty() && (reached_.open.empty() || guesses.front() < reached_.open.front());
      Layer& layer = is_guess ? trip.guessed : reached_;
      if (layer.open.empty()) return;
      const Id id = layer.open.front().spot;
      layer.open.erase(0, Untracked{});
      if (std::exchange(layer.spots[id].closed, true)) continue;
      dropping_errors([&] {
        if (!expand(trip, layer, layer.spots[id], stops) && !is_guess) unfinished_.push_back(id);
      });
    }
  }

  /// As `Pool::release_some`.
  bool release_some() { return reached_.open.release_some() || reached_.spots.release_some(); }

 private:
  // Each edge in a batch earns the prefetcher some looks, and each call a few more. That bounds its
  // work where it finds little: in a full cache, or among cheap edges. Twice as many save no calls.
  static constexpr std::ptrdiff_t looks_for_each_edge = 8;
  static constexpr std::ptrdiff_t edges_for_each_call = 64;

  struct Spot {
    State state;
    Cost g;
    Cost h;
    bool closed;
  };

  struct Entry {
    KeyOf<Env> f;
    Id spot;
    bool operator<(const Entry& other) const { return f < other.f; }
  };

  struct Layer {
    StateTable<Spot, HashOf<Env>, EqualOf<Env>> spots;
    Heap<Entry> open;
  };

  /// The filling of one batch.
  struct Trip {
    std::vector<Id>& batch;
    std::size_t size;
    Layer guessed{};
  };

  template <class Work>
  static void dropping_errors(Work work) {
    try {
      work();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (...) {
      // If the error is real, the search will meet it too.
    }
  }

  /// Returns false if some edge's outcome is yet to come.
  template <class Stops>
  bool expand(Trip& trip, Layer& layer, const Spot& from, Stops stops) {
    --may_look_at_;
    detail::list_edges(env_, from.state, edges_, stops);
    may_look_at_ -= std::ssize(edges_);
    Id source = pending_.store.find_source(from.state);
    bool is_finished = true;
    for (Edge<Env>& edge : edges_) {
      if (stops()) break;
      dropping_errors([&] {
        if (const auto known = pending_.store.peek(source, edge.index, edge.action)) {
          if (known->state != nullptr) extend(layer, from, *known->state, known->cost);
          return;
        }
        const auto guess = detail::predict(env_, from.state, edge.action);
        if ((guess && !leads_on(trip, from, *guess)) || stops()) return;
        if (edge.is_expensive() && collect(trip, from, source, edge, guess)) is_finished = false;
        if (guess && pending_.guesser.trusts_predictions()) {
          extend(trip.guessed, from, guess->state, guess->cost);
        }
      });
    }
    return is_finished;
  }

  /// The search seldom asks for an edge that leads back towards the start.
  bool leads_on(const Trip& trip, const Spot& from, const SuccessorOf<Env>& guess) const {
    if (detail::is_infinite(guess.cost) || search_.has_expanded(guess.state)) return false;
    return std::ranges::none_of(std::array{&reached_, &trip.guessed}, [&](const Layer* layer) {
      const Id id = layer->spots.find(guess.state);
      return id != no_id && layer->spots[id].g <= from.g;
    });
  }

  /// Puts the edge into the batch if it is in none and there is room. Returns false if it will
  /// never have an outcome.
  bool collect(Trip& trip, const Spot& from, Id& source, Edge<Env>& edge,
               const std::optional<SuccessorOf<Env>>& guess) {
    if (const Id id = pending_.find(source, edge.index); id != no_id) {
      return !pending_[id].error;
    }
    if (trip.batch.size() >= trip.size) return true;
    const auto target = guess ? std::optional(reached_.spots.tag_of(guess->state)) : std::nullopt;
    if (source == no_id) source = pending_.store.add_source(from.state);
    trip.batch.push_back(pending_.add(source, std::move(edge), target));
    may_look_at_ += looks_for_each_edge;
    return true;
  }

  void extend(Layer& layer, const Spot& from, const State& to, Cost cost) {
    const std::optional<Cost> g = checked_sum(from.g, cost);
    if (g && (&layer == &reached_ || reached_.spots.find(to) == no_id)) reach(layer, to, *g);
  }

  /// By the search's own h, unless that is a guide so slow that it needs batches of its own.
  Estimate<Env> estimate(const State& state) {
    return search_.is_guided() && !HasGuideBatch<Env> ? detail::guided_estimate(context_, state)
                                                      : detail::estimate_of(env_, state);
  }

  void reach(Layer& layer, const State& state, Cost g) {
    const HashTag tag = layer.spots.tag_of(state);
    Id id = layer.spots.find(state, tag);
    if (id == no_id) {
      const Estimate<Env> is = estimate(state);
      id = layer.spots.emplace(tag, state, g, is.h, is.is_goal || detail::is_infinite(is.h));
    } else if (g < layer.spots[id].g) {
      layer.spots[id].g = g;
    } else {
      return;
    }
    if (!layer.spots[id].closed) open(layer, id);
  }

  void open(Layer& layer, Id id) {
    Spot& spot = layer.spots[id];
    spot.closed = false;
    layer.open.push({priority_(spot.g, spot.h), id}, Untracked{});
  }

  SearchContext<Env>& context_;
  const Env& env_;
  const Speculation<Env>& search_;
  PendingEdges<Env>& pending_;
  PriorityOf<Env> priority_{1, true};
  Layer reached_;
  std::vector<Id> unfinished_;      ///< Spots of `reached_` to expand again, once outcomes are in.
  Id seeded_ = 0;                   ///< The search's expansions that it has taken over.
  std::ptrdiff_t may_look_at_ = 0;  ///< Edges. A state with very many leaves a debt.
  std::vector<Edge<Env>> edges_;
};

}  // namespace gepase::detail
