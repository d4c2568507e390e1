/// @file
/// The edges of the store: a list for each source, in which any edge is found in bounded time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <utility>

#include <gepase/detail/basics/state_table.hpp>
#include <gepase/traits.hpp>

namespace gepase::detail {

/// One number for an edge: its source in the store, and its index in that state's actions.
inline std::uint64_t edge_key(Id source, std::uint32_t action_index) {
  return std::uint64_t{action_index} << 32U | source;
}

/// The owner keeps the `first` link of each list, which is `no_id` while that is empty.
template <class Env>
class EdgeLists {
  using Cost = CostOf<Env>;

 public:
  struct Link {
    ActionOf<Env> action;
    Id next;
    Id target;  ///< `no_id` if the edge is infeasible.
    std::uint32_t action_index : 31;
    std::uint32_t used : 1;                              ///< By the source's last query.
    std::array<unsigned char, sizeof(Cost)> cost_bytes;  ///< Bytes need no padding.

    [[nodiscard]] Cost cost() const {
      Cost value;
      std::memcpy(&value, cost_bytes.data(), sizeof(Cost));
      return value;
    }
  };

  [[nodiscard]] std::size_t size() const { return links_.size(); }

  /// Null if there is no such edge.
  Link* find(Id source, Id first, std::uint32_t action_index) {
    if (action_index >= walked) {
      const Id entry = index_.find(edge_key(source, action_index));
      return entry == no_id ? nullptr : &links_[index_[entry].link];
    }
    const Id id = position_for(first, action_index);
    return id != no_id && links_[id].action_index == action_index ? &links_[id] : nullptr;
  }

  /// Adds an edge that `find` does not know, as used. If it throws, nothing has changed.
  Link& add(Id source, Id& first, std::uint32_t action_index, const ActionOf<Env>& action,
            Id target, Cost cost) {
    Id& position = position_for(first, action_index);
    Link link{action, position, target, action_index & 0x7FFFFFFFU, 1, {}};
    std::memcpy(link.cost_bytes.data(), &cost, sizeof(Cost));
    const Id id = links_.add(std::move(link));
    try {
      if (action_index >= walked) index_.insert({edge_key(source, action_index), id});
    } catch (...) {
      links_.erase(id);
      throw;
    }
    return links_[position = id];
  }

  void mark_unused(Id first) {
    for (Id id = first; id != no_id; id = links_[id].next) links_[id].used = 0;
  }

  /// Erases each edge of one list that `goes(link)`.
  template <class Goes>
  void erase_if(Id source, Id& first, Goes goes) {
    for (Id* position = &first; *position != no_id;) {
      Link& link = links_[*position];
      if (!goes(std::as_const(link))) {
        position = &link.next;
        continue;
      }
      if (link.action_index >= walked) {
        const std::uint64_t key = edge_key(source, link.action_index);
        index_.erase(index_.find(key), index_.tag_of(key));
      }
      links_.erase(std::exchange(*position, link.next));
    }
  }

  void swap(EdgeLists& other) noexcept {
    links_.swap(other.links_);
    index_.swap(other.index_);
  }

  /// As `Pool::release_some`.
  bool release_some() { return links_.release_some() || index_.release_some(); }

 private:
  /// The edges of a state's first actions are found by walking its list. An entry in the index
  /// would double their memory, and few environments have more actions than this.
  static constexpr std::uint32_t walked = 64;

  struct Entry {
    std::uint64_t key;
    Id link;
  };

  /// The walked edges come first, from the last action down, because most are added upwards.
  static std::uint32_t order_of(std::uint32_t action_index) {
    return action_index < walked ? walked - 1 - action_index : walked;
  }

  Id& position_for(Id& first, std::uint32_t action_index) {
    Id* position = &first;
    while (*position != no_id &&
           order_of(links_[*position].action_index) < order_of(action_index)) {
      position = &links_[*position].next;
    }
    return *position;
  }

  Pool<Link> links_;
  KeyedTable<Entry> index_;
};

}  // namespace gepase::detail
