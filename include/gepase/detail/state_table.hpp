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
    for (std::size_t at = home(tag);; at = (at + 1) & mask_) {
      const Slot slot = slots_[at];
      if (slot.id == no_id) return no_id;
      if (slot.tag == tag && equal_((*this)[slot.id].state, state)) return slot.id;
    }
  }

  /// Adds a record whose state `find` does not know.
  Id insert(Record&& record) {
    if (size_ * 10 >= slots_.size() * 7) grow();
    const std::uint32_t tag = tag_of(record.state);
    const Id id = append_unindexed(std::move(record));
    place({tag, id});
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

  /// Mixes well, because std::hash of an integer is usually the integer itself.
  [[nodiscard]] std::uint32_t tag_of(const State& state) const {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;
    std::uint64_t bits = static_cast<std::size_t>(hash_(state));
    bits *= golden;
    return static_cast<std::uint32_t>(((bits ^ (bits >> 32U)) * golden) >> 32U);
  }

  /// The high bits choose the slot, so growing reads and writes memory in order.
  [[nodiscard]] std::size_t home(std::uint32_t tag) const { return tag >> shift_; }

  void place(Slot slot) {
    std::size_t at = home(slot.tag);
    while (slots_[at].id != no_id) at = (at + 1) & mask_;
    slots_[at] = slot;
  }

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(slots_.size() * 2));
    mask_ = slots_.size() - 1;
    --shift_;
    for (const Slot slot : old) {
      if (slot.id != no_id) place(slot);
    }
  }

  std::vector<std::vector<Record>> chunks_;
  std::size_t size_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << initial_bits);
  std::size_t mask_ = slots_.size() - 1;
  unsigned shift_ = 32 - initial_bits;
  Hash hash_{};
  Equal equal_{};
};

}  // namespace gepase::detail
