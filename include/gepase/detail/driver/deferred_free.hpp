/// @file
/// The large structures of queries, which are freed as time allows.
#pragma once

#include <cstddef>
#include <utility>

namespace gepase::detail {

/// Freeing millions of states takes long enough to miss a deadline. So a query builds its
/// structures here, and what it has no time to free waits for the next query or for the planner's
/// destructor.
class DeferredFree {
 public:
  DeferredFree() = default;
  DeferredFree(const DeferredFree&) = delete;
  DeferredFree& operator=(const DeferredFree&) = delete;
  ~DeferredFree() {
    while (size_ > 0) pop();
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// `T` has `release_some` as `Pool` does, and its destructor uses nothing that it borrows.
  template <class T, class... Arguments>
  T& make(Arguments&&... arguments) {
    auto* const held = new Held<T>(std::forward<Arguments>(arguments)...);
    held->older = std::exchange(newest_, held);
    ++size_;
    return held->value;
  }

  /// Frees the newest until `keep` are left, or until `is_late()`. Small ones go without asking.
  template <class IsLate>
  void release(std::size_t keep, IsLate is_late) {
    for (; size_ > keep; pop()) {
      while (newest_->release_some()) {
        if (is_late()) return;
      }
    }
  }

 private:
  struct Any {
    virtual ~Any() = default;
    virtual bool release_some() = 0;
    Any* older = nullptr;
  };

  template <class T>
  struct Held final : Any {
    template <class... Arguments>
    explicit Held(Arguments&&... arguments) : value(std::forward<Arguments>(arguments)...) {}
    bool release_some() override { return value.release_some(); }
    T value;
  };

  void pop() {
    delete std::exchange(newest_, newest_->older);
    --size_;
  }

  Any* newest_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace gepase::detail
