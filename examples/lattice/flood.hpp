/// @file
/// Which states the primitives connect, whatever that costs.
#pragma once

#include <cstdint>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

#include "lattice/environment.hpp"

namespace lattice {

/// A bit for each state, in tiles of 8 by 8 cells, so that it can hold a whole map.
class StateSet {
 public:
  [[nodiscard]] bool contains(const State& state) const {
    const auto tile = tiles_.find(tile_of(state));
    return tile != tiles_.end() && (tile->second & bit_of(state)) != 0;
  }

  /// Whether it is new.
  bool insert(const State& state) {
    std::uint64_t& bits = tiles_[tile_of(state)];
    return (std::exchange(bits, bits | bit_of(state)) & bit_of(state)) == 0;
  }

 private:
  static State tile_of(const State& s) { return {{s.cell.x >> 3, s.cell.y >> 3}, s.heading}; }
  static std::uint64_t bit_of(const State& s) {
    return std::uint64_t{1} << ((s.cell.y & 7) * 8 + (s.cell.x & 7));
  }

  std::unordered_map<State, std::uint64_t, Environment::Hash> tiles_;
};

/// Collects the states that can be reached from those added, or backwards, that lead to them.
class Flood {
 public:
  enum class Direction : std::uint8_t { forwards, backwards };

  /// Borrows `env`. The state nearest to `aim` goes first, so that a way there is soon found.
  Flood(const Environment& env, const Lattice& lattice, Direction direction, Cell aim)
      : env_(env), direction_(direction), aim_(aim), links_(lattice.by_heading.size()) {
    for (std::size_t heading = 0; heading < links_.size(); ++heading) {
      for (const Environment::Action action : lattice.by_heading[heading]) {
        const State& end = lattice.motions[action].end;
        if (direction == Direction::forwards) {
          links_[heading].push_back({end, action});
        } else {
          links_[static_cast<std::size_t>(end.heading)].push_back(
              {{Cell{} - end.cell, static_cast<int>(heading)}, action});
        }
      }
    }
  }

  [[nodiscard]] bool contains(const State& state) const { return found_.contains(state); }
  [[nodiscard]] bool is_complete() const { return pending_.empty(); }

  void add(const State& state) {
    if (found_.insert(state)) pending_.push({(state.cell - aim_).length(), state});
  }

  /// Adds the neighbours of one more state, and returns that state. It must not be complete.
  State step() {
    const State state = pending_.top().state;
    pending_.pop();
    for (const auto& [offset, action] : links_[static_cast<std::size_t>(state.heading)]) {
      const State other{state.cell + offset.cell, offset.heading};
      const State& source = direction_ == Direction::forwards ? state : other;
      if (!contains(other) && env_.evaluate(source, action)) add(other);
    }
    return state;
  }

 private:
  struct Link {
    State offset;
    Environment::Action action;
  };
  struct Pending {
    double distance;
    State state;
    bool operator<(const Pending& other) const { return distance > other.distance; }
  };

  const Environment& env_;
  Direction direction_;
  Cell aim_;
  std::vector<std::vector<Link>> links_;  ///< By heading.
  StateSet found_;
  std::priority_queue<Pending> pending_;
};

}  // namespace lattice
