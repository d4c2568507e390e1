/// @file
/// The environment: a biped's steps, checked against a height map.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

#include <gepase/gepase.hpp>

#include "footsteps/body_route.hpp"
#include "footsteps/terrain.hpp"

namespace footsteps {

inline constexpr int yaws = 16;

/// The stance foot, on a lattice.
struct Foot {
  static constexpr double spacing = 0.1;
  int column;
  int row;
  int yaw;   ///< In sixteenths of a turn.
  int side;  ///< 1 is left, -1 right.

  bool operator==(const Foot&) const = default;

  static Foot nearest(Point at, int yaw, int side) {
    return {static_cast<int>(std::lround(at.x / spacing)),
            static_cast<int>(std::lround(at.y / spacing)), yaw, side};
  }
  [[nodiscard]] Point position() const { return {column * spacing, row * spacing}; }
  [[nodiscard]] double radians() const { return yaw * 2 * std::numbers::pi / yaws; }
  [[nodiscard]] Point facing() const {
    static const auto all = [] {
      std::array<Point, yaws> directions{};
      Foot foot{};
      for (Point& direction : directions) {
        direction = {std::cos(foot.radians()), std::sin(foot.radians())};
        ++foot.yaw;
      }
      return directions;
    }();
    return all[static_cast<std::size_t>(yaw)];
  }
  /// `inward` is towards the other foot.
  [[nodiscard]] Point offset(double forward, double inward) const {
    const Point at = position();
    const Point ahead = facing();
    return {at.x + ahead.x * forward + ahead.y * side * inward,
            at.y + ahead.y * forward - ahead.x * side * inward};
  }
  [[nodiscard]] Point body() const { return offset(0, 0.1); }
};

struct Step {
  double forward;
  double sideways;
  int turn;

  bool operator==(const Step&) const = default;
};

/// Half the length and half the width of a rectangle.
struct Extent {
  double along;
  double across;
};

inline constexpr Extent sole_extent = {0.11, 0.06};
inline constexpr double goal_radius = 0.2;

/// It has the consistent heuristic alone.
class Walker {
 public:
  using State = Foot;
  using Action = Step;
  struct Hash {
    std::size_t operator()(const Foot& foot) const {
      const int key = ((foot.column * 128 + foot.row) * yaws + foot.yaw) * 2 + (foot.side + 1) / 2;
      return static_cast<std::size_t>(key);
    }
  };

  /// `sample` is the spacing of the checks. An edge's time goes as its inverse square.
  explicit Walker(const Terrain& terrain, double sample = 0.01)
      : terrain_(&terrain), sample_(sample) {}

  [[nodiscard]] Foot start() const { return Foot::nearest(terrain_->start(), 0, 1); }

  [[nodiscard]] static const std::array<Step, 30>& actions(const Foot& /*from*/) {
    static const auto all = [] {
      std::array<Step, 30> steps{};
      std::size_t count = 0;
      for (const double forward : {0.5, 0.4, 0.3, 0.1, -0.1}) {
        for (const double sideways : {0.2, 0.3}) {
          for (const int turn : {0, 1, -1}) steps[count++] = {forward, sideways, turn};
        }
      }
      return steps;
    }();
    return all;
  }

  /// The exact foot, and its cost on level ground.
  [[nodiscard]] static std::optional<gepase::Successor<Foot>> predict(const Foot& from,
                                                                      const Step& step) {
    return on_level_ground(from, step);
  }

  [[nodiscard]] std::optional<gepase::Successor<Foot>> evaluate(const Foot& from,
                                                                const Step& step) const {
    gepase::Successor<Foot> next = on_level_ground(from, step);
    const Sole landing = sole(next.state);
    if (landing.z < Terrain::pit_below || landing.support < 0.8) return std::nullopt;
    const double stance = sole(from).z;
    const double climb = std::abs(landing.z - stance);
    if (climb > 0.2 || collides(from, next.state, std::max(stance, landing.z))) return std::nullopt;
    next.cost += (1 - landing.support) + 0.5 * climb;
    return next;
  }

  [[nodiscard]] bool is_goal(const Foot& foot) const {
    return distance(foot.body(), terrain_->goal()) <= goal_radius;
  }
  [[nodiscard]] double heuristic(const Foot& foot) const {
    return per_metre * std::max(0.0, distance(foot.body(), terrain_->goal()) - goal_radius);
  }
  [[nodiscard]] static double pairwise_heuristic(const Foot& from, const Foot& to) {
    return per_metre * distance(from.body(), to.body());
  }

 private:
  static constexpr double step_cost = 0.2;
  /// No step moves the body further than 0.7 m, so a metre costs at least this.
  static constexpr double per_metre = 1 + step_cost / 0.7;

  struct Sole {
    double z;
    double support;  ///< The share of it that touches.
  };

  static gepase::Successor<Foot> on_level_ground(const Foot& from, const Step& step) {
    const Foot to = Foot::nearest(from.offset(step.forward, step.sideways),
                                  (from.yaw + step.turn + yaws) % yaws, -from.side);
    return {to, distance(from.body(), to.body()) + step_cost + 0.03 * std::abs(step.turn)};
  }

  template <class Visit>
  void scan(Point at, Point ahead, Extent extent, double gap, Visit visit) const {
    const int along = static_cast<int>(2 * extent.along / gap);
    const int across = static_cast<int>(2 * extent.across / gap);
    for (int i = 0; i <= along; ++i) {
      for (int j = 0; j <= across; ++j) {
        const double u = i * gap - extent.along;
        const double v = j * gap - extent.across;
        visit(terrain_->height(at.x + ahead.x * u - ahead.y * v, at.y + ahead.y * u + ahead.x * v));
      }
    }
  }

  [[nodiscard]] double highest(Point at, Point ahead, Extent extent, double gap) const {
    float top = -9;
    scan(at, ahead, extent, gap, [&](float z) { top = std::max(top, z); });
    return top;
  }

  [[nodiscard]] Sole sole(const Foot& foot) const {
    const double top = highest(foot.position(), foot.facing(), sole_extent, sample_ / 2);
    int all = 0;
    int touching = 0;
    scan(foot.position(), foot.facing(), sole_extent, sample_ / 2, [&](float z) {
      ++all;
      touching += z > top - 0.015 ? 1 : 0;
    });
    return {top, static_cast<double>(touching) / all};
  }

  /// The swing foot goes along an arc from beside the stance foot. The body begins at the knees.
  [[nodiscard]] bool collides(const Foot& from, const Foot& to, double ground) const {
    const auto between = [](Point a, Point b, double t) {
      return Point{a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
    };
    for (int k = 1; k < 20; ++k) {
      const double t = k / 20.0;
      const Point at = between(from.offset(0, 0.2), to.position(), t);
      const double z = ground + 0.16 + 0.1 * std::sin(t * std::numbers::pi);
      if (highest(at, (t < 0.5 ? from : to).facing(), sole_extent, sample_) > z) return true;
    }
    for (int k = 1; k <= 8; ++k) {
      const Point at = between(from.body(), to.body(), k / 8.0);
      if (highest(at, to.facing(), {0.16, 0.28}, 1.5 * sample_) > ground + 0.5) return true;
    }
    return false;
  }

  const Terrain* terrain_;
  double sample_;
};

/// The same with a guide: the body's route, and how far the foot points away from it.
class GuidedWalker : public Walker {
 public:
  GuidedWalker(const Walker& walker, const BodyRoute& route) : Walker(walker), route_(&route) {}

  [[nodiscard]] double guide_heuristic(const Foot& foot) const {
    if (is_goal(foot)) return 0;
    const BodyRoute::Cell& cell = route_->at(foot.body());
    const double off = std::remainder(foot.radians() - cell.bearing, 2 * std::numbers::pi);
    // With steps of an ordinary length, a metre costs about 1.5.
    return 1.5 * cell.to_go + 0.3 * std::abs(off);
  }

 private:
  const BodyRoute* route_;
};

}  // namespace footsteps
