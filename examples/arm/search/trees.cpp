#include "arm/search/trees.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace arm {
namespace {

constexpr std::size_t expansions_per_turn = 15;

/// The snaps of a turn go to this many poses of the other tree, those nearest to where it begins.
constexpr std::size_t snap_targets = 32;

// As parts of the reach.
constexpr double longest_step = 0.45;
constexpr double toll_per_turn = 0.1;  ///< On a node that turns have begun at, to try others too.

/// Each failure at a node halves the step there. After this many, it is the longest again.
constexpr int most_halvings = 5;

constexpr std::size_t idle_turns_when_walled_in = 200;

/// The indices of the `count` items of lowest score, in that order.
template <class Item, class Score>
std::vector<std::size_t> lowest(const std::vector<Item>& items, std::size_t count, Score score) {
  std::vector<std::pair<double, std::size_t>> scores;
  scores.reserve(items.size());
  for (const Item& item : items) scores.emplace_back(score(item), scores.size());
  const auto end = scores.begin() + static_cast<std::ptrdiff_t>(std::min(count, scores.size()));
  std::partial_sort(scores.begin(), end, scores.end());
  std::vector<std::size_t> indices;
  for (auto each = scores.begin(); each != end; ++each) indices.push_back(each->second);
  return indices;
}

}  // namespace

Trees::Trees(Space space, const Checkers& checkers, const Joints& start,
             const std::vector<Joints>& goals, unsigned seed, GoalFinder find_goal)
    : space_(std::move(space)),
      checkers_(checkers),
      find_goal_(std::move(find_goal)),
      random_(seed) {
  trees_[from_start].push_back({start});
  for (const Joints& goal : goals) {
    trees_[from_goal].push_back({goal});
    if (space_.distance(start, goal) < 1e-12) path_ = {start};
  }
}

void Trees::take_turn(const Search& search) {
  const std::size_t turn = turns_++;
  if (turn == 0) return try_lines(search);
  // The goal goes first: it tends to lie in the tighter place, which is easier to leave than enter.
  const Side side = turn % 2 == 1 ? from_goal : from_start;
  const Strategy strategy = (turn - 1) % 4 < 2 ? Strategy::approach : Strategy::detour;
  needed_ = std::max(needed_, strategy);
  const Joints& newest = trees_[1 - side].back().joints;
  if (strategy == Strategy::approach) return grow(side, newest, search);

  Joints aim = space_.with_joints_of(newest, space_.arm().sample(random_));
  if (side == from_goal && find_goal_) {
    if (auto goal = find_goal_(aim)) trees_[side].push_back({std::move(*goal)});
  }
  grow(side, std::move(aim), search);
}

bool Trees::are_walled_in() const { return idle_turns_ >= idle_turns_when_walled_in; }

void Trees::try_lines(const Search& search) {
  const Joints& start = trees_[from_start].front().joints;
  const Steps steps(space_, checkers_, {start, {start}});
  std::vector<Steps::State> states;
  states.reserve(trees_[from_goal].size());
  for (const Node& goal : trees_[from_goal]) states.push_back(steps.state_at(goal.joints));
  const gepase::Result<Steps> result = search(steps, states, states.size() + 1);
  if (result.path) path_ = {start, result.path->states.front().joints};
}

void Trees::grow(Side side, Joints aim, const Search& search) {
  const Tree& other = trees_[1 - side];
  const auto remoteness = [&](const Node& node) {
    return space_.distance(node.joints, aim) + node.turns * toll_per_turn * space_.reach();
  };
  const std::size_t from = lowest(trees_[side], 1, remoteness).front();
  Node& origin = trees_[side][from];
  ++origin.turns;

  const auto distance = [&](const Node& node) {
    return space_.distance(node.joints, origin.joints);
  };
  const std::vector<std::size_t> targets = lowest(other, snap_targets, distance);
  const double longest = longest_step * space_.reach();
  const double step = std::ldexp(longest, -(origin.failures % (most_halvings + 1)));
  Steps::Settings settings{std::move(aim), {}, step, random_()};
  for (const std::size_t target : targets) settings.targets.push_back(other[target].joints);
  const Steps steps(space_, checkers_, std::move(settings));
  const auto result = search(steps, {steps.state_at(origin.joints)}, expansions_per_turn);

  if (result.path) {
    const std::vector<Steps::State>& states = result.path->states;
    return join(side, from, {states.begin(), states.end() - 1}, targets[*states.back().target]);
  }
  if (!result.closest) return;
  const std::vector<Steps::State>& way = result.closest->states;
  const double finest = std::ldexp(longest, -most_halvings);
  if (way.size() > 1 &&
      reached_[side].insert(cell_of(space_, way.back().joints, finest, 0)).second) {
    idle_turns_ = 0;
    add_way(side, from, way);
  } else {
    ++idle_turns_;
    ++origin.failures;
  }
}

/// Returns the node of the last state. The first state is that of node `from`.
std::size_t Trees::add_way(Side side, std::size_t from, const std::vector<Steps::State>& states) {
  for (std::size_t index = 1; index < states.size(); ++index) {
    trees_[side].push_back({states[index].joints, from});
    from = trees_[side].size() - 1;
  }
  return from;
}

/// The last of `states` sees node `to` of the other tree.
void Trees::join(Side side, std::size_t from, const std::vector<Steps::State>& states,
                 std::size_t to) {
  std::array<std::optional<std::size_t>, 2> ends = {to, to};
  ends[side] = add_way(side, from, states);
  for (const Side each : {from_start, from_goal}) {
    for (auto node = ends[each]; node; node = trees_[each][*node].parent) {
      path_.push_back(trees_[each][*node].joints);
    }
    if (each == from_start) std::reverse(path_.begin(), path_.end());
  }
}

}  // namespace arm
