/// @file
/// A log that is written and undone at its end, and dropped from its beginning.
#pragma once

#include <cstddef>
#include <vector>

namespace gepase::detail {

/// Entries keep their numbers, from `first()` up to `end()`, when earlier ones are dropped.
template <class Entry>
class Log {
 public:
  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  [[nodiscard]] bool empty() const { return first_ == end_; }

  Entry& operator[](std::size_t number) { return ring_[number & mask_]; }
  const Entry& operator[](std::size_t number) const { return ring_[number & mask_]; }
  Entry& front() { return (*this)[first_]; }
  Entry& back() { return (*this)[end_ - 1]; }

  /// After this, the next `push_back` cannot fail.
  void make_room() {
    if (size() == ring_.size()) grow();
  }

  Entry& push_back(const Entry& entry) {
    make_room();
    return (*this)[end_++] = entry;
  }
  void pop_back() { --end_; }
  void pop_front() { ++first_; }

 private:
  void grow() {
    std::vector<Entry> larger(ring_.empty() ? 16 : 2 * ring_.size());
    for (std::size_t at = first_; at < end_; ++at) larger[at & (larger.size() - 1)] = (*this)[at];
    ring_.swap(larger);
    mask_ = ring_.size() - 1;
  }

  std::vector<Entry> ring_;
  std::size_t mask_ = 0;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

}  // namespace gepase::detail
