/// @file
/// The edges that have gone to a worker and have no outcome.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>

#include <gepase/detail/graph/edge_store.hpp>
#include <gepase/detail/speculative/guesser.hpp>

namespace gepase::detail {

inline constexpr std::size_t no_step = std::numeric_limits<std::size_t>::max();

/// An evaluation that is running, or that threw. Workers read `from` and `edge` without the lock.
template <class Env>
struct PendingEdge {
  std::uint64_t key;  ///< From `edge_key`.
  Id source;          ///< In the store.
  const StateOf<Env>* from;
  Edge<Env> edge;
  std::optional<HashTag> target;  ///< Of the predicted state.
  std::size_t step = no_step;     ///< The one that waits for it, unless that has been undone.
  std::optional<Guesser::Clues> clues = std::nullopt;  ///< Behind the last guess at it.
  std::exception_ptr error = nullptr;
};

/// Lasts for a whole query, so that an edge that threw in one round is not evaluated in the next.
template <class Env>
class PendingEdges {
 public:
  explicit PendingEdges(EdgeStore<Env>& outcomes) : store(outcomes) {}

  PendingEdge<Env>& operator[](Id id) { return table_[id]; }

  [[nodiscard]] Id find(Id source, std::uint32_t action_index) const {
    return source == no_id || table_.size() == 0 ? no_id
                                                 : table_.find(edge_key(source, action_index));
  }

  Id add(Id source, Edge<Env>&& edge, std::optional<HashTag> target) {
    const std::uint64_t found_by = edge_key(source, edge.index);
    return table_.emplace(table_.tag_of(found_by), found_by, source,
                          std::addressof(store.state(source)), std::move(edge), target);
  }

  void erase(Id id) { table_.erase(id, table_.tag_of(table_[id].key)); }

  /// As `Pool::release_some`.
  bool release_some() { return table_.release_some(); }

  EdgeStore<Env>& store;

 private:
  KeyedTable<PendingEdge<Env>> table_;
};

}  // namespace gepase::detail
