/// @file
/// For each state, how many edges into it a guided search has seen fail.
#pragma once

#include <cstddef>
#include <cstdint>

#include <gepase/detail/basics/log.hpp>
#include <gepase/detail/basics/state_table.hpp>
#include <gepase/detail/user/calls.hpp>

namespace gepase::detail {

/// The states are only predicted. One on which `Equal` fails is not counted.
template <class Env>
class FailureCounts {
 public:
  [[nodiscard]] std::uint32_t of(const StateOf<Env>& state, HashTag tag) const {
    Id id = no_id;
    detail::succeeds_on_prediction([&] { id = table_.find(state, tag); });
    return id == no_id ? 0 : table_[id].count;
  }

  void add(const StateOf<Env>& state, HashTag tag) {
    Id id = no_id;
    detail::succeeds_on_prediction([&] {
      id = table_.find(state, tag);
      if (id == no_id) id = table_.emplace(tag, state, 0U);
    });
    if (id != no_id) ++table_[journal_.push_back(id)].count;
  }

  /// These three are as those of `EdgeQueues`.
  [[nodiscard]] std::size_t mark() const { return journal_.end(); }

  void rewind(std::size_t mark) {
    for (; journal_.end() > mark; journal_.pop_back()) --table_[journal_.back()].count;
  }

  void settle(std::size_t mark) {
    while (journal_.first() < mark) journal_.pop_front();
  }

  /// As `Pool::release_some`.
  bool release_some() { return table_.release_some(); }

 private:
  struct Record {
    StateOf<Env> state;
    std::uint32_t count;
  };

  StateTable<Record, HashOf<Env>, EqualOf<Env>> table_;
  Log<Id> journal_;
};

}  // namespace gepase::detail
