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
    Id id = anchor_of(source, action_index);
    if (id == no_id || links_[id].action_index != action_index) {
      id = position_for(id == no_id ? first : links_[id].next, action_index);
    }
    return id != no_id && links_[id].action_index == action_index ? &links_[id] : nullptr;
  }

  /// Adds an edge that `find` does not know, as used. If it throws, nothing has changed.
  Link& add(Id source, Id& first, std::uint32_t action_index, const ActionOf<Env>& action,
            Id target, Cost cost) {
    const Id anchor = anchor_of(source, action_index);
    const bool is_anchor = anchor == no_id && action_index >= page_size;
    Id& position = is_anchor
                       ? skip(first, 0, page_size)
                       : position_for(anchor == no_id ? first : links_[anchor].next, action_index);
    Link link{action, position, target, action_index & 0x7FFFFFFFU, 1, {}};
    std::memcpy(link.cost_bytes.data(), &cost, sizeof(Cost));
    const Id id = links_.add(std::move(link));
    try {
      if (is_anchor) index_.insert({page_key(source, action_index), id});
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
      if (anchor_of(source, link.action_index) == *position) pass_anchor_on(source, link);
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
  /// A list keeps each page of actions together, and an edge is found by walking its page. The
  /// first page begins the list. Any other begins with an anchor, which is in the index. An entry
  /// for each edge would double the memory.
  static constexpr std::uint32_t page_size = 64;

  struct Entry {
    std::uint64_t key;
    Id link;
  };

  static std::uint64_t page_key(Id source, std::uint32_t action_index) {
    return edge_key(source, action_index / page_size);
  }

  [[nodiscard]] Id anchor_of(Id source, std::uint32_t action_index) const {
    const Id entry = action_index < page_size ? no_id : index_.find(page_key(source, action_index));
    return entry == no_id ? no_id : index_[entry].link;
  }

  void pass_anchor_on(Id source, const Link& anchor) {
    const std::uint64_t key = page_key(source, anchor.action_index);
    if (anchor.next != no_id && page_key(source, links_[anchor.next].action_index) == key) {
      index_[index_.find(key)].link = anchor.next;
    } else {
      index_.erase(index_.find(key), index_.tag_of(key));
    }
  }

  /// Passes the links whose index is at least `least`, and below `end`.
  Id& skip(Id& from, std::uint32_t least, std::uint32_t end) {
    Id* at = &from;
    while (*at != no_id && links_[*at].action_index >= least && links_[*at].action_index < end) {
      at = &links_[*at].next;
    }
    return *at;
  }

  /// After its anchor, a page goes from the last action down, because most are added upwards.
  Id& position_for(Id& page, std::uint32_t action_index) {
    return skip(page, action_index + 1, (action_index / page_size + 1) * page_size);
  }

  Pool<Link> links_;
  KeyedTable<Entry> index_;
};

}  // namespace gepase::detail
