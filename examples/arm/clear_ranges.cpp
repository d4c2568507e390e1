#include "arm/clear_ranges.hpp"

#include "arm/shapes/gap.hpp"

namespace arm {
namespace {

/// The longest part moves a shape this far from its middle. The work grows with the square of it,
/// as every two triangles that come as near must be compared.
constexpr double widest_travel = 0.01;

/// A motion of more parts than this is asked about in sections, which bounds the memory.
constexpr double most_parts = 1000;

}  // namespace

bool ClearRanges::cover(const CollisionModel::Pair& pair, double from, double to,
                        const gepase::Context& context) {
  const CollisionModel::Lever& hinge = model_.levers()[pair.hinge.value()];
  // Whole turns of a continuous joint make no difference.
  const double start = model_.arm().change(model_.arm().frames()[hinge.frame].variable, 0, from);
  const Range wanted{start + std::min(to - from, 0.0), start + std::max(to - from, 0.0)};
  const double half = std::exp2(std::floor(std::log2(std::min(widest_travel / hinge.length, 1.0))));
  const double first = std::floor(wanted.lower / (2 * half));
  const double parts = std::floor(wanted.upper / (2 * half)) - first + 1;
  if (parts > most_parts) return false;
  for (int part = 0; part < parts; ++part) {
    if (!cover_within(pair, wanted, (2 * (first + part) + 1) * half, half, context)) return false;
  }
  return true;
}

bool ClearRanges::cover_within(const CollisionModel::Pair& pair, const Range& wanted, double middle,
                               double half, const gepase::Context& context) {
  if (middle + half < wanted.lower || middle - half > wanted.upper) return true;
  auto known = verdicts_.find({&pair, middle});
  if (known == verdicts_.end()) {
    if (context.stop_requested()) return false;
    known = verdicts_.emplace(std::pair(&pair, middle), judge(pair, middle, half)).first;
  }
  if (known->second == Verdict::clear) return true;
  const bool is_finest = half * model_.levers()[pair.hinge.value()].length <= pair.slack();
  if (is_finest || (known->second == Verdict::touches_in_middle && middle >= wanted.lower &&
                    middle <= wanted.upper)) {
    return false;
  }
  return cover_within(pair, wanted, middle - half / 2, half / 2, context) &&
         cover_within(pair, wanted, middle + half / 2, half / 2, context);
}

ClearRanges::Verdict ClearRanges::judge(const CollisionModel::Pair& pair, double middle,
                                        double half) const {
  const CollisionModel::Lever& hinge = model_.levers()[pair.hinge.value()];
  const Arm::Frame& frame = model_.arm().frames()[hinge.frame];
  const double value = frame.multiplier * middle + frame.offset;
  const Pose parent = (frame.origin * (frame.prismatic ? translation(0, 0, value)
                                                       : rotation(value, Vector::UnitZ())))
                          .inverse();
  const CollisionModel::Part& a = model_.parts()[pair.a];
  const CollisionModel::Part& b = model_.parts()[pair.b];
  // Both in the frame that the joint moves.
  const Pose a_frame = a.frame == hinge.frame ? Pose::Identity() : parent;
  const Pose b_frame = b.frame == hinge.frame ? Pose::Identity() : parent;

  const double needed = std::max(half * hinge.length - pair.slack(), 0.0);
  const double gap = model_.gap(pair, b_frame.inverse() * a_frame, needed);
  if (gap < 0) return Verdict::touches_in_middle;
  if (gap >= needed) return Verdict::clear;
  const bool glides =
      a.shape && b.shape &&
      stay_apart(a.shape->moved(a_frame), b.shape->moved(b_frame),
                 {frame.prismatic, std::abs(frame.multiplier) * half}, model_.margin(pair));
  return glides ? Verdict::clear : Verdict::unsure;
}

}  // namespace arm
