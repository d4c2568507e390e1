/// @file
/// Numbered storage that grows and shrinks in small steps.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/basics/block.hpp>

namespace gepase::detail {

using Id = std::uint32_t;
inline constexpr Id no_id = std::numeric_limits<Id>::max();

/// Items found by id. An item never moves, so a worker can read one outside the lock while the pool
/// grows. Ids count up from 0, and the one that was erased last is given out first.
template <class T>
class Pool {
 public:
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    while (!chunks_.empty()) drop_chunk();
  }

  void swap(Pool& other) noexcept {
    chunks_.swap(other.chunks_);
    std::swap(size_, other.size_);
    std::swap(free_, other.free_);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  T& operator[](Id id) { return slot(id).item; }
  const T& operator[](Id id) const { return slot(id).item; }

  /// Constructs `T{members...}`.
  template <class... Members>
  Id add(Members&&... members) {
    const bool reuses = free_ != no_id;
    if (!reuses && size_ == chunks_.size() * chunk_size) grow();
    const Id id = reuses ? free_ : static_cast<Id>(size_);
    // The item overwrites the link, even if its constructor then throws.
    const Id next = reuses ? slot(id).next_free : no_id;
    try {
      ::new (static_cast<void*>(std::addressof(slot(id).item)))
          T{std::forward<Members>(members)...};
    } catch (...) {
      slot(id).next_free = next;
      throw;
    }
    free_ = next;
    mark(id);
    ++size_;
    return id;
  }

  /// Keeps the memory.
  void clear() requires std::is_trivially_destructible_v<T> {
    size_ = 0;
    free_ = no_id;
  }

  void erase(Id id) {
    std::destroy_at(std::addressof(slot(id).item));
    mark(id);
    slot(id).next_free = std::exchange(free_, id);
    --size_;
  }

  /// Frees a little, and returns false if only a little is left. After this a container is good
  /// for nothing but more of the same, and its destructor. That is how a query that is out of time
  /// can stop in the middle of freeing its memory.
  bool release_some() {
    if (chunks_.size() <= 1) return false;
    drop_chunk();
    return true;
  }

 private:
  // Small, so that a short query does not make the allocator fetch pages and give them back.
  static constexpr std::size_t chunk_size =
      std::bit_floor(std::clamp<std::size_t>(8192 / sizeof(T), 1, 1024));
  static constexpr bool destroys = !std::is_trivially_destructible_v<T>;

  union Slot {
    Slot() {}
    ~Slot() {}
    T item;
    Id next_free;
  };

  struct Chunk {
    Chunk() = default;
    Chunk(const Chunk&) = delete;
    Chunk& operator=(const Chunk&) = delete;
    ~Chunk() {
      for (std::size_t at = chunk_size; destroys && at-- > 0;) {
        if ((live[at / 64] >> (at % 64) & 1U) != 0) std::destroy_at(std::addressof(slots[at].item));
      }
    }

    Slot slots[chunk_size];
    std::uint64_t live[destroys ? (chunk_size + 63) / 64 : 1] = {};
  };

  [[nodiscard]] Slot& slot(Id id) const {
    return chunks_[id / chunk_size].template as<Chunk>()->slots[id % chunk_size];
  }

  /// Flips the bit that tells the destructor whether there is an item.
  void mark(Id id) {
    if constexpr (destroys) {
      const std::size_t at = id % chunk_size;
      chunks_[id / chunk_size].template as<Chunk>()->live[at / 64] ^= std::uint64_t{1} << (at % 64);
    }
  }

  void grow() {
    if (size_ + chunk_size > no_id) throw std::bad_alloc();
    chunks_.push_back(Block::of<Chunk>(1));
    ::new (chunks_.back().template as<void>()) Chunk;
  }

  void drop_chunk() {
    chunks_.back().template as<Chunk>()->~Chunk();
    chunks_.pop_back();
  }

  std::vector<Block> chunks_;
  std::size_t size_ = 0;
  Id free_ = no_id;
};

}  // namespace gepase::detail
