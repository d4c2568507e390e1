/// @file
/// The ways in which a search can try to join the two ends of a motion.
#pragma once

namespace arm {

/// In the order in which they get their first turns.
enum class Strategy {
  line,      ///< The straight line, which is often free and cannot be bettered.
  approach,  ///< Steps towards the other end, which slide round what is in the way.
  detour,    ///< Steps towards a random pose, which leave a place that the approach is stuck in.
};

}  // namespace arm
