/// @file
/// A motion as legs, each of which moves some of the joints while the others wait.
#pragma once

#include <cstddef>
#include <vector>

#include "arm/problem.hpp"
#include "arm/search/trees.hpp"

namespace arm {

/// Legs that are searched one after the other. A route can be set aside and taken up again.
class Route {
 public:
  explicit Route(std::vector<Trees> legs) : legs_(std::move(legs)) {}

  /// Gives a turn to the first leg that has no path. Call it only while `is_open()`.
  void take_turn(const Trees::Search& search) { legs_[finished_legs()].take_turn(search); }

  [[nodiscard]] std::size_t legs() const { return legs_.size(); }
  [[nodiscard]] bool is_found() const { return finished_legs() == legs_.size(); }
  [[nodiscard]] bool is_open() const {
    return !is_found() && !legs_[finished_legs()].are_walled_in();
  }

  /// Of a route that is found.
  [[nodiscard]] std::vector<Joints> path() const;
  [[nodiscard]] Strategy needed() const;

 private:
  [[nodiscard]] std::size_t finished_legs() const;

  std::vector<Trees> legs_;
};

/// The routes to try, the likeliest first. The last moves all joints at once. With `by_branch`, two
/// that move one branch of the robot at a time go before it, in opposite orders: two searches in
/// seven dimensions take Baxter a third less time than one in fourteen. They end at one of `goals`,
/// which are free, or at another pose that meets the problem's goal. They borrow `problem` and
/// `checkers`.
std::vector<Route> routes(const Problem& problem, const std::vector<Joints>& goals,
                          const Checkers& checkers, bool by_branch, unsigned seed);

}  // namespace arm
