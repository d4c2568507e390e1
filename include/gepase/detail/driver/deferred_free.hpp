/// @file
/// The memory of queries that are over, which is freed as time allows.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>

namespace gepase::detail {

/// Freeing millions of states takes long enough to miss a deadline. What a query has no time to
/// free waits here, for later queries or for the planner's destructor. Any thread may use it.
class DeferredFree {
 public:
  struct Item {
    virtual ~Item() = default;
    /// As `Pool::release_some`.
    virtual bool release_some() = 0;
    Item* older = nullptr;
  };

  DeferredFree() = default;
  DeferredFree(const DeferredFree&) = delete;
  DeferredFree& operator=(const DeferredFree&) = delete;
  ~DeferredFree() {
    while (pop()) {
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Frees the item until `is_late()`, and keeps the rest. A small one goes without asking.
  template <class IsLate>
  void release(std::unique_ptr<Item> item, IsLate is_late) {
    while (item && item->release_some()) {
      if (!is_late()) continue;
      const std::lock_guard lock(mutex_);
      item->older = newest_;
      newest_ = item.release();
      ++size_;
    }
  }

  /// Likewise for what it has kept.
  template <class IsLate>
  void release_kept(IsLate is_late) {
    while (size_ > 0 && !is_late()) release(pop(), is_late);
  }

 private:
  std::unique_ptr<Item> pop() {
    const std::lock_guard lock(mutex_);
    if (newest_ == nullptr) return nullptr;
    --size_;
    return std::unique_ptr<Item>(std::exchange(newest_, newest_->older));
  }

  std::mutex mutex_;
  Item* newest_ = nullptr;
  std::atomic<std::size_t> size_ = 0;
};

}  // namespace gepase::detail
