/// @file
/// A value for every id, with memory only for the pages that have been written.
#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include <gepase/detail/basics/pool.hpp>

namespace gepase::detail {

/// A value that has not been written is `T{}`.
template <class T>
class Sparse {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  [[nodiscard]] T get(Id id) const {
    const T* const page = id / page_size < pages_.size() ? page_of(id) : nullptr;
    return page != nullptr ? page[id % page_size] : T{};
  }

  T& operator[](Id id) {
    if (id / page_size >= pages_.size() || page_of(id) == nullptr) add_page(id / page_size);
    return page_of(id)[id % page_size];
  }

  /// As `Pool::release_some`.
  bool release_some() {
    while (!pages_.empty() && pages_.back().template as<T>() == nullptr) pages_.pop_back();
    if (pages_.size() <= 1) return false;
    pages_.pop_back();
    return true;
  }

 private:
  static constexpr std::size_t page_size = 512;  // A few kilobytes, as a `Pool`'s blocks are.

  [[nodiscard]] T* page_of(Id id) const { return pages_[id / page_size].template as<T>(); }

  [[gnu::noinline]] void add_page(std::size_t page) {
    if (page >= pages_.size()) pages_.resize(page + 1);
    pages_[page] = Block::of<T>(page_size);
    std::uninitialized_fill_n(pages_[page].template as<T>(), page_size, T{});
  }

  std::vector<Block> pages_;
};

}  // namespace gepase::detail
