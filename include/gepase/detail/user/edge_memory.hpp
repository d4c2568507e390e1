/// @file
/// The outcomes of edges, kept from one round of an anytime search to the next.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// In place of `EdgeMemory`, for a search of one round.
struct NoMemory {
  static constexpr bool remembers = false;
};

template <class Env>
class EdgeMemory {
  using State = StateOf<Env>;
  using Outcome = std::optional<SuccessorOf<Env>>;

 public:
  static constexpr bool remembers = true;

  /// Null if the edge has not been evaluated. Valid until the next `remember`.
  [[nodiscard]] const Outcome* recall(const State& source, const Edge<Env>& edge) const {
    const Id id = sources_.find(source);
    if (id == no_id) return nullptr;
    const auto& outcomes = sources_[id].outcomes;
    return edge.index < outcomes.size() && outcomes[edge.index] ? &*outcomes[edge.index] : nullptr;
  }

  void remember(const State& source, const Edge<Env>& edge, const Outcome& outcome) {
    Id id = sources_.find(source);
    if (id == no_id) id = sources_.insert({source, {}});
    auto& outcomes = sources_[id].outcomes;
    if (outcomes.size() <= edge.index) outcomes.resize(edge.index + std::size_t{1});
    outcomes[edge.index].emplace(outcome);
  }

 private:
  struct Source {
    State state;
    std::vector<std::optional<Outcome>> outcomes;  ///< By the action's index.
  };

  /// Under a coarse `Equal`, a later round may enter a bin at another state. That state's edges
  /// lead elsewhere, and reusing the old ones would give a path that does not replay.
  StateTable<Source, HashOf<Env>, Identical<Env>> sources_;
};

}  // namespace gepase::detail
