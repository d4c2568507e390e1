#include "arm/collision.hpp"

#include <algorithm>
#include <set>

namespace arm {
namespace {

using Part = CollisionModel::Part;

/// A gap costs more to measure the wider it is. Beyond these, for spheres and for other shapes, it
/// is cheaper to check more poses.
constexpr double worth_measuring_spheres = 0.09;
constexpr double worth_measuring = 0.015;

/// A motion is checked in sections of at most this much travel, which bounds the memory.
constexpr double longest_section = 8;

/// Below this gap a pair across one joint is looked up, as stepping past it would take many poses.
constexpr double worth_remembering = 0.002;

}  // namespace

CollisionChecker::CollisionChecker(const CollisionModel& model)
    : model_(model),
      clear_ranges_(model),
      travel_(model.levers().size()),
      change_(model.arm().size()),
      joints_(model.arm().size()) {
  for (const Part& part : model.parts()) {
    if (part.frame != 0) moving_parts_.push_back(centres_.size());
    centres_.push_back(part.bound.centre);
  }
}

void CollisionChecker::place(const Joints& joints, std::uint64_t changed) {
  model_.arm().forward(joints, frames_, changed);
  for (const std::size_t index : moving_parts_) {
    const Part& part = model_.parts()[index];
    const Pose& frame = frames_[part.frame];
    centres_[index] = frame.linear() * part.bound.centre + frame.translation();
  }
}

/// Adds up, from each part towards the world, what the joints can move it by. A part's distance
/// from an axis is taken in the present pose, plus what the joints below can add to it.
void CollisionChecker::measure_travel() {
  const auto& levers = model_.levers();
  for (const std::size_t index : moving_parts_) {
    const Part& part = model_.parts()[index];
    double travel = 0;
    for (std::size_t at = part.first_lever; levers[at].frame != 0; travel_[++at] = travel) {
      const Arm::Frame& frame = model_.arm().frames()[levers[at].frame];
      if (change_[frame.variable] == 0) continue;
      double lever = levers[at].length;
      if (!frame.prismatic) {
        const Pose& hinge = frames_[levers[at].frame];
        const Vector offset = centres_[index] - hinge.translation();
        const double here = offset.cross(hinge.linear().col(2)).norm() + part.bound.radius;
        lever = std::min(lever, std::abs(frame.multiplier) * (here + travel));
      }
      travel += lever * std::abs(change_[frame.variable]);
    }
  }
}

/// From the parts' bounds alone, so it may be negative without an overlap.
double CollisionChecker::rough_gap(const Pair& pair) const {
  const Part& a = model_.parts()[pair.a];
  const Part& b = model_.parts()[pair.b];
  const double apart = b.shape && b.frame == 0
                           ? b.shape->distance(centres_[pair.a]) - b.padding
                           : (centres_[pair.a] - centres_[pair.b]).norm() - b.bound.radius;
  return apart - a.bound.radius - CollisionModel::skin;
}

double CollisionChecker::fine_gap(const Pair& pair, double enough) const {
  const Part& a = model_.parts()[pair.a];
  const Part& b = model_.parts()[pair.b];
  const Pose a_in_b =
      b.frame == 0 ? frames_[a.frame] : frames_[b.frame].inverse() * frames_[a.frame];
  return model_.gap(pair, a_in_b, enough);
}

/// A gap, measured more closely only where that may show it to be as wide as `wanted`.
double CollisionChecker::gap(const Pair& pair, double wanted) const {
  const double rough = rough_gap(pair);
  if (rough > wanted) return rough;
  if (rough > 0 && wanted > worth_measuring_spheres) return rough;
  const bool costly = model_.parts()[pair.a].shape && wanted > worth_measuring;
  const double fine = fine_gap(pair, costly ? 0 : wanted);
  return fine < 0 ? fine : std::max(fine, rough);
}

std::optional<NamePair> CollisionChecker::find_contact(const Joints& joints) {
  place(joints);
  for (const Pair& pair : model_.pairs()) {
    if (collides(pair)) return names_of(pair);
  }
  return std::nullopt;
}

std::vector<NamePair> CollisionChecker::contacts(const Joints& joints) {
  place(joints);
  std::set<NamePair> found;
  for (const Pair& pair : model_.pairs()) {
    if (!collides(pair)) continue;
    const auto [a, b] = names_of(pair);
    if (!found.contains({b, a})) found.emplace(a, b);
  }
  return {found.begin(), found.end()};
}

NamePair CollisionChecker::names_of(const Pair& pair) const {
  return {model_.parts()[pair.a].name, model_.parts()[pair.b].name};
}

void CollisionChecker::add_blocks_to(Blocks& total) const {
  for (const auto& [pair, count] : blocks_) {
    const auto [a, b] = names_of(*pair);
    total[total.contains({b, a}) ? NamePair(b, a) : NamePair(a, b)] += count;
  }
}

/// Counts the motion against the pair, and returns false.
bool CollisionChecker::blocked_by(const Pair& pair) {
  ++blocks_[&pair];
  return false;
}

/// From one fraction of the motion to another.
bool CollisionChecker::is_known_clear(const Pair& pair, const Joints& from, double begin,
                                      double end, const gepase::Context& context) {
  if (!pair.hinge) return false;
  const std::size_t variable = model_.arm().frames()[model_.levers()[*pair.hinge].frame].variable;
  return clear_ranges_.cover(pair, from[variable] + begin * change_[variable],
                             from[variable] + end * change_[variable], context);
}

bool CollisionChecker::motion_is_free(const Joints& from, const Joints& to,
                                      const gepase::Context& context) {
  moved_ = 0;
  for (std::size_t variable = 0; variable < from.size(); ++variable) {
    change_[variable] = model_.arm().change(variable, from[variable], to[variable]);
    if (change_[variable] != 0) moved_ |= std::uint64_t{1} << variable;
  }
  place(to);
  measure_travel();
  near_.clear();
  double farthest = 0;
  for (const Pair& pair : model_.pairs()) {
    if ((pair.moved_by & moved_) == 0) continue;
    const double travel = travel_[pair.a_lever] + travel_[pair.b_lever];
    double final_gap = rough_gap(pair);
    if (final_gap <= 0) {
      if (is_known_clear(pair, from, 0, 1, context)) continue;
      final_gap = fine_gap(pair, 0);
    }
    if (final_gap < 0) return blocked_by(pair);
    if (final_gap >= travel) continue;
    near_.push_back({&pair, travel});
    farthest = std::max(farthest, travel);
  }

  const std::size_t doubts = near_.size();
  const double sections = std::min(std::ceil(farthest / longest_section), 1e15);
  std::size_t work = 0;
  for (std::size_t section = 0; section < static_cast<std::size_t>(sections); ++section) {
    const auto begin = static_cast<double>(section);
    near_.resize(doubts);
    stretches_.assign(1, {begin / sections, (begin + 1) / sections, 0, doubts});
    // The middle first, then the quarters and so on, which finds an obstacle soonest.
    for (std::size_t next = 0; next < stretches_.size(); ++next) {
      if (!middle_is_free(from, stretches_[next], context)) return false;
      if (++work % 32 == 0 && context.stop_requested()) return false;
    }
  }
  return true;
}

/// Checks the pose in the middle, and adds the stretches on either side that it cannot vouch for.
bool CollisionChecker::middle_is_free(const Joints& from, Stretch stretch,
                                      const gepase::Context& context) {
  const double middle = (stretch.begin + stretch.end) / 2;
  const double half_width = middle - stretch.begin;
  for (std::size_t variable = 0; variable < from.size(); ++variable) {
    joints_[variable] = from[variable] + middle * change_[variable];
  }
  place(joints_, moved_);
  const std::size_t first = near_.size();
  double vouched = half_width;
  for (std::size_t index = stretch.first; index < stretch.last; ++index) {
    const auto [pair, travel] = near_[index];
    const double slack = pair->slack();
    const double wanted = half_width * travel - slack;
    const double apart = gap(*pair, std::max(wanted, 0.0));
    if (apart < 0) return blocked_by(*pair);
    if (apart >= wanted) continue;
    if (apart < worth_remembering &&
        is_known_clear(*pair, from, stretch.begin, stretch.end, context)) {
      continue;
    }
    vouched = std::min(vouched, (apart + slack) / travel);
    near_.push_back({pair, travel});
  }
  if (first == near_.size()) return true;
  stretches_.push_back({stretch.begin, middle - vouched, first, near_.size()});
  stretches_.push_back({middle + vouched, stretch.end, first, near_.size()});
  return true;
}

std::vector<NamePair> CollisionChecker::permanent_overlaps() {
  std::map<NamePair, std::vector<Pair>> always;
  for (const Pair& pair : model_.pairs()) {
    const auto [a, b] = std::minmax(pair.a, pair.b);
    always[{model_.parts()[a].name, model_.parts()[b].name}].push_back(pair);
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < 1000 && !always.empty(); ++trial) {
    place(model_.arm().sample(random));
    std::erase_if(always, [this](const auto& links) {
      return std::none_of(links.second.begin(), links.second.end(),
                          [this](const Pair& pair) { return collides(pair); });
    });
  }
  std::vector<NamePair> names;
  names.reserve(always.size());
  for (const auto& links : always) names.push_back(links.first);
  return names;
}

}  // namespace arm
