/// @file
/// A robot that drives motion primitives over a cost map: the environment for `gepase::Planner`.
/// It needs only gepase and the standard library. Fill in a `CostMap` and a `Lattice` to use it.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <mutex>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include <gepase/traits.hpp>

namespace lattice {

using Cost = std::int64_t;
inline constexpr Cost impossible = std::numeric_limits<Cost>::max();

struct Cell {
  int x = 0;
  int y = 0;

  auto operator<=>(const Cell&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  Cell operator+(Cell other) const { return {x + other.x, y + other.y}; }
  Cell operator-(Cell other) const { return {x - other.x, y - other.y}; }
  [[nodiscard]] double length() const { return std::sqrt(1.0 * x * x + 1.0 * y * y); }
};

/// The cells from `low` to `high`, both included.
struct Box {
  Cell low;
  Cell high;

  Box operator+(Cell shift) const { return {low + shift, high + shift}; }
  [[nodiscard]] bool meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y &&
           other.low.y <= high.y;
  }
  [[nodiscard]] Box grown(int by) const { return {low - Cell{by, by}, high + Cell{by, by}}; }
  void include(Cell cell) {
    low = {std::min(low.x, cell.x), std::min(low.y, cell.y)};
    high = {std::max(high.x, cell.x), std::max(high.y, cell.y)};
  }
};

struct State {
  Cell cell;
  int heading = 0;

  bool operator==(const State&) const = default;
};

struct CostMap {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> costs;  ///< Row by row, y = 0 first.
  int obstacle = 254;               ///< No part of the robot enters a cell of this cost or more.
  int inscribed = 253;              ///< Nor does its centre enter one of this cost or more.
  /// Nav2's costs of 0 to 252, laid out like `costs`, or empty. They never block the robot.
  std::vector<std::uint8_t> inflation{};
  double cost_penalty = 2;  ///< An inflation of 252 adds this many times an edge's base cost.

  [[nodiscard]] std::size_t index(Cell cell) const {
    return static_cast<std::size_t>(std::ptrdiff_t{cell.y} * width + cell.x);
  }
  [[nodiscard]] int at(Cell cell) const { return costs[index(cell)]; }
  [[nodiscard]] int inflation_at(Cell cell) const {
    return inflation.empty() ? 0 : inflation[index(cell)];
  }
  /// Of an edge, from the highest cost and the highest inflation that it passes.
  [[nodiscard]] Cost price(Cost base, int cost, int inflated) const {
    if (inflated == 0) return base + base * cost;
    const double penalty = static_cast<double>(base * inflated) * cost_penalty / 252;
    return base + std::max(base * cost, static_cast<Cost>(penalty));
  }
  /// The least for an edge that passes `cell`.
  [[nodiscard]] Cost price(Cost base, Cell cell) const {
    return price(base, at(cell), inflation_at(cell));
  }
  [[nodiscard]] bool holds(const Box& box) const {
    return box.low.x >= 0 && box.low.y >= 0 && box.high.x < width && box.high.y < height;
  }
  [[nodiscard]] Box clipped(const Box& box) const {
    return {{std::max(box.low.x, 0), std::max(box.low.y, 0)},
            {std::min(box.high.x, width - 1), std::min(box.high.y, height - 1)}};
  }
  /// `row` is one cell high, and on the map.
  [[nodiscard]] int highest(const Box& row) const {
    std::uint8_t most = 0;
    for (std::size_t i = index(row.low); i <= index(row.high); ++i) most = std::max(most, costs[i]);
    return most;
  }
  [[nodiscard]] bool has_obstacle(const Box& row) const { return highest(row) >= obstacle; }
};

struct Goal {
  Goal(const State& state = {}) : cell(state.cell), heading(state.heading) {}

  Cell cell;
  std::optional<int> heading;  ///< Unset: any.
};

/// A primitive as cells, relative to the cell that it starts in.
struct Motion {
  State end;
  Cost cost = 0;             ///< Over cells of cost 0.
  std::vector<Cell> centre;  ///< Where the centre passes. Never empty.
  std::vector<Box> body;     ///< What the footprint sweeps, as pieces of rows.
  Box bounds;                ///< Around all of these and the start.
};

struct Lattice {
  std::vector<Motion> motions;
  std::vector<std::vector<std::uint16_t>> by_heading;  ///< Indices of the motions that start so.
  /// The radius in cells of a disc about the centre that the footprint covers. Unset if the centre
  /// is outside the footprint, and may therefore pass over obstacles.
  std::optional<double> clearance = 0;
  double cost_per_cell = 0;  ///< At most any motion's cost over the length of its `end.cell`.

  /// Rounding down keeps it consistent, since costs are integers.
  [[nodiscard]] Cost least_cost(Cell from, Cell to) const {
    return static_cast<Cost>(cost_per_cell * (to - from).length());
  }
};

/// The part of the robot that covers the same cells at every heading.
class Disc {
 public:
  explicit Disc(const Lattice& lattice) {
    // A smaller disc is as valid, and a large one is slow to test.
    const double radius = std::min(lattice.clearance.value_or(0), 16.0) - 1e-6;
    for (int y = -static_cast<int>(radius); y < radius; ++y) {
      const int x = static_cast<int>(std::sqrt(radius * radius - y * y));
      rows_.push_back({{-x, y}, {x, y}});
    }
  }

  [[nodiscard]] bool fits(const CostMap& map, Cell cell) const {
    return map.holds({cell, cell}) && map.at(cell) < map.inscribed &&
           std::ranges::all_of(rows_, [&](Box row) {
             return map.holds(row + cell) && !map.has_obstacle(row + cell);
           });
  }

 private:
  std::vector<Box> rows_;
};

/// Tells the heuristic of an action that you add: from `cell` to the goal, for at least `cost`.
struct Shortcut {
  Cell cell;
  Cost cost = 0;
};

/// The exact cost to the goal for a robot that may change its heading for nothing, and is only the
/// disc of `Lattice::clearance`. Every real edge is an edge of that robot too and costs it no more,
/// so this is consistent whatever the primitives are.
///
/// It is an A* from the goal towards the start that pauses once the cell asked for is settled.
class CostToGoal {
 public:
  using Deadline = std::chrono::steady_clock::time_point;

  CostToGoal(const CostMap& map, const Lattice& lattice, Cell start, Cell goal, Deadline deadline,
             const std::vector<Shortcut>& shortcuts)
      : map_(map),
        lattice_(lattice),
        start_(start),
        goal_(goal),
        deadline_(deadline),
        disc_(lattice),
        tiles_across_(static_cast<std::size_t>(map.width) / tile_side + 1),
        tile_at_(tiles_across_ * (static_cast<std::size_t>(map.height) / tile_side + 1)) {
    choose_moves();
    reach(goal_, 0);
    for (const auto& [cell, cost] : shortcuts) {
      if (cell != goal_) reach(cell, cost);
    }
  }

  /// Safe from any thread. Only a cell that is not yet settled takes the lock.
  Cost operator()(Cell cell) {
    if (Tile* const tile = tile_of(cell).load(std::memory_order_acquire)) {
      Note& note = (*tile)[place_in_tile(cell)];
      if (std::atomic_ref(note.settled).load(std::memory_order_acquire)) return note.cost;
    }
    if (cell == goal_) return 0;
    const std::lock_guard lock(mutex_);
    if (lattice_.clearance && !disc_fits(cell)) return impossible;
    const Note& note = note_of(cell);
    while (!note.settled && !open_.empty()) {
      if (!late_ && ++steps_ % 1024 == 0) late_ = std::chrono::steady_clock::now() > deadline_;
      // What the paused search has proved of the cells ahead of it. This is consistent too.
      if (late_) return std::max<Cost>(0, open_.top().f - lattice_.least_cost(start_, cell));
      settle_next();
    }
    return note.settled ? note.cost : impossible;
  }

 private:
  struct Note {
    Cost cost;
    bool reached, settled, disc_tested, disc_fits;
  };
  struct Move {
    Cell by;
    Cost cost;
    std::vector<Cell> cells;
    bool passes_end;
  };
  struct Entry {
    Cost f;
    Cell cell;
    bool operator<(const Entry& other) const { return f > other.f; }
  };

  // Notes come in tiles, made when first used, so that a short query on a large map stays small.
  static constexpr std::size_t tile_side = 32;
  using Tile = std::array<Note, tile_side * tile_side>;

  std::atomic<Tile*>& tile_of(Cell cell) {
    return tile_at_[static_cast<std::size_t>(cell.y) / tile_side * tiles_across_ +
                    static_cast<std::size_t>(cell.x) / tile_side];
  }
  static std::size_t place_in_tile(Cell cell) {
    return static_cast<std::size_t>(cell.y) % tile_side * tile_side +
           static_cast<std::size_t>(cell.x) % tile_side;
  }
  Note& note_of(Cell cell) {
    Tile* tile = tile_of(cell).load(std::memory_order_relaxed);
    if (!tile) tile_of(cell).store(tile = &tiles_.emplace_back(), std::memory_order_release);
    return (*tile)[place_in_tile(cell)];
  }

  /// Without headings many motions are needless: a cheaper one ends alike, over no other cells.
  void choose_moves() {
    std::vector<Move> all;
    for (const Motion& motion : lattice_.motions) {
      all.push_back({motion.end.cell, motion.cost, motion.centre,
                     std::ranges::count(motion.centre, motion.end.cell) > 0});
      std::ranges::sort(all.back().cells);
    }
    std::ranges::sort(all, {}, [](const Move& move) { return std::pair(move.by, move.cost); });
    for (Move& move : all) {
      const bool needless = !moves_.empty() && moves_.back().by == move.by &&
                            std::ranges::includes(move.cells, moves_.back().cells);
      if (!needless && move.by != Cell{}) moves_.push_back(std::move(move));
    }
  }

  bool disc_fits(Cell cell) {
    if (!map_.holds({cell, cell})) return false;
    Note& note = note_of(cell);
    if (!note.disc_tested) {
      note.disc_tested = true;
      note.disc_fits = disc_.fits(map_, cell);
    }
    return note.disc_fits;
  }

  void reach(Cell cell, Cost cost) {
    note_of(cell).cost = cost;
    note_of(cell).reached = true;
    open_.push({cost + lattice_.least_cost(start_, cell), cell});
  }

  void settle_next() {
    const Cell to = open_.top().cell;
    open_.pop();
    Note& note = note_of(to);
    if (note.settled) return;
    std::atomic_ref(note.settled).store(true, std::memory_order_release);
    for (const Move& move : moves_) {
      const Cell from = to - move.by;
      if (!map_.holds({from, from})) continue;
      const Note& known = note_of(from);
      const Cost to_beat = known.reached ? known.cost - note.cost : impossible;
      Cost cost = move.cost;
      // The cell that it ends in often shows at once that the move is too dear.
      if (move.passes_end) cost = map_.price(move.cost, to);
      for (const Cell offset : move.cells) {
        if (cost >= to_beat) break;
        const Cell cell = from + offset;
        cost = disc_fits(cell) ? std::max(cost, map_.price(move.cost, cell)) : impossible;
      }
      if (cost < to_beat) reach(from, note.cost + cost);
    }
  }

  const CostMap& map_;
  const Lattice& lattice_;
  Cell start_;
  Cell goal_;
  Deadline deadline_;
  Disc disc_;
  std::size_t tiles_across_;
  std::vector<std::atomic<Tile*>> tile_at_;
  std::deque<Tile> tiles_;
  std::vector<Move> moves_;
  std::mutex mutex_;
  std::priority_queue<Entry> open_;
  std::size_t steps_ = 0;
  bool late_ = false;
};

/// One query. It borrows the map and the lattice; make a new one when the map has changed.
class Environment {
 public:
  using State = lattice::State;
  using Action = std::uint16_t;
  using Cost = lattice::Cost;
  using Successor = gepase::Successor<State, Cost>;

  struct Hash {
    std::size_t operator()(const State& s) const {
      // Motions from one state often end in one cell. With the heading in the lowest bits, their
      // ends share a cache line of the planner's table.
      const std::int64_t row = std::int64_t{s.heading / 16} * 65537 + s.cell.y;
      return static_cast<std::size_t>((row * 65537 + s.cell.x) * 16 + s.heading % 16);
    }
  };

  /// Both ends must be on the map. The planner cannot interrupt a call of `heuristic`, and the
  /// first one may be long, so a query with a timeout gives its `deadline` here too.
  Environment(const CostMap& map, const Lattice& lattice, const State& start, const Goal& goal,
              CostToGoal::Deadline deadline = CostToGoal::Deadline::max(),
              const std::vector<Shortcut>& shortcuts = {})
      : map_(map),
        lattice_(lattice),
        goal_(goal),
        cost_to_goal_(map, lattice, start.cell, goal.cell, deadline, shortcuts) {}

  const std::vector<Action>& actions(const State& from) const {
    return lattice_.by_heading[static_cast<std::size_t>(from.heading)];
  }

  // Reading a few cells takes less time than handing the edge to another thread.
  bool is_expensive(Action /*action*/) const { return false; }

  std::optional<Successor> evaluate(const State& from, Action action) const {
    const Motion& motion = motion_of(action);
    if (!map_.holds(motion.bounds + from.cell)) return std::nullopt;
    int highest = 0;
    int inflated = 0;
    for (const Cell offset : motion.centre) {
      inflated = std::max(inflated, map_.inflation_at(from.cell + offset));
      highest = std::max(highest, map_.at(from.cell + offset));
    }
    if (highest >= map_.inscribed) return std::nullopt;
    for (const Box& row : motion.body) {
      if (map_.has_obstacle(row + from.cell)) return std::nullopt;
    }
    return Successor{end_of(from, motion), map_.price(motion.cost, highest, inflated)};
  }

  // One of the motion's cells gives a lower bound. An infinite one rules the edge out.
  std::optional<Successor> predict(const State& from, Action action) const {
    const Motion& motion = motion_of(action);
    if (!map_.holds(motion.bounds + from.cell)) return Successor{from, impossible};
    const Cell cell = from.cell + motion.centre.back();
    if (map_.at(cell) >= map_.inscribed) return Successor{from, impossible};
    return Successor{end_of(from, motion), map_.price(motion.cost, cell)};
  }

  Cost heuristic(const State& state) const { return cost_to_goal_(state.cell); }

  Cost pairwise_heuristic(const State& from, const State& to) const {
    return lattice_.least_cost(from.cell, to.cell);
  }

  bool is_goal(const State& state) const {
    return goal_.heading.value_or(state.heading) == state.heading && goal_.cell == state.cell;
  }

  /// Whether `evaluate` reads a cell of `changed`: the test for `EdgeCache::forget_if`.
  bool depends_on(const Box& changed, const State& from, Action action) const {
    const Motion& motion = motion_of(action);
    const auto meets = [&](const Box& box) { return changed.meets(box + from.cell); };
    return meets(motion.bounds) && (std::ranges::any_of(motion.body, meets) ||
                                    std::ranges::any_of(motion.centre, [&](Cell cell) {
                                      return meets({cell, cell});
                                    }));
  }

  const Motion& motion_of(Action action) const { return lattice_.motions[action]; }

 private:
  static State end_of(const State& from, const Motion& motion) {
    return {from.cell + motion.end.cell, motion.end.heading};
  }

  const CostMap& map_;
  const Lattice& lattice_;
  Goal goal_;
  mutable CostToGoal cost_to_goal_;
};

}  // namespace lattice
