/// @file
/// The starts of a query, read and estimated once for all its searches.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include <gepase/detail/graph/search_context.hpp>
#include <gepase/start.hpp>

namespace gepase::detail {

template <class Env>
class Starts {
 public:
  struct Given {
    StartOf<Env> start;
    Id vertex = no_id;
  };

  explicit Starts(Vertices<Env>& vertices) : vertices_(vertices) {}

  /// The first is taken whatever `stops()` says, so that every result has a state to show.
  template <class Range, class Stops>
  void read(Range& range, Stops stops) {
    detail::for_each_start<Env>(range, [&](StartOf<Env>&& start) {
      is_whole_ = starts_.size() == 0 || !stops();
      if (is_whole_) starts_.add(std::move(start));
      return is_whole_;
    });
  }

  /// Whether these are all that the user gave.
  [[nodiscard]] bool end_at(Id id) const { return is_whole_ && id == starts_.size(); }

  /// Ask for them in order. It makes one call into the environment at a time, so that a stop is
  /// seen after each. Null if the start needs another.
  const Given* get(Id id) {
    if (id < estimated_) return &starts_[id];
    const Id vertex = vertex_of(id);
    if (const auto fact = missing(vertex)) {
      if (HasGuideBatch<Env> && fact == Fact::guide) request_guides(id);
      vertices_.require(vertex, *fact);
    }
    if (missing(vertex)) return nullptr;
    ++estimated_;
    if (order(id) < order(best_)) best_ = id;
    double least = static_cast<double>(starts_[id].start.cost);
    least_cost_ = id == 0 ? least : std::min(least_cost_, least);
    if (declares_consistent_heuristic<Env>()) {
      if (detail::is_infinite(vertices_[vertex].h)) return &starts_[id];
      least += static_cast<double>(vertices_[vertex].h);
    }
    least_ = std::min(least_.value_or(least), least);
    return &starts_[id];
  }

  /// No path costs less than this. It needs all of them.
  [[nodiscard]] double lower_bound() const { return least_.value_or(infinite<double>); }

  /// The same, without the heuristic.
  [[nodiscard]] double least_cost() const { return least_cost_; }

  /// Whether `get` has found that out.
  [[nodiscard]] bool is_goal(Id id) const {
    return starts_[id].vertex != no_id && vertices_[starts_[id].vertex].is_goal;
  }
  [[nodiscard]] const StartOf<Env>& operator[](Id id) const { return starts_[id].start; }

  /// The closest, for a search that has not stored a state.
  [[nodiscard]] const StartOf<Env>& best() const { return starts_[best_].start; }

  /// As `Pool::release_some`.
  bool release_some() { return starts_.release_some(); }

 private:
  Id vertex_of(Id id) {
    Given& given = starts_[id];
    if (given.vertex == no_id) given.vertex = vertices_.intern(std::as_const(given.start.state));
    return given.vertex;
  }

  [[nodiscard]] std::optional<Fact> missing(Id vertex) const {
    for (const Fact fact : {Fact::is_goal, Fact::heuristic, Fact::guide}) {
      if (!vertices_[vertex].has(fact) && (HasGuide<Env> || fact != Fact::guide)) return fact;
    }
    return std::nullopt;
  }

  void request_guides(Id first) {
    const std::size_t end = std::min(first + tuning::starts_in_a_batch, starts_.size());
    for (Id id = first; id < end; ++id) vertices_.request_guide(vertex_of(id));
  }

  [[nodiscard]] Distance<Env> order(Id id) const {
    const Estimate<Env> is = vertices_[starts_[id].vertex].estimate();
    return {is.guide, is.h, starts_[id].start.cost};
  }

  Vertices<Env>& vertices_;
  Pool<Given> starts_;
  Id estimated_ = 0;
  Id best_ = 0;
  std::optional<double> least_;
  double least_cost_ = 0;
  bool is_whole_ = true;
};

}  // namespace gepase::detail
