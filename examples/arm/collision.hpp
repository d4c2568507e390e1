/// @file
/// Checks poses and motions for collision of the robot, and of what it carries, with the scene and
/// with itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gepase/context.hpp>

#include "arm/clear_ranges.hpp"

namespace arm {

/// The names of two links or objects.
using NamePair = std::pair<std::string, std::string>;

/// How many motions each pair has blocked.
using Blocks = std::map<NamePair, std::size_t>;

/// Holds the scratch space of the checks, so each thread needs its own. No answer depends on an
/// earlier call.
class CollisionChecker {
 public:
  /// Borrows `model`.
  explicit CollisionChecker(const CollisionModel& model);

  /// Two things that overlap in this pose, if any do.
  std::optional<NamePair> find_contact(const Joints& joints);

  /// Every two things that do, in the order of their names.
  std::vector<NamePair> contacts(const Joints& joints);

  /// Whether the straight line is free, given that `from` is: no overlap deeper than 1 mm hides
  /// between the poses that it checks. Continuous joints go the short way round. Gives up, with
  /// false, once `context` asks to stop.
  bool motion_is_free(const Joints& from, const Joints& to, const gepase::Context& context = {});

  /// Of all the motions so far.
  void add_blocks_to(Blocks& total) const;

  /// The pairs of links that overlap in every one of many random poses.
  std::vector<NamePair> permanent_overlaps();

 private:
  using Pair = CollisionModel::Pair;

  /// A pair that is not yet known to stay apart.
  struct Near {
    const Pair* pair;
    double travel;  ///< At most this far, one against the other, over the whole motion.
  };

  /// From one fraction of the motion to another, and the run of `near_` that is in doubt there.
  struct Stretch {
    double begin;
    double end;
    std::size_t first;
    std::size_t last;
  };

  void place(const Joints& joints, std::uint64_t changed = Arm::all_variables);
  void measure_travel();
  [[nodiscard]] double rough_gap(const Pair& pair) const;
  [[nodiscard]] double fine_gap(const Pair& pair, double enough) const;
  [[nodiscard]] double gap(const Pair& pair, double wanted) const;
  [[nodiscard]] bool collides(const Pair& pair) const { return gap(pair, 0) < 0; }
  [[nodiscard]] NamePair names_of(const Pair& pair) const;
  bool blocked_by(const Pair& pair);
  bool is_known_clear(const Pair& pair, const Joints& from, double begin, double end,
                      const gepase::Context& context);
  bool middle_is_free(const Joints& from, Stretch stretch, const gepase::Context& context);

  const CollisionModel& model_;
  ClearRanges clear_ranges_;
  std::map<const Pair*, std::size_t> blocks_;
  std::vector<Pose> frames_;
  std::vector<Vector> centres_;  ///< Of the parts' bounds, in the world.
  std::vector<std::size_t> moving_parts_;
  std::vector<double> travel_;  ///< By lever: how far its part can move within its frame.
  std::vector<Near> near_;
  std::vector<Stretch> stretches_;
  std::uint64_t moved_ = 0;
  Joints change_;
  Joints joints_;
};

}  // namespace arm
