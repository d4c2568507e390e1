/// @file
/// Seeded ways to drive a `Search` to its end, which check every result on the way.
#pragma once

#include <atomic>
#include <list>
#include <mutex>
#include <set>

#include "tests/support/problem.hpp"

namespace testing {

inline constexpr std::array limit_statuses = {
    gepase::Status::timeout,         gepase::Status::cancelled,   gepase::Status::evaluation_limit,
    gepase::Status::expansion_limit, gepase::Status::state_limit, gepase::Status::cost_limit};

/// An observer for any number of calls.
struct EventLog {
  std::mutex mutex;
  std::vector<int> expanded;
  std::atomic<std::size_t> started = 0;
  std::size_t ended = 0;
  std::size_t discarded = 0;
  std::set<std::pair<int, std::size_t>> kept;

  void on_expansion(const auto& event) {
    const std::lock_guard lock(mutex);
    expanded.push_back(event.state);
  }
  void on_edge_start(const auto& /*event*/) { ++started; }
  void on_edge_end(const auto& event) {
    const std::lock_guard lock(mutex);
    ++ended;
    if (event.discarded) {
      ++discarded;
    } else {
      kept.emplace(event.state, event.action);
    }
  }
};

/// Runs a search in calls that each have a small random limit. `Searched` is `Env`, or an adaptor.
template <class Env, class Searched>
class Slicer {
  using Status = gepase::Status;

 public:
  Slicer(Problem<Env>& problem, gepase::Search<Searched> given)
      : search(std::move(given)), problem_(problem) {}

  void run_slice() {
    const Status limit = limit_statuses.at(static_cast<std::size_t>(problem_.dice.below(6)));
    const gepase::Limits limits = limits_for(limit);
    const std::size_t discarded = events.discarded;
    const auto result = search.run(limits, events);
    CAPTURE(limit, slices_);
    REQUIRE(++slices_ < 10'000);
    problem_.require_no_worse(last, result);
    REQUIRE(search.finished() == is_final(result.status));
    const gepase::Stats& stats = result.stats;
    REQUIRE(events.started == stats.evaluations);
    REQUIRE(events.ended == stats.evaluations);
    REQUIRE(events.expanded.size() == stats.expansions);
    REQUIRE(events.kept.size() + events.discarded == stats.evaluations);  // None came twice.
    const std::size_t evaluations = stats.evaluations - last.stats.evaluations;
    const std::size_t expansions = stats.expansions - last.stats.expansions;
    REQUIRE(evaluations <= limits.max_evaluations.value_or(evaluations));
    REQUIRE(expansions <= limits.max_expansions.value_or(expansions));
    REQUIRE(stats.states <= std::max(last.stats.states, limits.max_states.value_or(stats.states)));
    if (!search.finished()) {
      REQUIRE(result.status == limit);
      if (limit != Status::cancelled) REQUIRE(events.discarded == discarded);
      if (limit == Status::evaluation_limit) REQUIRE(evaluations == *limits.max_evaluations);
      if (limit == Status::expansion_limit) REQUIRE(expansions == *limits.max_expansions);
      if (limit == Status::cost_limit) REQUIRE(result.lower_bound > *limits.max_cost);
      pauses.insert(limit);
    }
    last = search.result();
    REQUIRE(last.status == (search.finished() ? result.status : Status::unfinished));
    last.status = result.status;
    REQUIRE((one_answer(last) == one_answer(result)));
  }

  const gepase::Result<Searched>& finish() {
    while (!search.finished()) run_slice();
    return last;
  }

  gepase::Search<Searched> search;
  gepase::Result<Searched> last{.lower_bound = 0};
  EventLog events;
  std::set<Status> pauses;

 private:
  gepase::Limits limits_for(Status limit) {
    const auto amount = static_cast<std::size_t>(problem_.dice.below(6));
    gepase::Limits limits;
    if (limit == Status::timeout) limits.timeout = std::chrono::microseconds(4 * amount);
    if (limit == Status::evaluation_limit) limits.max_evaluations = amount;
    if (limit == Status::expansion_limit) limits.max_expansions = amount;
    if (limit == Status::state_limit) limits.max_states = last.stats.states + amount;
    if (limit == Status::cost_limit) limits.max_cost = last.lower_bound + 0.25 * double(amount);
    if (limit == Status::cancelled) {
      polls_left_ = problem_.dice.below(40);
      limits.cancel = [this] { return --polls_left_ < 0; };
    }
    return limits;
  }

  Problem<Env>& problem_;
  std::atomic<int> polls_left_ = 0;
  int slices_ = 0;
};

/// Keeps up to `most_out` edges out, and tells them in a random order.
template <class Env>
class Teller {
 public:
  Teller(Problem<Env>& problem, gepase::Search<Env>& search, std::size_t most_out)
      : problem_(problem), search_(search), most_out_(most_out) {}

  void ask_for_more() {
    while (out_.size() < most_out_) {
      const auto request = search_.ask();
      if (!request) break;
      REQUIRE(asked.emplace(request->state, request->action).second);
      REQUIRE(request->expensive ==
              Graph::at(problem_.env.arcs, request->state)[request->action].expensive);
      const auto is_its_start = [&](const auto& start) { return start.state == request->state; };
      if (!reached_.contains(request->state)) {
        guessed =
            guessed || std::none_of(problem_.starts.begin(), problem_.starts.end(), is_its_start);
      }
      out_.push_back({*request, request->state, request->action});
    }
    most_seen_out = std::max(most_seen_out, out_.size());
    REQUIRE((search_.finished() || !out_.empty()));
  }

  void tell_one() {
    const auto edge = std::next(out_.begin(), problem_.dice.below(static_cast<int>(out_.size())));
    REQUIRE((edge->request.state == edge->state && edge->request.action == edge->action));
    const auto outcome = problem_.env.evaluate(edge->state, edge->action, {});
    if (outcome && outcome->cost < infinity) reached_.insert(outcome->state);
    search_.tell(edge->request.id, outcome);
    out_.erase(edge);
    if (!problem_.dice.one_in(4)) return;
    gepase::Result<Env> result = search_.result();
    REQUIRE((result.status != gepase::Status::unfinished) == search_.finished());
    problem_.require_no_worse(last_, result);
    last_ = std::move(result);
  }

  void tell_all() {
    while (!out_.empty()) tell_one();
  }

  gepase::Result<Env> finish() {
    for (ask_for_more(); !search_.finished(); ask_for_more()) {
      for (int count = 1 + problem_.dice.below(3); count > 0 && !out_.empty(); --count) tell_one();
    }
    gepase::Result<Env> result = search_.result();
    left_out = out_.size();
    tell_all();
    REQUIRE_FALSE(search_.ask());
    REQUIRE((one_answer(search_.result()) == one_answer(result)));
    return result;
  }

  std::set<std::pair<int, std::size_t>> asked;
  std::size_t most_seen_out = 0;
  std::size_t left_out = 0;  ///< At the search's end.
  bool guessed = false;      ///< An edge was asked for before any told edge led to its state.

 private:
  struct Out {
    gepase::EdgeRequest<Env> request;
    int state;
    std::size_t action;
  };

  Problem<Env>& problem_;
  gepase::Search<Env>& search_;
  std::size_t most_out_;
  std::list<Out> out_;
  std::set<int> reached_;
  gepase::Result<Env> last_{.lower_bound = 0};
};

/// Makes each edge give up once it is asked to stop. That must not count as infeasible.
inline void give_up_at_a_stop(Graph& graph) {
  graph.during = [](int, std::size_t, const gepase::Context& context) {
    return !context.stop_requested();
  };
}

}  // namespace testing
