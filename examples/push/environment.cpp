#include "push/environment.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace push {
namespace {

constexpr double cells_per_metre = 50;
constexpr int headings = 24;
constexpr double heading_step = 2 * std::numbers::pi / headings;

constexpr double gap = 0.005;
constexpr double standoff = box_half_side + pusher_radius + gap;  ///< From the box's centre.
constexpr double stroke = 0.1;                                    ///< In contact with the box.
constexpr double off_centre = 0.02;
constexpr double push_speed = stroke / push_seconds;
constexpr double walk_seconds = 2 * standoff / 0.4;  ///< To the next face.

int wrapped(long heading) { return static_cast<int>((heading % headings + headings) % headings); }

bool pusher_can_go(const Table& table, Point from, Point to) {
  const int pieces = 1 + static_cast<int>(distance(from, to) / gap);
  for (int piece = 0; piece <= pieces; ++piece) {
    const double share = static_cast<double>(piece) / pieces;
    if (table.clearance(between(from, to, share)) < pusher_radius) return false;
  }
  return true;
}

/// Round the corner on the pusher's left (`side` 1) or right (-1).
std::optional<gepase::Successor<Placement>> walk(const Table& table, const Placement& at,
                                                 int side) {
  const Placement next{at.x, at.y, wrapped(at.heading - side * headings / 4)};
  const Point corner = at.pose().at(-standoff, side * standoff);
  if (!pusher_can_go(table, at.pusher(), corner) || !pusher_can_go(table, corner, next.pusher())) {
    return std::nullopt;
  }
  return gepase::Successor<Placement>{next, walk_seconds};
}

double offset_of(Move move) {
  return move == Move::push_left ? off_centre : move == Move::push_right ? -off_centre : 0;
}

/// One push on an open table, as MuJoCo gives it. A push to the left of the middle turns the box
/// to the right.
Pose slide_freely(const Pose& box, Move move) {
  if (move == Move::push_middle) return {box.at(0.099, 0), box.angle};
  const double side = move == Move::push_left ? 1 : -1;
  return {box.at(0.09, -0.018 * side), box.angle - 0.34 * side};
}

}  // namespace

Placement Placement::nearest(const Pose& pose) {
  return {static_cast<int>(std::lround(pose.centre.x * cells_per_metre)),
          static_cast<int>(std::lround(pose.centre.y * cells_per_metre)),
          wrapped(std::lround(pose.angle / heading_step))};
}

Pose Placement::pose() const {
  return {{x / cells_per_metre, y / cells_per_metre}, heading * heading_step};
}

Point Placement::pusher() const { return pose().at(-standoff, 0); }

std::string_view name_of(Move move) {
  constexpr std::array<std::string_view, 5> names = {"walk_left", "walk_right", "push_left",
                                                     "push_middle", "push_right"};
  return names.at(static_cast<std::size_t>(move));
}

template <class Slide>
std::optional<gepase::Successor<Placement>> Environment::act(const Placement& at, Move move,
                                                             Slide slide) const {
  if (!is_expensive(move)) return walk(table(), at, move == Move::walk_left ? 1 : -1);

  const Pose box = at.pose();
  const Point from = box.at(-standoff, offset_of(move));
  const Point to = box.at(-standoff + gap + stroke, offset_of(move));
  if (!pusher_can_go(table(), at.pusher(), from)) return std::nullopt;
  const std::optional<Pose> rest = slide(box, from, to);
  if (!rest) return std::nullopt;
  const Placement next = Placement::nearest(*rest);
  if (!pusher_can_go(table(), to, next.pusher())) return std::nullopt;
  // Rounding can carry the box further than the stroke, and the heuristic must stay consistent.
  return gepase::Successor<Placement>{next, std::max(push_seconds, pairwise_heuristic(at, next))};
}

std::optional<gepase::Successor<Placement>> Environment::evaluate(
    const Placement& at, Move move, const gepase::Context& context) const {
  return act(at, move, [&](const Pose& box, Point from, Point to) {
    return simulator_->push(box, from, to, context);
  });
}

gepase::Successor<Placement> Environment::predict(const Placement& at, Move move) const {
  const auto slide = [&](const Pose& box, Point /*from*/, Point /*to*/) {
    const Pose rest = slide_freely(box, move);
    return table().clearance(rest.centre) < box_half_side ? std::nullopt : std::optional(rest);
  };
  return act(at, move, slide)
      .value_or(gepase::Successor<Placement>{at, std::numeric_limits<double>::infinity()});
}

double Environment::heuristic(const Placement& at) const {
  return std::max(0.0, distance(at.pose().centre, target_) - target_radius) / push_speed;
}

double Environment::pairwise_heuristic(const Placement& from, const Placement& to) const {
  return distance(from.pose().centre, to.pose().centre) / push_speed;
}

double GuidedEnvironment::guide_heuristic(const Placement& at) const {
  if (is_goal(at)) return 0;
  // One push from the best face, and the route from there.
  const Pose box = at.pose();
  double best = std::numeric_limits<double>::max();
  for (const int walks : {0, 1, -1, 2}) {
    const Pose facing{box.centre, box.angle + walks * std::numbers::pi / 2};
    const double rest = route_.at(facing.at(stroke, 0)) / push_speed;
    best = std::min(best, std::abs(walks) * walk_seconds + push_seconds + rest);
  }
  return best;
}

}  // namespace push
