/// @file
/// Storage for states, and the hash index over it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace gepase::detail {

/// Numbers a table's records in order of arrival.
using Id = std::uint32_t;
inline constexpr Id no_id = std::numeric_limits<Id>::max();

/// Records with a member `state`, found by id or by state. A record never moves, so a worker can
/// read an expanded state outside the lock while the table grows.
template <class Record, class Hash, class Equal>
class StateTable {
 public:
  using State = decltype(Record::state);

  /// The most records that 32-bit ids and tags can serve.
  static constexpr std::size_t capacity = std::size_t{1} << 31U;

  [[nodiscard]] std::size_t size() const { return size_; }
  Record& operator[](Id id) { return chunks_[id / chunk_size][id % chunk_size]; }
  const Record& operator[](Id id) const { return chunks_[id / chunk_size][id % chunk_size]; }

  /// The record of an equal state, or `no_id`.
  [[nodiscard]] Id find(const State& state) const {
    const std::uint32_t tag = tag_of(state);
    const auto matches = [&](Slot slot) {
      return slot.tag == tag && slot.id != no_id && equal_((*this)[slot.id].state, state);
    };
    Slot& recent = recent_[tag & recent_mask_];
    if (matches(recent)) return recent.id;
    for (std::size_t at = home(tag); slots_[at].id != no_id; at = (at + 1) & mask_) {
      if (matches(slots_[at])) return (recent = slots_[at]).id;
    }
    return no_id;
  }

  /// Adds a record whose state `find` does not know.
  Id insert(Record&& record) {
    if (size_ * 10 >= slots_.size() * 7) grow();
    const std::uint32_t tag = tag_of(record.state);
    const Id id = append_unindexed(std::move(record));
    place(recent_[tag & recent_mask_] = {tag, id});
    return id;
  }

  /// Adds a record that `find` will not see.
  Id append_unindexed(Record&& record) {
    if (size_ == chunks_.size() * chunk_size) chunks_.emplace_back().reserve(chunk_size);
    chunks_.back().push_back(std::move(record));
    return static_cast<Id>(size_++);
  }

 private:
  /// The tag spares most comparisons of states, and lets the index grow without reading any.
  struct Slot {
    std::uint32_t tag = 0;
    Id id = no_id;
  };

  static constexpr std::size_t chunk_size = 1024;
  static constexpr unsigned initial_bits = 8;
  static constexpr std::size_t line_slots = 8;
  static constexpr std::size_t max_recent = 65536;

  /// Mixes well, because std::hash of an integer is usually the integer itself. The lowest bits
  /// pass through: with such a hash, neighbouring states then share a cache line.
  [[nodiscard]] std::uint32_t tag_of(const State& state) const {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;
    const std::uint64_t hash = static_cast<std::size_t>(hash_(state));
    const std::uint64_t bits = (hash / line_slots) * golden;
    const std::uint64_t mixed = ((bits ^ (bits >> 32U)) * golden) >> 32U;
    return static_cast<std::uint32_t>(mixed ^ (hash % line_slots));
  }

  /// The high bits choose the line, so growing reads and writes memory in order.
  [[nodiscard]] std::size_t home(std::uint32_t tag) const {
    return (tag >> shift_) / line_slots * line_slots + tag % line_slots;
  }

  void place(Slot slot) {
    std::size_t at = home(slot.tag);
    while (slots_[at].id != no_id) at = (at + 1) & mask_;
    slots_[at] = slot;
  }

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(slots_.size() * 2));
    mask_ = slots_.size() - 1;
    --shift_;
    if (recent_.size() < max_recent) recent_.assign(slots_.size() / 4, {});
    recent_mask_ = recent_.size() - 1;
    for (const Slot slot : old) {
      if (slot.id != no_id) place(slot);
    }
  }

  std::vector<std::vector<Record>> chunks_;
  std::size_t size_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << initial_bits);
  std::size_t mask_ = slots_.size() - 1;
  unsigned shift_ = 32 - initial_bits;
  /// The slots used last. A search mostly meets states that it met a moment ago, and this keeps
  /// those look-ups in the CPU's cache when the index has long outgrown it.
  mutable std::vector<Slot> recent_ = std::vector<Slot>(slots_.size() / 4);
  std::size_t recent_mask_ = recent_.size() - 1;
  Hash hash_{};
  Equal equal_{};
};

}  // namespace gepase::detail
