/// @file
/// The memory of queries that are over, which later queries free as they grow.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <utility>

namespace gepase::detail {

/// Freeing millions of states takes long enough to miss a deadline, so what a query has no time to
/// free waits here. A query frees two of these blocks for each that it takes. So what waits never
/// outgrows the largest query, however the queries are driven. Any thread may use it.
class Leftovers {
 public:
  struct Item {
    virtual ~Item() = default;
    /// As `Pool::release_some`.
    virtual bool release_some() = 0;
    Item* older = nullptr;
  };

  /// While it lives, this thread works for a query of the planner that has these leftovers.
  /// Fibers may end their queries in any order, so what it puts back may have died.
  class Payer {
   public:
    explicit Payer(const std::shared_ptr<Leftovers>& leftovers)
        : outer_(std::exchange(of_this_thread(), leftovers)) {}
    Payer(const Payer&) = delete;
    Payer& operator=(const Payer&) = delete;
    ~Payer() { of_this_thread() = std::move(outer_); }

   private:
    std::weak_ptr<Leftovers> outer_;
  };

  Leftovers() = default;
  Leftovers(const Leftovers&) = delete;
  Leftovers& operator=(const Leftovers&) = delete;
  ~Leftovers() {
    while (pop()) {
    }
  }

  /// Every `Block` calls this before it takes its memory, so no container can forget to.
  static void pay_for_a_block() {
    const std::shared_ptr<Leftovers> leftovers = of_this_thread().lock();
    if (leftovers != nullptr && leftovers->release_some()) leftovers->release_some();
  }

  /// Frees the item until `is_late()`, and keeps the rest. A small one goes without asking.
  template <class IsLate>
  void release(std::unique_ptr<Item> item, IsLate is_late) {
    while (item->release_some()) {
      if (is_late()) return push(std::move(item));
    }
  }

  /// Frees one block. Returns false if there was none.
  bool release_some() {
    std::unique_ptr<Item> item = pop();
    if (!item) return false;
    if (item->release_some()) push(std::move(item));
    return true;
  }

 private:
  static std::weak_ptr<Leftovers>& of_this_thread() {
    static thread_local std::weak_ptr<Leftovers> leftovers;
    return leftovers;
  }

  void push(std::unique_ptr<Item> item) {
    const std::lock_guard lock(mutex_);
    item->older = newest_;
    newest_ = item.release();
  }

  std::unique_ptr<Item> pop() {
    if (newest_ == nullptr) return nullptr;
    const std::lock_guard lock(mutex_);
    std::unique_ptr<Item> item(newest_);
    if (item) newest_ = item->older;
    return item;
  }

  std::mutex mutex_;
  std::atomic<Item*> newest_ = nullptr;
};

}  // namespace gepase::detail
