/// @file
/// A log that is written and undone at its end, and dropped from its beginning.
#pragma once

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

#include <gepase/detail/basics/block.hpp>

namespace gepase::detail {

/// Entries keep their numbers, from `first()` up to `end()`, when earlier ones are dropped.
template <class Entry>
class Log {
  static_assert(std::is_trivially_destructible_v<Entry>);

 public:
  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  [[nodiscard]] bool empty() const { return first_ == end_; }

  Entry& operator[](std::size_t number) { return ring_.as<Entry>()[number & (capacity_ - 1)]; }
  const Entry& operator[](std::size_t number) const {
    return ring_.as<Entry>()[number & (capacity_ - 1)];
  }
  Entry& front() { return (*this)[first_]; }
  Entry& back() { return (*this)[end_ - 1]; }

  /// After this, the next `push_back` cannot fail.
  void make_room() {
    if (size() == capacity_) grow();
  }

  Entry& push_back(const Entry& entry) {
    make_room();
    return *::new (&(*this)[end_++]) Entry(entry);
  }
  void pop_back() { --end_; }
  void pop_front() { ++first_; }

 private:
  void grow() {
    const std::size_t capacity = capacity_ == 0 ? 16 : 2 * capacity_;
    Block larger = Block::of<Entry>(capacity);
    for (std::size_t at = first_; at < end_; ++at) {
      ::new (larger.as<Entry>() + (at & (capacity - 1))) Entry((*this)[at]);
    }
    ring_ = std::move(larger);
    capacity_ = capacity;
  }

  Block ring_;
  std::size_t capacity_ = 0;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

}  // namespace gepase::detail
