/// @file
/// A collision checker for each of a planner's workers.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include <gepase/context.hpp>

#include "arm/collision.hpp"

namespace arm {

/// Any number of searches can share these, one search at a time.
class Checkers {
 public:
  /// Borrows `model`. `threads` is at least the planner's.
  Checkers(const CollisionModel& model, std::size_t threads) : model_(model), checkers_(threads) {}

  /// Whether the straight line is free, given that `from` is.
  [[nodiscard]] bool motion_is_free(const Joints& from, const Joints& to,
                                    const gepase::Context& context) const {
    return of(context.worker()).motion_is_free(from, to, context);
  }

  /// Made by the worker itself when it first asks, so that no two share a cache line.
  [[nodiscard]] CollisionChecker& of(std::size_t worker) const {
    std::unique_ptr<CollisionChecker>& slot = checkers_.at(worker);
    if (!slot) slot = std::make_unique<CollisionChecker>(model_);
    return *slot;
  }

  [[nodiscard]] const CollisionModel& model() const { return model_; }

  /// Of all the workers, between searches.
  [[nodiscard]] Blocks blocks() const {
    Blocks total;
    for (const auto& checker : checkers_) {
      if (checker) checker->add_blocks_to(total);
    }
    return total;
  }

 private:
  const CollisionModel& model_;
  mutable std::vector<std::unique_ptr<CollisionChecker>> checkers_;
};

}  // namespace arm
