/// @file
/// Two trees of free motions, one from each end, which short searches grow until they meet.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <unordered_set>
#include <vector>

#include <gepase/result.hpp>

#include "arm/search/steps.hpp"
#include "arm/search/strategy.hpp"

namespace arm {

/// A greedy search in many dimensions either gets through at once or fills a local minimum. So
/// each search is short, the way that it made is kept in a tree, and the next has another aim.
/// No search repeats another's edges, so there is no `EdgeCache`.
/// Nothing here depends on the clock or on a thread.
class Trees {
 public:
  /// Runs a planner from the given states, for at most so many expansions.
  using Search = std::function<gepase::Result<Steps>(const Steps&, const std::vector<Steps::State>&,
                                                     std::size_t expansions)>;
  /// Another free pose that meets the goal, if it finds one from the given seed.
  using GoalFinder = std::function<std::optional<Joints>(const Joints&)>;

  /// The ends are free, and differ only in the joints of `space`. Borrows `checkers`.
  Trees(Space space, const Checkers& checkers, const Joints& start,
        const std::vector<Joints>& goals, unsigned seed, GoalFinder find_goal = nullptr);

  /// Runs one search. Call it only while there is no path.
  void take_turn(const Search& search);

  /// From the start to a goal. Empty until the trees meet.
  [[nodiscard]] const std::vector<Joints>& path() const { return path_; }

  /// The last of the strategies that has had a turn.
  [[nodiscard]] Strategy needed() const { return needed_; }

  /// Whether many turns in a row have reached nowhere new, from either end.
  [[nodiscard]] bool are_walled_in() const;

 private:
  struct Node {
    Joints joints;
    std::optional<std::size_t> parent = std::nullopt;
    int turns = 0;     ///< That began here.
    int failures = 0;  ///< Those of them that reached nowhere new.
  };
  using Tree = std::vector<Node>;
  enum Side : std::size_t { from_start, from_goal };

  void try_lines(const Search& search);
  void grow(Side side, Joints aim, const Search& search);
  std::size_t add_way(Side side, std::size_t from, const std::vector<Steps::State>& states);
  void join(Side side, std::size_t from, const std::vector<Steps::State>& states, std::size_t to);

  Space space_;
  const Checkers& checkers_;
  GoalFinder find_goal_;
  std::array<Tree, 2> trees_;
  std::array<std::unordered_set<std::uint64_t>, 2> reached_;
  std::mt19937 random_;
  std::size_t turns_ = 0;
  std::size_t idle_turns_ = 0;
  Strategy needed_ = Strategy::line;
  std::vector<Joints> path_;
};

}  // namespace arm
