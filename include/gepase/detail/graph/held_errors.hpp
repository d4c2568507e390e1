/// @file
/// Errors from user code on states and edges that may turn out to be unreachable.
#pragma once

#include <cstdint>
#include <exception>

#include <gepase/detail/basics/state_table.hpp>

namespace gepase::detail {

/// What user code says of a state or, for the last, of an edge.
enum class Fact : std::uint8_t { is_goal, heuristic, guide, edges, outcome };

/// An error stays beside its id. The search throws it when it takes that id.
class HeldErrors {
 public:
  void add(Id id, Fact fact, const std::exception_ptr& error) {
    table_.insert({key_of(id, fact), error});
  }

  [[noreturn]] void raise(Id id, Fact fact) const {
    std::rethrow_exception(table_[table_.find(key_of(id, fact))].error);
  }

  /// As `Pool::release_some`.
  bool release_some() { return table_.release_some(); }

 private:
  struct Record {
    std::uint64_t key;
    std::exception_ptr error;
  };

  static std::uint64_t key_of(Id id, Fact fact) {
    return std::uint64_t{static_cast<std::uint8_t>(fact)} << 32U | id;
  }

  KeyedTable<Record> table_;
};

}  // namespace gepase::detail
