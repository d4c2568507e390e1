/// @file
/// The states of the store: each distinct one once, for as long as something refers to it.
#pragma once

#include <cstddef>
#include <cstdint>

#include <gepase/detail/basics/recency.hpp>
#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/identity.hpp>

namespace gepase::detail {

/// States are told apart exactly. Under a coarse `Equal`, a later search may enter a bin at another
/// state, whose edges lead elsewhere. The old ones would give a path that does not replay.
///
/// So one bin may gather any number of states with one hash. Only a few of them stay under that
/// hash, or each look-up would compare them all. The others are found by their fingerprint, and not
/// at all if their type has none. `Identical` or `==` may ignore bytes that the fingerprint reads,
/// so the sources of the running query are never set aside: none of its edges is evaluated twice.
template <class Env>
class StoredStates {
  using State = StateOf<Env>;

 public:
  struct Record {
    State state;
    HashTag tag;  ///< What the index has it under.
    std::uint32_t references = 0;
    std::uint32_t query = 0;  ///< The last in which it was the source of an edge.
    Id first_edge = no_id;
    Recency::Neighbours neighbours{};
  };

  Record& operator[](Id id) { return table_[id]; }
  const Record& operator[](Id id) const { return table_[id]; }

  /// The state's id, or `no_id`.
  [[nodiscard]] Id find(const State& state) const {
    return find(state, table_.tag_of(state), [](Id /*other*/) {});
  }

  /// The state's id. A new one has no reference yet. The sources of `query` stay within reach.
  Id intern(const State& state, std::uint32_t query) {
    const HashTag tag = table_.tag_of(state);
    std::size_t in_bin = 0;
    Id stalest = no_id;
    const Id id = find(state, tag, [&](Id other) {
      ++in_bin;
      if (stalest == no_id || table_[other].query < table_[stalest].query) stalest = other;
    });
    if (id != no_id) return id;
    if (in_bin >= most_in_bin && table_[stalest].query != query) set_aside(stalest);
    return table_.emplace(tag, state, tag);
  }

  void hold(Id id) { ++table_[id].references; }

  void release(Id id) {
    if (--table_[id].references == 0) table_.erase(id, table_[id].tag);
  }

  void swap(StoredStates& other) noexcept { table_.swap(other.table_); }

  /// As `Pool::release_some`.
  bool release_some() { return table_.release_some(); }

 private:
  /// About as many ways into a bin as one search finds. Comparing that many costs less than a
  /// miss of the CPU's cache.
  static constexpr std::size_t most_in_bin = 8;

  /// Shows `passed` the other states of the bin that it meets.
  template <class Passed>
  [[nodiscard]] Id find(const State& state, HashTag tag, Passed passed) const {
    const Id id = table_.find_if(tag, [&](Id other) {
      if (!EqualOf<Env>{}(table_[other].state, state)) return false;
      if (detail::identity_of<Env>(table_[other].state, state) != Identity::different) return true;
      passed(other);
      return false;
    });
    if constexpr (Fingerprinted<Env>) {
      if (id == no_id && has_set_aside_) {
        return table_.find_if(aside_tag(tag, detail::fingerprint(state)), [&](Id other) {
          return detail::is_identical<Env>(table_[other].state, state);
        });
      }
    }
    return id;
  }

  static HashTag aside_tag(HashTag tag, std::uint64_t detail) {
    return HashIndex::tag_of(hash_step(tag, detail));
  }

  void set_aside(Id id) {
    Record& record = table_[id];
    std::uint64_t own = id;
    if constexpr (Fingerprinted<Env>) own = detail::fingerprint(record.state);
    const HashTag tag = aside_tag(record.tag, own);
    table_.retag(id, record.tag, tag);
    record.tag = tag;
    has_set_aside_ = true;
  }

  StateTable<Record, HashOf<Env>, EqualOf<Env>> table_;
  bool has_set_aside_ = false;
};

}  // namespace gepase::detail
