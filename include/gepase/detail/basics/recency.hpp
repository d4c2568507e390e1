/// @file
/// Records in the order of their last use.
#pragma once

#include <gepase/detail/basics/pool.hpp>

namespace gepase::detail {

/// A list through records that have a member `neighbours`. `records[id]` finds one.
class Recency {
 public:
  struct Neighbours {
    Id older = no_id;
    Id newer = no_id;
  };

  /// `no_id` if the list is empty.
  [[nodiscard]] Id oldest() const { return oldest_; }

  template <class Records>
  void add_newest(Records& records, Id id) {
    records[id].neighbours = {newest_, no_id};
    (newest_ == no_id ? oldest_ : records[newest_].neighbours.newer) = id;
    newest_ = id;
  }

  template <class Records>
  void remove(Records& records, Id id) {
    const auto [older, newer] = records[id].neighbours;
    (older == no_id ? oldest_ : records[older].neighbours.newer) = newer;
    (newer == no_id ? newest_ : records[newer].neighbours.older) = older;
  }

 private:
  Id oldest_ = no_id;
  Id newest_ = no_id;
};

}  // namespace gepase::detail
