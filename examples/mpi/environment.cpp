#include "mpi/environment.hpp"

#include <algorithm>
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
constexpr double walk_speed = 0.4;

int wrapped(long heading) { return static_cast<int>((heading % headings + headings) % headings); }

bool pusher_can_go(Point from, Point to) {
  const int pieces = 1 + static_cast<int>(distance(from, to) / gap);
  for (int piece = 0; piece <= pieces; ++piece) {
    const double share = static_cast<double>(piece) / pieces;
    if (clearance(between(from, to, share)) < pusher_radius) return false;
  }
  return true;
}

/// Round the corner on the pusher's left (`side` 1) or right (-1).
std::optional<gepase::Successor<Placement>> walk(const Placement& at, int side) {
  const Placement next{at.x, at.y, wrapped(at.heading - side * headings / 4)};
  const Point corner = at.pose().at(-standoff, side * standoff);
  if (!pusher_can_go(at.pusher(), corner) || !pusher_can_go(corner, next.pusher())) {
    return std::nullopt;
  }
  return gepase::Successor<Placement>{next, 2 * standoff / walk_speed};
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

double clearance(Point point) {
  if (point.x < 0 || point.y < 0 || point.x > table_size.x || point.y > table_size.y) return 0;
  double least = table_size.x;
  for (const Wall& wall : walls) {
    const Point nearest{std::clamp(point.x, wall.low.x, wall.high.x),
                        std::clamp(point.y, wall.low.y, wall.high.y)};
    least = std::min(least, distance(point, nearest));
  }
  return least;
}

std::optional<gepase::Successor<Placement>> Environment::evaluate(
    const Placement& at, Move move, const gepase::Context& context) const {
  if (!is_expensive(move)) return walk(at, move == Move::walk_left ? 1 : -1);

  const double left = move == Move::push_left    ? off_centre
                      : move == Move::push_right ? -off_centre
                                                 : 0;
  const Pose box = at.pose();
  const Point from = box.at(-standoff, left);
  const Point to = box.at(-standoff + gap + stroke, left);
  if (!pusher_can_go(at.pusher(), from)) return std::nullopt;
  const std::optional<Pose> rest = simulator_.push(box, from, to, context);
  if (!rest) return std::nullopt;
  const Placement next = Placement::nearest(*rest);
  if (!pusher_can_go(to, next.pusher())) return std::nullopt;
  // Rounding can carry the box further than the stroke, and the heuristic must stay consistent.
  return gepase::Successor<Placement>{next, std::max(push_seconds, pairwise_heuristic(at, next))};
}

double Environment::heuristic(const Placement& at) const {
  return std::max(0.0, distance(at.pose().centre, target_) - target_radius) / push_speed;
}

double Environment::pairwise_heuristic(const Placement& from, const Placement& to) const {
  return distance(from.pose().centre, to.pose().centre) / push_speed;
}

}  // namespace push
