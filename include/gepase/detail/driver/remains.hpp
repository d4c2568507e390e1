/// @file
/// The large structures of queries, which are freed as time allows.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace gepase::detail {

/// Freeing millions of states takes long enough to miss a deadline. So a query builds its
/// structures here, and what it has no time to free waits for the next query or for the planner's
/// destructor.
class Remains {
 public:
  [[nodiscard]] std::size_t size() const { return pile_.size(); }

  /// `T` has `release_some` as `Pool` does, and its destructor uses nothing that it borrows.
  template <class T, class... Arguments>
  T& make(Arguments&&... arguments) {
    auto* const held = new Held<T>(std::forward<Arguments>(arguments)...);
    pile_.push_back(std::unique_ptr<Any>(held));
    return held->value;
  }

  /// Frees the newest until `keep` are left, or until `is_late()`. Small ones go without asking.
  template <class IsLate>
  void release(std::size_t keep, IsLate is_late) {
    for (; pile_.size() > keep; pile_.pop_back()) {
      while (pile_.back()->release_some()) {
        if (is_late()) return;
      }
    }
  }

 private:
  struct Any {
    virtual ~Any() = default;
    virtual bool release_some() = 0;
  };

  template <class T>
  struct Held final : Any {
    template <class... Arguments>
    explicit Held(Arguments&&... arguments) : value(std::forward<Arguments>(arguments)...) {}
    bool release_some() override { return value.release_some(); }
    T value;
  };

  std::vector<std::unique_ptr<Any>> pile_;
};

}  // namespace gepase::detail
