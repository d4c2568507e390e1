/// @file
/// The priority queue of both searches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/basics/block.hpp>

namespace gepase::detail {

/// For `moved`, where the owner only ever takes the front.
struct Untracked {
  template <class Item>
  void operator()(const Item& /*item*/, std::uint32_t /*position*/) const {}
};

/// A 4-ary min-heap of small, trivially copyable items that have `<`. Operations that move items
/// report each new position to `moved(item, position)`, so that the owner can later update or erase
/// one in the middle.
template <class Item>
class Heap {
  static_assert(std::is_trivially_copyable_v<Item>);

 public:
  static constexpr std::size_t arity = 4;

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t size() const { return size_; }
  void clear() { size_ = 0; }
  [[nodiscard]] const Item& front() const { return *top_.as<Item>(); }
  const Item& operator[](std::size_t position) const {
    return position < top_size ? top_.as<Item>()[position] : deep(position);
  }

  /// The children of `position` are `first_child(position)` up to `children_end(position)`.
  static std::size_t first_child(std::size_t position) { return arity * position + 1; }
  [[nodiscard]] std::size_t children_end(std::size_t position) const {
    return std::min(first_child(position) + arity, size_);
  }

  template <class Moved>
  void push(const Item item, Moved moved) {
    if (size_ == capacity_) grow();
    rise(size_++, item, moved);
  }

  template <class Moved>
  void erase(std::size_t position, Moved moved) {
    if (position < --size_) replace(position, at(size_), moved);
  }

  template <class Moved>
  void replace(std::size_t position, const Item item, Moved moved) {
    if (position > 0 && item < at((position - 1) / arity)) return rise(position, item, moved);
    for (std::size_t first = first_child(position); first < size_; first = first_child(position)) {
      const Item* const children = &at(first);
      const auto lesser = [children](std::size_t a, std::size_t b) {
        return a + (b - a) * static_cast<std::size_t>(children[b] < children[a]);
      };
      std::size_t least = 0;
      if (first + arity <= size_) {
        least = lesser(lesser(0, 1), lesser(2, 3));
      } else {
        for (std::size_t child = 1; first + child < size_; ++child) least = lesser(least, child);
      }
      if (!(children[least] < item)) break;
      put(position, children[least], moved);
      position = first + least;
    }
    put(position, item, moved);
  }

  /// As `Pool::release_some`.
  bool release_some() {
    if (deep_.empty()) return false;
    deep_.pop_back();
    return true;
  }

 private:
  // The top is one array. Below it come blocks, so that growing never copies much. Neither splits
  // a group of siblings.
  static constexpr std::size_t block_size = 16384;
  static constexpr std::size_t top_size = block_size + 1;

  [[nodiscard]] const Item& deep(std::size_t position) const {
    return deep_[(position - top_size) / block_size]
        .template as<Item>()[(position - top_size) % block_size];
  }
  Item& at(std::size_t position) { return const_cast<Item&>((*this)[position]); }

  void grow() {
    if (capacity_ < top_size) {
      const std::size_t capacity = std::min(2 * capacity_ + 64, top_size);
      Block larger = Block::of<Item>(capacity);
      if (size_ > 0) std::memcpy(larger.as<Item>(), top_.as<Item>(), size_ * sizeof(Item));
      top_ = std::move(larger);
      capacity_ = capacity;
    } else {
      deep_.push_back(Block::of<Item>(block_size));
      capacity_ += block_size;
    }
  }

  template <class Moved>
  void put(std::size_t position, const Item& item, Moved moved) {
    at(position) = item;
    moved(item, static_cast<std::uint32_t>(position));
  }

  template <class Moved>
  void rise(std::size_t position, const Item& item, Moved moved) {
    while (position > 0) {
      const std::size_t parent = (position - 1) / arity;
      if (!(item < at(parent))) break;
      put(position, at(parent), moved);
      position = parent;
    }
    put(position, item, moved);
  }

  Block top_;
  std::vector<Block> deep_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace gepase::detail
