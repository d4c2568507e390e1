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
  /// pass through: with such a hash, neighbouring states then get a run of neighbouring slots.
  static HashTag tag_of(std::uint64_t hash) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;
    const std::uint64_t bits = (hash / run_slots) * golden;
    const std::uint64_t mixed = ((bits ^ (bits >> 32U)) * golden) >> 32U;
    return static_cast<HashTag>(mixed ^ (hash % run_slots));
  }

  /// The id with this tag that `matches`, or `no_id`.
  template <class Matches>
  [[nodiscard]] Id find(HashTag tag, Matches matches) const {
    Slot& recent = recent_[tag & recent_mask_];
    if (recent.tag == tag && recent.id != no_id && matches(recent.id)) return recent.id;
    const Part& part = parts_[part_of(tag)];
    for (std::size_t at = part.home(tag);; at = part.next(at)) {
      const Slot slot = part.slots[at];
      if (slot.id == no_id) return no_id;
      if (slot.tag == tag && matches(slot.id)) return (recent = slot).id;
    }
  }

  /// Call before `insert`, which then cannot fail.
  void make_room(HashTag tag) {
    Part& part = parts_[part_of(tag)];
    if (part.size * 10 >= part.mask * 7) grow(part);
  }

  /// Returns whether another id has this tag.
  bool insert(HashTag tag, Id id) {
    return parts_[part_of(tag)].place(recent_[tag & recent_mask_] = {tag, id});
  }

  /// Does nothing if the id is not there.
  void erase(HashTag tag, Id id) {
    Part& part = parts_[part_of(tag)];
    std::size_t hole = part.home(tag);
    for (; part.slots[hole].id != id; hole = part.next(hole)) {
      if (part.slots[hole].id == no_id) return;
    }
    // Moves back each later slot that could not be found across the hole.
    for (std::size_t at = part.next(hole); part.slots[at].id != no_id; at = part.next(at)) {
      if (part.strides(part.home(part.slots[at].tag), at) >= part.strides(hole, at)) {
        part.slots[std::exchange(hole, at)] = part.slots[at];
      }
    }
    part.slots[hole] = {};
    --part.size;
    recent_[tag & recent_mask_] = {};
  }

  /// As `Pool::release_some`. No part was paid for as a `Block`, so the small ones go together.
  bool release_some() {
    if (parts_.size() <= 1) return false;
    for (std::size_t freed = 0; parts_.size() > 1 && freed < many_recent; parts_.pop_back()) {
      freed += parts_.back().slots.size();
    }
    return true;
  }

 private:
  static constexpr std::size_t run_slots = 64;
  // Neighbours fill whole runs, so a probe that finds its slot taken tries the next run. An odd
  // stride reaches every slot in the end.
  static constexpr std::uint32_t stride = run_slots + 1;
  static constexpr std::uint32_t inverse_of_stride = 0xC0FC0FC1U;
  static_assert(stride * inverse_of_stride == 1);
  static constexpr std::size_t many_parts = 64;
  static constexpr std::size_t many_recent = 16384;
  static constexpr unsigned first_bits = 8;
  static constexpr unsigned bits_before_split = 14;

  struct Slot {
    HashTag tag = 0;
    Id id = no_id;
  };

  struct Part {
    explicit Part(unsigned bits = first_bits)
        : slots(std::size_t{1} << bits), mask(slots.size() - 1), shift(32 - bits) {}

    /// The high bits choose the run, so growing reads and writes memory in order.
    [[nodiscard]] std::size_t home(HashTag tag) const {
      return (tag >> shift) / run_slots * run_slots + tag % run_slots;
    }
    [[nodiscard]] std::size_t next(std::size_t at) const { return (at + stride) & mask; }
    [[nodiscard]] std::size_t strides(std::size_t from, std::size_t to) const {
      return (to - from) * inverse_of_stride & mask;
    }

    bool place(Slot slot) {
      bool met_tag = false;
      std::size_t at = home(slot.tag);
      for (; slots[at].id != no_id; at = next(at)) met_tag |= slots[at].tag == slot.tag;
      slots[at] = slot;
      ++size;
      return met_tag;
    }

    std::vector<Slot> slots;
    std::size_t mask;
    std::size_t size = 0;
    unsigned shift;
  };

  [[nodiscard]] std::size_t part_of(HashTag tag) const { return tag / run_slots & part_mask_; }

  [[gnu::noinline]] void grow(Part& part) {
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
    larger.recent_.resize(many_recent);
    larger.recent_mask_ = many_recent - 1;
    for (const Slot slot : parts_[0].slots) {
      if (slot.id == no_id) continue;
      larger.make_room(slot.tag);
      larger.insert(slot.tag, slot.id);
    }
    *this = std::move(larger);
  }

  std::vector<Part> parts_ = std::vector<Part>(1);
  std::size_t part_mask_ = 0;
  /// The slots used last. A search mostly meets states that it met a moment ago, and this keeps
  /// those look-ups in the CPU's cache when the index has long outgrown it.
  mutable std::vector<Slot> recent_ = std::vector<Slot>(1);
  std::size_t recent_mask_ = 0;
};

}  // namespace gepase::detail
