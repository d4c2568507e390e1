/// @file
/// The states of a query, each stored once, with what the environment has said of it.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include <gepase/detail/basics/tuning.hpp>
#include <gepase/detail/graph/held_errors.hpp>
#include <gepase/detail/graph/node.hpp>

namespace gepase::detail {

/// The driver's clock, in seconds from any origin.
using ReadSeconds = double (*)();

/// Once it has said yes, a step is left half done, and the search is good only for its result.
struct Abort {
  std::function<bool()> is_due{};  ///< May be empty.
  bool has_come = false;

  /// Ask between calls into the environment.
  bool poll() { return is_due && (has_come = is_due()); }
};

template <class Env>
struct Vertex {
  StateOf<Env> state;  ///< Workers read it while the search goes on.
  Id bin = no_id;      ///< The first vertex that is `Equal` to it.
  Id first_edge = 0;
  Id edge_count = 0;
  std::uint8_t known = 0;   ///< A bit for each `Fact`.
  std::uint8_t failed = 0;  ///< Likewise.
  bool is_goal = false;
  std::uint8_t history = 0;  ///< The `Guesser`'s.
  CostOf<Env> h = 0;
  [[no_unique_address]] GuidedCost<Env> guide = CostOf<Env>{0};

  static std::uint8_t bit(Fact fact) {
    return static_cast<std::uint8_t>(1U << static_cast<unsigned>(fact));
  }
  [[nodiscard]] bool has(Fact fact) const { return (known & bit(fact)) != 0; }
  [[nodiscard]] bool has_failed(Fact fact) const { return (failed & bit(fact)) != 0; }

  [[nodiscard]] Estimate<Env> estimate() const { return {h, is_goal, guide}; }
};

/// Asks the environment for each fact of a state at most once, and only when it is wanted.
template <class Env>
class Vertices {
  using State = StateOf<Env>;
  using Cost = CostOf<Env>;

 public:
  Vertices(const Env& env, Abort& abort, ReadSeconds now) : env_(env), abort_(abort), now_(now) {}

  Vertex<Env>& operator[](Id id) { return table_[id]; }
  const Vertex<Env>& operator[](Id id) const { return table_[id]; }

  /// The id of the very same state, which is added if it is new. An `Opaque` state always is.
  template <class Given>
  Id intern(Given&& state) {
    const HashTag tag = table_.tag_of(state);
    const Id bin = table_.find(state, tag);
    if (bin == no_id) {
      const auto id = static_cast<Id>(table_.size());
      return table_.emplace(tag, std::forward<Given>(state), id);
    }
    return is_same(bin, state) ? bin : intern_in(bin, std::forward<Given>(state));
  }

  /// In a crowded bin, `intern` may give one state several ids. This is the one with its edges.
  Id lister_of(Id id) { return (table_[id].known & unindexed) == 0 ? id : twin_of(id, true); }

  /// An earlier vertex of the same state or, if states are `Opaque`, of the same bin. If there is
  /// none it returns `id`, which later calls find if it `enrols`.
  Id twin_of(Id id, bool enrols) {
    const Vertex<Env>& vertex = table_[id];
    const HashTag tag = tag_in(vertex.bin, vertex.state);
    const Id twin = beside_.find(tag, [&](Id other) {
      return table_[other].bin == vertex.bin && (Opaque<Env> || is_same(other, vertex.state));
    });
    if (twin != no_id) return twin;
    if (!enrols) return id;
    beside_.make_room(tag);
    beside_.insert(tag, id);
    return id;
  }

  /// For a state that may be unreachable: an error is held back. Returns false if there is one, or
  /// if the query was aborted.
  bool learn(Id id, Fact fact) { return table_[id].has(fact) || learn_now(id, fact); }

  /// For a state that has been reached: an error is thrown, even one that was held back. Returns
  /// false if the query was aborted.
  bool require(Id id, Fact fact) {
    if (table_[id].has(fact)) return true;
    if (table_[id].has_failed(fact)) errors.raise(id, fact);
    if (abort_.has_come) return false;
    if (HasGuideBatch<Env> && fact == Fact::guide) {
      if (!learn_now(id, fact)) errors.raise(id, fact);
    } else {
      ask(table_[id], fact);
      abort_.poll();
    }
    return true;
  }

  void fail(Id id, Fact fact, const std::exception_ptr& error) {
    errors.add(id, fact, error);
    table_[id].failed |= Vertex<Env>::bit(fact);
  }

  /// Puts a state into the next call of `guide_heuristic_batch`, unless it has been in one.
  void request_guide(Id id) {
    if ((table_[id].known & requested) != 0) return;
    requested_.push_back(id);
    table_[id].known |= requested;
  }

  /// Even if the query was aborted.
  Cost guide_at(Id id) requires HasGuide<Env> {
    const bool was_aborted = std::exchange(abort_.has_come, false);
    require(id, Fact::guide);
    abort_.has_come = abort_.has_come || was_aborted;
    return table_[id].guide;
  }

  /// For the paper's search, which keeps its own states.
  Cost guide_of(const State& state) requires HasGuide<Env> {
    if constexpr (HasGuideBatch<Env>) {
      const Id bin = Opaque<Env> ? table_.find(state, table_.tag_of(state)) : no_id;
      return guide_at(bin != no_id ? bin : intern(state));
    } else {
      return ask_guide(state);
    }
  }

  void report(Stats& stats) const {
    stats.guide_batches = HasGuideBatch<Env> ? guide_calls_ : 0;
    stats.guide_time = std::chrono::duration<double>(guide_seconds_);
  }

  /// As `Pool::release_some`.
  bool release_some() {
    return table_.release_some() || beside_.release_some() || errors.release_some();
  }

  HeldErrors errors;

 private:
  static constexpr std::uint8_t requested = 0x80, unindexed = 0x40;  ///< In `Vertex::known`.

  [[nodiscard]] bool is_same(Id id, const State& state) const {
    return !Opaque<Env> && detail::identity_of<Env>(table_[id].state, state) == Identity::same;
  }

  /// A bin may gather any number of states. They are found by their bytes where those decide, and
  /// otherwise by comparing them.
  template <class Given>
  [[gnu::noinline]] Id intern_in(Id bin, Given&& state) {
    if (Opaque<Env>) return table_.append_unindexed({std::forward<Given>(state), bin});
    const HashTag tag = tag_in(bin, state);
    std::size_t compared = 0;
    Id id = beside_.find(tag, [&](Id other) {
      return table_[other].bin == bin && (++compared, is_same(other, state));
    });
    if (id != no_id) return id;
    beside_.make_room(tag);
    id = table_.append_unindexed({std::forward<Given>(state), bin});
    if (compared < tuning::states_compared_in_a_bin) return beside_.insert(tag, id), id;
    table_[id].known |= unindexed;
    return id;
  }

  static HashTag tag_in(Id bin, [[maybe_unused]] const State& state) {
    std::uint64_t detail = 0;
    if constexpr (Fingerprinted<Env> && !HasIdentical<Env>) detail = detail::fingerprint(state);
    return HashIndex::tag_of(hash_step(bin, detail));
  }

  [[gnu::noinline]] bool learn_now(Id id, Fact fact) {
    if (table_[id].has_failed(fact) || abort_.has_come) return false;
    if constexpr (HasGuideBatch<Env>) {
      if (fact == Fact::guide) return ask_guides(id);
    }
    if (const auto error = detail::error_on_prediction([&] { ask(table_[id], fact); })) {
      fail(id, fact, error);
    }
    abort_.poll();
    return table_[id].has(fact);
  }

  void ask(Vertex<Env>& vertex, Fact fact) {
    const State& state = vertex.state;
    if (fact == Fact::is_goal) {
      vertex.is_goal = static_cast<bool>(env_.is_goal(state));
      if (vertex.is_goal && declares_consistent_heuristic<Env>()) {
        vertex.known |= Vertex<Env>::bit(Fact::heuristic);  // It is 0.
      }
    } else if (fact == Fact::heuristic) {
      vertex.h = detail::heuristic(env_, state);
    } else if constexpr (HasGuide<Env> && !HasGuideBatch<Env>) {
      vertex.guide = ask_guide(state);
    }
    vertex.known |= Vertex<Env>::bit(fact);
  }

  Cost ask_guide(const State& state) {
    // Reading the clock may take longer than a quick guide, so a sample stands for the rest.
    constexpr std::size_t period = 31;
    const bool is_early = ++guide_calls_ <= period;
    const bool is_timed = is_early || guide_calls_ % period == 0;
    const double began = is_timed ? now_() : 0;
    const auto value = env_.guide_heuristic(state);
    if (is_timed) guide_seconds_ += (now_() - began) * (is_early ? 1.0 : double{period});
    return checked_guide<Cost>(value, "the guide");
  }

  /// An exception from the call belongs to no one state, so it is not held back.
  bool ask_guides(Id wanted) {
    request_guide(wanted);
    const std::vector<Id> ids = std::exchange(requested_, {});
    std::vector<State> states;
    states.reserve(ids.size());
    for (const Id id : ids) states.push_back(table_[id].state);
    std::vector<double> values(ids.size());
    ++guide_calls_;
    const double began = now_();
    env_.guide_heuristic_batch(std::span<const State>(states), std::span<double>(values));
    guide_seconds_ += now_() - began;
    for (std::size_t at = 0; at < ids.size(); ++at) {
      try {
        table_[ids[at]].guide = checked_guide<Cost>(values[at], "the guide");
        table_[ids[at]].known |= Vertex<Env>::bit(Fact::guide);
      } catch (...) {
        fail(ids[at], Fact::guide, hold_back());
      }
    }
    abort_.poll();
    return table_[wanted].has(Fact::guide);
  }

  const Env& env_;
  Abort& abort_;
  ReadSeconds now_;
  StateTable<Vertex<Env>, HashOf<Env>, EqualOf<Env>> table_;  ///< It finds the first of each bin.
  HashIndex beside_;                                          ///< It finds the others.
  std::vector<Id> requested_;
  std::size_t guide_calls_ = 0;
  double guide_seconds_ = 0;
};

}  // namespace gepase::detail
