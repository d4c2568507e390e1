/// @file
/// Storage for states, found by id or by value.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>

#include <gepase/detail/basics/hash_index.hpp>
#include <gepase/detail/basics/pool.hpp>

namespace gepase::detail {

/// Records that are found by one member, by default `state`. As in a `Pool`, a record never moves
/// and ids count up from 0.
template <class Record, class Hash, class Equal, auto member = &Record::state>
class StateTable {
 public:
  using State = std::remove_cvref_t<decltype(std::declval<Record>().*member)>;

  /// The most records that 32-bit ids and tags can serve.
  static constexpr std::size_t capacity = (std::size_t{1} << 31U) - 1;

  [[nodiscard]] std::size_t size() const { return records_.size(); }
  Record& operator[](Id id) { return records_[id]; }
  const Record& operator[](Id id) const { return records_[id]; }

  [[nodiscard]] HashTag tag_of(const State& state) const {
    return HashIndex::tag_of(static_cast<std::size_t>(hash_(state)));
  }

  /// The record of an equal state, or `no_id`.
  [[nodiscard]] Id find(const State& state) const { return find(state, tag_of(state)); }
  [[nodiscard]] Id find(const State& state, HashTag tag) const {
    return index_.find(tag, [&](Id id) { return equal_(records_[id].*member, state); });
  }

  /// The record under this tag whose id `matches`, or `no_id`.
  template <class Matches>
  [[nodiscard]] Id find_if(HashTag tag, Matches matches) const {
    return index_.find(tag, matches);
  }

  /// Adds a record whose state `find` does not know.
  Id insert(Record&& record) { return emplace(tag_of(record.*member), std::move(record)); }

  /// Likewise, given the state's tag and the record's members. If it throws, nothing is added.
  template <class... Members>
  Id emplace(HashTag tag, Members&&... members) {
    index_.make_room(tag);
    const Id id = records_.add(std::forward<Members>(members)...);
    if (index_.insert(tag, id)) [[unlikely]] {
      unindex_if_unfindable(id, tag);
    }
    return id;
  }

  /// Adds a record that `find` will not see, and that cannot be erased.
  Id append_unindexed(Record&& record) { return records_.add(std::move(record)); }

  /// `tag` is the one that the record was added with.
  void erase(Id id, HashTag tag) {
    index_.erase(tag, id);
    records_.erase(id);
  }

  /// Moves a record to where only `find_if` with the tag `to` sees it.
  void retag(Id id, HashTag from, HashTag to) {
    index_.make_room(to);
    index_.erase(from, id);
    index_.insert(to, id);
  }

  void swap(StateTable& other) noexcept {
    records_.swap(other.records_);
    std::swap(index_, other.index_);
  }

  /// As `Pool::release_some`.
  bool release_some() { return records_.release_some() || index_.release_some(); }

 private:
  /// A state that does not equal itself, as one with a NaN, is never found, and so is added again
  /// at each visit. In the index, each look-up would have to pass all those copies.
  [[gnu::noinline]] void unindex_if_unfindable(Id id, HashTag tag) {
    try {
      const State& state = records_[id].*member;
      if (!equal_(state, state)) index_.erase(tag, id);
    } catch (...) {
      erase(id, tag);
      throw;
    }
  }

  Pool<Record> records_;
  HashIndex index_;
  Hash hash_{};
  Equal equal_{};
};

/// Records that are found by a 64-bit member `key`.
template <class Record>
using KeyedTable = StateTable<Record, std::hash<std::uint64_t>, std::equal_to<>, &Record::key>;

}  // namespace gepase::detail
