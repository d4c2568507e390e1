/// @file
/// The values of a joint at which the two parts on either side of it are known to be apart.
#pragma once

#include <map>
#include <utility>

#include <gepase/context.hpp>

#include "arm/collision_model.hpp"

namespace arm {

/// Links often stay a hair's breadth apart across a joint, and so small a gap vouches for next to
/// none of a motion. But such a pair depends on that joint alone, so each part of the joint's range
/// is checked once and remembered. The parts are fixed, so no answer depends on an earlier call.
class ClearRanges {
 public:
  /// Borrows `model`.
  explicit ClearRanges(const CollisionModel& model) : model_(model) {}

  /// Whether a pair that has a `hinge` is free while that joint's variable goes from one value to
  /// the other. False proves nothing.
  bool cover(const CollisionModel::Pair& pair, double from, double to,
             const gepase::Context& context);

 private:
  enum class Verdict { clear, unsure, touches_in_middle };

  [[nodiscard]] Verdict judge(const CollisionModel::Pair& pair, double middle, double half) const;
  bool cover_within(const CollisionModel::Pair& pair, const Range& wanted, double middle,
                    double half, const gepase::Context& context);

  const CollisionModel& model_;
  /// By the pair and the middle of a part. Parts come from halving, so no two have one middle.
  std::map<std::pair<const CollisionModel::Pair*, double>, Verdict> verdicts_;
};

}  // namespace arm
