/// @file
/// Pushing a box to a target: an ordinary environment, which knows nothing of MPI.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include <gepase/traits.hpp>

#include "push/box_route.hpp"
#include "push/simulator.hpp"

namespace push {

/// The box on a lattice of 2 cm and 15 degrees, with the pusher behind one of its faces. A resting
/// pose is rounded to the lattice, so that all routes to a state have the same future.
struct Placement {
  int x = 0;
  int y = 0;
  int heading = 0;  ///< Where the pusher faces. The box is square, so this gives its angle too.

  static Placement nearest(const Pose& pose);
  [[nodiscard]] Pose pose() const;
  [[nodiscard]] Point pusher() const;

  friend bool operator==(const Placement&, const Placement&) = default;
};

/// The pusher walks to the next face, or pushes its face left of, at or right of the middle.
enum class Move { walk_left, walk_right, push_left, push_middle, push_right };

std::string_view name_of(Move move);

/// Costs are seconds. It has no guide.
class Environment {
 public:
  using State = Placement;
  using Action = Move;

  struct Hash {
    std::size_t operator()(const Placement& at) const {
      const int key = (at.heading * 1021 + at.y) * 1021 + at.x;
      return static_cast<std::size_t>(key);
    }
  };

  /// Beside a wall, the box slides and turns in ways that only the simulator knows.
  static constexpr bool predict_is_exact = false;

  Environment(const Simulator& simulator, Point target) : simulator_(&simulator), target_(target) {}

  [[nodiscard]] const Table& table() const { return simulator_->table(); }
  [[nodiscard]] Point target() const { return target_; }

  [[nodiscard]] std::array<Move, 5> actions(const Placement& /*at*/) const {
    return {Move::walk_left, Move::walk_right, Move::push_left, Move::push_middle,
            Move::push_right};
  }

  [[nodiscard]] bool is_expensive(Move move) const { return move >= Move::push_left; }

  [[nodiscard]] std::optional<gepase::Successor<Placement>> evaluate(
      const Placement& at, Move move, const gepase::Context& context = {}) const;

  /// The rough model: the box moves as it does on an open table, unless that ends in a wall.
  [[nodiscard]] gepase::Successor<Placement> predict(const Placement& at, Move move) const;

  [[nodiscard]] double heuristic(const Placement& at) const;
  [[nodiscard]] double pairwise_heuristic(const Placement& from, const Placement& to) const;
  [[nodiscard]] bool is_goal(const Placement& at) const { return heuristic(at) == 0; }

 private:
  /// `slide(box, from, to)` gives the pose in which the pusher leaves the box, if it can.
  template <class Slide>
  std::optional<gepase::Successor<Placement>> act(const Placement& at, Move move,
                                                  Slide slide) const;

  const Simulator* simulator_;
  Point target_;
};

/// The same with a guide: the box's route around the walls, and the walk to the face that needs.
class GuidedEnvironment : public Environment {
 public:
  GuidedEnvironment(const Simulator& simulator, Point target)
      : Environment(simulator, target), route_(simulator.table(), target) {}

  [[nodiscard]] double guide_heuristic(const Placement& at) const;

 private:
  BoxRoute route_;
};

}  // namespace push
