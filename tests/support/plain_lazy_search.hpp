/// @file
/// The lazy search of docs/algorithm.md, written as plainly as possible: no guesses, no heap, and
/// no code of the library's. Speculative search must give its very answer.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <vector>

#include "tests/support/graph.hpp"
#include "tests/support/tally.hpp"

namespace testing {

/// What must not depend on threads, timing or a cache.
template <class State, class Action>
struct BasicAnswer {
  gepase::Status status = gepase::Status::no_path;
  bool reaches_goal = false;
  std::vector<State> states{};  ///< Of `path`, or else of `closest`.
  std::vector<Action> actions{};
  double cost = 0;
  std::size_t expansions = 0;

  bool operator==(const BasicAnswer&) const = default;
};

template <class Env>
using Answer = BasicAnswer<typename Env::State, typename Env::Action>;

template <class Env>
Answer<Env> answer_of(const gepase::Result<Env>& result) {
  const auto& path = result.path ? result.path : result.closest;
  Answer<Env> answer{result.status, result.path.has_value()};
  if (path)
    std::tie(answer.states, answer.actions, answer.cost) =
        std::tie(path->states, path->actions, path->cost);
  answer.expansions = result.stats.expansions;
  return answer;
}

/// For costs whose sums are exact, and no guide. With `predict` and w above 1, it is the first
/// finder.
template <class Env, class Equal = std::equal_to<>>
class PlainLazySearch {
  using State = typename Env::State;
  using Action = typename Env::Action;
  using Starts = std::vector<gepase::Start<State>>;

 public:
  PlainLazySearch(const Env& env, const gepase::Options& options, Starts starts)
      : env_(env),
        options_(options),
        epsilon_(options.epsilon.value_or(options.weight)),
        starts_(std::move(starts)) {}

  /// Nothing, if the query would go on to other searches.
  std::optional<Answer<Env>> run(std::optional<std::size_t> max_expansions = std::nullopt) {
    Answer<Env> found = search(max_expansions);
    double least = infinity;
    for (const auto& start : starts_) {
      if (env_.is_goal(start.state)) return std::nullopt;
      least = std::min(least, start.cost + h(start.state));
    }
    constexpr bool has_prover = !requires { Env::heuristic_is_consistent; };
    const bool needs_proof = found.reaches_goal && found.cost > epsilon_ * least;
    if (is_finder() && has_prover && (needs_proof || taken_ >= 1024)) return std::nullopt;
    return found;
  }

 private:
  Answer<Env> search(std::optional<std::size_t> max_expansions) {
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      push(cheap_, {-1, i, {}, starts_[i].state, starts_[i].cost, 0, true});
    }
    while (std::optional<Edge> edge = take()) {
      if (!edge->known) {
        const Edge& source = expanded_.at(static_cast<std::size_t>(edge->source));
        const auto outcome = env_.evaluate(*source.target, edge->action, gepase::Context{});
        if (!outcome || outcome->cost == infinity) {
          if (is_finder() && edge->target && !env_.is_goal(*edge->target))
            failed_into_.push_back(*edge->target);
          continue;
        }
        if (edge->target != outcome->state || edge->cost != outcome->cost) {
          const bool forgives =
              is_finder() && edge->target && outcome->cost <= options_.weight * edge->cost;
          push(cheap_,
               {edge->source, edge->place, edge->action, outcome->state, source.g + outcome->cost,
                outcome->cost, true},
               forgives ? outcome->cost - edge->cost : 0);
          continue;
        }
      }
      if (env_.is_goal(*edge->target)) return answer(gepase::Status::solved, *edge);
      if (max_expansions == expanded_.size()) return closest(gepase::Status::expansion_limit);
      expand(*edge);
    }
    return closest(gepase::Status::no_path);
  }

  struct Edge {
    int source;
    std::size_t place;
    Action action;
    std::optional<State> target;
    double g;
    double cost;
    bool known;
    double h = 0;
    double key = 0;
    double undoubted_key = 0;

    bool operator<(const Edge& other) const {
      return std::tuple(key, h, -source, place) <
             std::tuple(other.key, other.h, -other.source, other.place);
    }
  };

  double h(const State& state) const { return env_.is_goal(state) ? 0 : env_.heuristic(state); }

  [[nodiscard]] bool is_finder() const {
    return requires(const State& state, const Action& action) { env_.predict(state, action); }
    &&options_.weight > 1;
  }

  void push(std::vector<Edge>& queue, Edge edge, double forgiven = 0) {
    edge.h = edge.target ? h(*edge.target) : expanded_.back().h;
    const double deferral = &queue == &expensive_ && (has_cheap_edges_ || !is_finder())
                                ? (epsilon_ - 1) * edge.cost
                                : 0;
    edge.undoubted_key = edge.key = edge.g - forgiven + deferral + options_.weight * edge.h;
    if (edge.h < infinity) queue.push_back(edge);
  }

  void expand(const Edge& edge) {
    const int source = static_cast<int>(expanded_.size());
    expanded_.push_back(edge);
    for (const Action& action : env_.actions(*edge.target)) {
      if (!env_.is_expensive(*edge.target, action)) has_cheap_edges_ = true;
    }
    std::size_t place = 0;
    for (const Action& action : env_.actions(*edge.target)) {
      Edge next{source, place++, action, std::nullopt, edge.g, 0, false};
      if constexpr (requires { env_.predict(*edge.target, action); }) {
        if (const auto guess = env_.predict(*edge.target, action)) {
          if (guess->cost == infinity) continue;
          next.target = guess->state;
          next.g += next.cost = guess->cost;
        }
      }
      push(env_.is_expensive(*edge.target, action) ? expensive_ : cheap_, next);
    }
  }

  bool is_safe(const Edge& edge) const {
    if (edge.source < 0) return false;  // A start never jumps.
    if (is_finder() && !has_cheap_edges_) return false;
    if (!edge.target) return true;
    if (is_finder()) return epsilon_ > 1.3;
    double least = infinity;
    for (const auto& start : starts_) {
      double rest = std::max(0.0, h(start.state) - edge.h);
      if constexpr (requires { env_.pairwise_heuristic(start.state, start.state); }) {
        if (!env_.is_goal(*edge.target)) rest = env_.pairwise_heuristic(start.state, *edge.target);
      }
      least = std::min(least, start.cost + rest);
    }
    return edge.g <= epsilon_ * least;
  }

  std::optional<Edge> take() {
    for (std::vector<Edge>* queue : {&cheap_, &expensive_}) {
      std::erase_if(*queue, [this](const Edge& edge) {
        return edge.target && std::any_of(expanded_.begin(), expanded_.end(), [&](const Edge& old) {
                 return Equal{}(*old.target, *edge.target);
               });
      });
      for (Edge& edge : *queue) {
        if (edge.known || !edge.target) continue;
        const auto failures =
            std::count_if(failed_into_.begin(), failed_into_.end(),
                          [&](const State& failed) { return Equal{}(failed, *edge.target); });
        edge.key =
            edge.undoubted_key + 2 * options_.weight * edge.cost * static_cast<double>(failures);
      }
      std::sort(queue->begin(), queue->end());
    }
    if (cheap_.empty() && expensive_.empty()) return std::nullopt;
    const bool may_jump = (expensive_taken_ + 1) * options_.expensive_ratio > cheap_taken_;
    const bool cheap = !cheap_.empty() && (expensive_.empty() || cheap_[0] < expensive_[0] ||
                                           (may_jump && is_safe(cheap_[0])));
    std::vector<Edge>& queue = cheap ? cheap_ : expensive_;
    const Edge edge = queue[0];
    queue.erase(queue.begin());
    ++taken_;
    if (!edge.known) ++(cheap ? cheap_taken_ : expensive_taken_);
    return edge;
  }

  Answer<Env> closest(gepase::Status status) const {
    std::vector<Edge> reached = expanded_;
    for (const auto& start : starts_) {
      if (env_.is_goal(start.state)) continue;
      reached.push_back({-1, 0, {}, start.state, start.cost, 0, true, h(start.state)});
    }
    if (reached.empty()) return {status};
    return answer(
        status, *std::min_element(reached.begin(), reached.end(), [](const Edge& a, const Edge& b) {
          return std::pair(a.h, a.g) < std::pair(b.h, b.g);
        }));
  }

  Answer<Env> answer(gepase::Status status, Edge last) const {
    Answer<Env> found{status,          status == gepase::Status::solved, {*last.target}, {}, last.g,
                      expanded_.size()};
    while (last.source >= 0) {
      found.actions.insert(found.actions.begin(), last.action);
      last = expanded_.at(static_cast<std::size_t>(last.source));
      found.states.insert(found.states.begin(), *last.target);
    }
    return found;
  }

  const Env& env_;
  gepase::Options options_;
  double epsilon_;
  Starts starts_;
  std::vector<Edge> cheap_;
  std::vector<Edge> expensive_;
  std::vector<Edge> expanded_;
  std::vector<State> failed_into_;
  bool has_cheap_edges_ = false;
  int taken_ = 0;
  double cheap_taken_ = 0;
  double expensive_taken_ = 0;
};

/// The plain search's answer where it has one. Otherwise that of one thread with no batches.
template <class Equal = std::equal_to<>, class Plain, class Env, class Starts>
Answer<Env> expected_answer(const Plain& plain, const Env& env, gepase::Options options,
                            const Starts& starts, std::optional<std::size_t> max_expansions,
                            Tally& reached) {
  const auto expected = PlainLazySearch<Plain, Equal>(plain, options, starts).run(max_expansions);
  reached.note("the plain search", expected.has_value());
  if (expected) return *expected;
  options.threads = options.batch_size = 1;
  return answer_of(
      gepase::Planner<Env>(options).plan_from(env, starts, {.max_expansions = max_expansions}));
}

}  // namespace testing
