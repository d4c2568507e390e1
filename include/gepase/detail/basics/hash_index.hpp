/// @file
/// From hashes to ids, without knowing what was hashed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <gepase/detail/basics/pool.hpp>

namespace gepase::detail {

/// What the index keeps of a hash. It spares most comparisons of states, and lets the index grow
/// without reading any.
using HashTag = std::uint32_t;

/// Open addressing. A large index is split into parts that grow one at a time, so that no insertion
/// takes long enough to miss a deadline.
class HashIndex {
 public:
  /// Mixes well, because std::hash of an integer is usually the integer itself. The lowest bits
  /// pass through: with such a hash, neighbouring states then share a cache line.
  static HashTag tag_of(std::uint64_t hash) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;
    const std::uint64_t bits = (hash / line_slots) * golden;
    const std::uint64_t mixed = ((bits ^ (bits >> 32U)) * golden) >> 32U;
    return static_cast<HashTag>(mixed ^ (hash % line_slots));
  }

  /// The id with this tag that `matches`, or `no_id`.
  template <class Matches>
  [[nodiscard]] Id find(HashTag tag, Matches matches) const {
    const Part& part = parts_[part_of(tag)];
    for (std::size_t at = part.home(tag);; at = part.next(at)) {
      const Slot slot = part.slots[at];
      if (slot.id == no_id || (slot.tag == tag && matches(slot.id))) return slot.id;
    }
  }

  /// Call before `insert`, which then cannot fail.
  void make_room(HashTag tag) {
    Part& part = parts_[part_of(tag)];
    if (part.size * 10 >= part.mask * 7) grow(part);
  }

  void insert(HashTag tag, Id id) { parts_[part_of(tag)].place({tag, id}); }

  void erase(HashTag tag, Id id) {
    Part& part = parts_[part_of(tag)];
    std::size_t hole = part.home(tag);
    while (part.slots[hole].id != id) hole = part.next(hole);
    // Moves back each later slot that could not be found across the hole.
    for (std::size_t at = part.next(hole); part.slots[at].id != no_id; at = part.next(at)) {
      if (((at - part.home(part.slots[at].tag)) & part.mask) >= ((at - hole) & part.mask)) {
        part.slots[std::exchange(hole, at)] = part.slots[at];
      }
    }
    part.slots[hole] = {};
    --part.size;
  }

  /// As `Pool::release_some`.
  bool release_some() {
    if (parts_.size() <= 1) return false;
    parts_.pop_back();
    return true;
  }

 private:
  static constexpr std::size_t line_slots = 8;
  static constexpr std::size_t many_parts = 64;
  static constexpr unsigned first_bits = 8;
  static constexpr unsigned bits_before_split = 14;

  struct Slot {
    HashTag tag = 0;
    Id id = no_id;
  };

  struct Part {
    explicit Part(unsigned bits = first_bits)
        : slots(std::size_t{1} << bits), mask(slots.size() - 1), shift(32 - bits) {}

    /// The high bits choose the line, so growing reads and writes memory in order.
    [[nodiscard]] std::size_t home(HashTag tag) const {
      return (tag >> shift) / line_slots * line_slots + tag % line_slots;
    }
    [[nodiscard]] std::size_t next(std::size_t at) const { return (at + 1) & mask; }

    void place(Slot slot) {
      std::size_t at = home(slot.tag);
      while (slots[at].id != no_id) at = next(at);
      slots[at] = slot;
      ++size;
    }

    std::vector<Slot> slots;
    std::size_t mask;
    std::size_t size = 0;
    unsigned shift;
  };

  [[nodiscard]] std::size_t part_of(HashTag tag) const { return tag / line_slots & part_mask_; }

  void grow(Part& part) {
    const unsigned bits = 32 - part.shift;
    if (part_mask_ == 0 && bits == bits_before_split) return split();
    Part larger(bits + 1);
    for (const Slot slot : part.slots) {
      if (slot.id != no_id) larger.place(slot);
    }
    part = std::move(larger);
  }

  void split() {
    HashIndex larger;
    larger.parts_.resize(many_parts);
    larger.part_mask_ = many_parts - 1;
    for (const Slot slot : parts_[0].slots) {
      if (slot.id == no_id) continue;
      larger.make_room(slot.tag);
      larger.insert(slot.tag, slot.id);
    }
    *this = std::move(larger);
  }

  std::vector<Part> parts_ = std::vector<Part>(1);
  std::size_t part_mask_ = 0;
};

}  // namespace gepase::detail
