/// @file
/// The priority queue under OPEN and BE.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <gepase/detail/basics/state_table.hpp>

namespace gepase::detail {

/// A state's place in the order of work: by f, then lower h, then age.
template <class Key>
struct Rank {
  Key f;
  Id node;
  float h;  ///< Only breaks ties, so a float will do and four ranks fit a cache line.

  friend bool operator<(const Rank& a, const Rank& b) {
    if constexpr (std::integral<Key>) {
      // Without branches, which a heap's comparisons would mispredict half the time.
      return a.f < b.f + static_cast<Key>(a.tie() < b.tie());
    } else {
      return a.f < b.f || (a.f == b.f && a.tie() < b.tie());
    }
  }

  /// Floats that are not negative order as their bit patterns do.
  [[nodiscard]] std::uint64_t tie() const {
    return std::uint64_t{std::bit_cast<std::uint32_t>(h)} << 32U | node;
  }
};

/// A 4-ary min-heap. Operations that move ranks report each new position to `moved(node,
/// position)`, so that the owner can later update or erase a rank in the middle.
template <class Key>
class Heap {
 public:
  static constexpr std::size_t arity = 4;

  [[nodiscard]] bool empty() const { return ranks_.empty(); }
  [[nodiscard]] std::size_t size() const { return ranks_.size(); }
  const Rank<Key>& operator[](std::size_t position) const { return ranks_[position]; }

  /// The children of `position` are `first_child(position)` up to `children_end(position)`.
  static std::size_t first_child(std::size_t position) { return arity * position + 1; }
  [[nodiscard]] std::size_t children_end(std::size_t position) const {
    return std::min(first_child(position) + arity, size());
  }

  template <class Moved>
  void push(Rank<Key> rank, Moved moved) {
    // Doubling would put a search that is mostly OPEN well past 100 bytes a state.
    if (size() == ranks_.capacity()) ranks_.reserve(size() + size() / 4 + 64);
    ranks_.push_back(rank);
    replace(size() - 1, rank, moved);
  }

  template <class Moved>
  void erase(std::size_t position, Moved moved) {
    const Rank<Key> last = ranks_.back();
    ranks_.pop_back();
    if (position < size()) replace(position, last, moved);
  }

  template <class Moved>
  void replace(std::size_t position, Rank<Key> rank, Moved moved) {
    const auto fill_from = [&](std::size_t source) {
      ranks_[position] = ranks_[source];
      moved(ranks_[position].node, static_cast<std::uint32_t>(position));
      position = source;
    };
    while (position > 0 && rank < ranks_[(position - 1) / arity]) fill_from((position - 1) / arity);
    while (first_child(position) < size()) {
      std::size_t least = first_child(position);
      const auto lesser = [this](std::size_t a, std::size_t b) {
        return a + (b - a) * static_cast<std::size_t>(ranks_[b] < ranks_[a]);
      };
      if (least + arity <= size()) {
        least = lesser(lesser(least, least + 1), lesser(least + 2, least + 3));
      } else {
        for (std::size_t child = least + 1; child < size(); ++child) least = lesser(least, child);
      }
      if (!(ranks_[least] < rank)) break;
      fill_from(least);
    }
    ranks_[position] = rank;
    moved(rank.node, static_cast<std::uint32_t>(position));
  }

 private:
  std::vector<Rank<Key>> ranks_;
};

}  // namespace gepase::detail
