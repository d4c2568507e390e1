/// @file
/// Drives either real search without threads, on a simulated clock. Benchmarks use it to show more
/// cores than the machine has; tests give it random durations, and so random completion orders.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

#include <gepase/detail/paper/search.hpp>
#include <gepase/detail/speculative/speculation.hpp>
#include <gepase/gepase.hpp>

namespace bench {

/// What a worker spends time on. The search's own work takes none.
enum class Step { listing, cheap_edge, expensive_edge, estimate };

/// The virtual seconds of a step, given the real seconds that it took.
using Timing = std::function<double(Step step, double measured)>;

template <class Env>
struct Simulated {
  /// `stats.elapsed` is virtual. As in `plan`, it lasts until the running edges have returned.
  gepase::Result<Env> result;
  /// Virtual seconds, summed over the workers.
  double work = 0;
};

/// The workers' steps, in the order in which they end.
class Timeline {
 public:
  Timeline(std::size_t workers, Timing timing) : timing_(std::move(timing)), seconds_(workers) {
    while (workers-- > 0) idle.push_back(workers);
  }

  /// Does the work now. The search learns of it when its virtual time is up.
  template <class Work>
  void start(std::size_t worker, Step step, Work work) {
    const auto began = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> measured = std::chrono::steady_clock::now() - began;
    const double seconds = seconds_[worker] = timing_(step, measured.count());
    total_work += seconds;
    last_end = std::max(last_end, now + seconds);
    events_.emplace(now + seconds, ++steps_, worker);
  }

  /// Moves on to the end of the next step, and returns its worker.
  std::size_t next() {
    if (events_.empty()) throw std::logic_error("the search is neither finished nor has work");
    std::size_t worker = 0;
    std::tie(now, std::ignore, worker) = events_.top();
    events_.pop();
    return worker;
  }

  std::size_t take_idle() {
    const std::size_t worker = idle.back();
    idle.pop_back();
    return worker;
  }

  /// What the worker's last step took.
  [[nodiscard]] double seconds(std::size_t worker) const { return seconds_[worker]; }

  std::vector<std::size_t> idle;
  double now = 0;
  double last_end = 0;
  double total_work = 0;

 private:
  /// The time, a number that keeps ties in order, and the worker.
  using Event = std::tuple<double, std::size_t, std::size_t>;

  Timing timing_;
  std::vector<double> seconds_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::size_t steps_ = 0;
};

inline Step edge_step(gepase::detail::EdgeClass kind) {
  return kind == gepase::detail::EdgeClass::expensive ? Step::expensive_edge : Step::cheap_edge;
}

/// Unset if the edge is infeasible.
template <class Env>
auto feasible_outcome(const Env& env, const gepase::detail::StateOf<Env>& state,
                      const gepase::detail::ActionOf<Env>& action) {
  auto outcome = gepase::detail::evaluate(env, state, action, gepase::Context{});
  if (!gepase::detail::is_feasible(outcome)) outcome.reset();
  return outcome;
}

template <class Env>
class PaperWorkers {
  using Edge = gepase::detail::Edge<Env>;

 public:
  PaperWorkers(const Env& env, const gepase::detail::SearchSettings<Env>& settings, Timeline& time)
      : search(env, settings), env_(env), time_(time), workers_(time.idle.size()) {}

  void hand_out_jobs() {
    while (!time_.idle.empty() && !search.finished()) {
      auto job = search.next_job();
      if (!job) return;
      const std::size_t index = time_.take_idle();
      Worker& worker = workers_[index];
      worker.job = std::move(job);
      if (worker.job->edge) {
        worker.edges.assign(1, *worker.job->edge);
        start_next_edge(index);
      } else {
        time_.start(index, worker.step = Step::listing, [&] {
          gepase::detail::list_edges(env_, worker.job->source->state, worker.edges);
        });
      }
    }
  }

  void complete_step(std::size_t index) {
    Worker& worker = workers_[index];
    if (worker.step == Step::listing) {
      search.branch(*worker.job, worker.edges.size());
      search.queue(*worker.job, worker.edges);
      std::erase_if(worker.edges, [this](const Edge& edge) { return !search.is_inline(edge); });
      std::reverse(worker.edges.begin(), worker.edges.end());
      return start_next_edge(index);
    }
    if (worker.step == Step::estimate) {
      search.relax(*worker.job, worker.edges.back(), std::move(*worker.outcome), *worker.route,
                   worker.estimate);
    } else {
      search.ledger()[worker.edges.back().kind].finish(time_.seconds(index));
      if (worker.outcome && (worker.route = search.improves(*worker.job, *worker.outcome))) {
        return time_.start(index, worker.step = Step::estimate, [&] {
          worker.estimate = search.estimate_of(worker.outcome->state, *worker.route);
        });
      }
    }
    search.finish_edge(*worker.job);
    worker.edges.pop_back();
    start_next_edge(index);
  }

  gepase::detail::Search<Env> search;

 private:
  struct Worker {
    std::optional<gepase::detail::Job<Env>> job;
    std::vector<Edge> edges;  ///< What is left of the job, last first.
    Step step = Step::listing;
    std::optional<gepase::detail::SuccessorOf<Env>> outcome;
    std::optional<typename gepase::detail::Search<Env>::Route> route;
    gepase::detail::Estimate<Env> estimate{};
  };

  void start_next_edge(std::size_t index) {
    Worker& worker = workers_[index];
    for (; !worker.edges.empty() && !search.finished(); worker.edges.pop_back()) {
      const Edge& edge = worker.edges.back();
      if (!search.skips(*worker.job, edge)) {
        ++search.ledger()[edge.kind].started;
        return time_.start(index, worker.step = edge_step(edge.kind), [&] {
          worker.outcome = feasible_outcome(env_, worker.job->source->state, edge.action);
        });
      }
      search.finish_edge(*worker.job);
    }
    time_.idle.push_back(index);
  }

  const Env& env_;
  Timeline& time_;
  std::vector<Worker> workers_;
};

template <class Env>
class SpeculativeWorkers {
  gepase::detail::EdgeStore<Env> store_;
  gepase::detail::PendingEdges<Env> flights_{store_};
  gepase::detail::Guesser guesser_;

 public:
  SpeculativeWorkers(const Env& env, const gepase::detail::SearchSettings<Env>& settings,
                     Timeline& time)
      : search(env, settings, flights_, guesser_),
        env_(env),
        time_(time),
        workers_(time.idle.size()) {}

  void hand_out_jobs() {
    while (!time_.idle.empty()) {
      if (search.advance()) continue;
      const auto offer = search.offer();
      if (!offer || search.is_premature(*offer)) return;
      const std::size_t index = time_.take_idle();
      Worker& worker = workers_[index] = {search.launch()};
      const auto& flight = flights_[worker.flight];
      ++search.ledger()[flight.edge.kind].started;
      time_.start(index, edge_step(flight.edge.kind), [&] {
        try {
          worker.outcome = feasible_outcome(env_, *flight.from, flight.edge.action);
        } catch (...) {
          worker.error = std::current_exception();
        }
      });
    }
  }

  void complete_step(std::size_t index) {
    const Worker& worker = workers_[index];
    search.ledger()[flights_[worker.flight].edge.kind].finish(time_.seconds(index));
    if (worker.error) {
      search.fail(worker.flight, worker.error);
    } else {
      search.land(worker.flight, worker.outcome, time_.seconds(index));
    }
    time_.idle.push_back(index);
  }

  gepase::detail::Speculation<Env> search;

 private:
  struct Worker {
    gepase::detail::Id flight = 0;
    std::optional<gepase::detail::SuccessorOf<Env>> outcome = std::nullopt;
    std::exception_ptr error = nullptr;
  };

  const Env& env_;
  Timeline& time_;
  std::vector<Worker> workers_;
};

template <class Env>
class Simulation {
 public:
  /// There are `settings.options.threads` workers. The environment sees them all as worker 0.
  Simulation(const Env& env, const gepase::detail::SearchSettings<Env>& settings, Timing timing)
      : env_(env),
        settings_(settings),
        time_(gepase::detail::worker_count(settings.options), std::move(timing)) {}

  /// Call once. `starts` is as for `plan_from`, and `timeout` is in virtual seconds.
  template <class Starts>
  Simulated<Env> run(const Starts& starts, double timeout = std::numeric_limits<double>::max()) {
    if (settings_.options.algorithm == gepase::Algorithm::speculative) {
      return run_with<SpeculativeWorkers<Env>>(starts, timeout);
    }
    return run_with<PaperWorkers<Env>>(starts, timeout);
  }

 private:
  template <class Workers, class Starts>
  Simulated<Env> run_with(const Starts& starts, double timeout) {
    Workers workers(env_, settings_, time_);
    gepase::detail::for_each_start<Env>(starts, [&](const auto& start) {
      workers.search.add_start(start.state, start.cost,
                               gepase::detail::estimate_of(env_, start.state));
      return true;
    });
    std::optional<gepase::Status> limit;
    while (!limit) {
      workers.hand_out_jobs();
      if (workers.search.finished()) break;
      const std::size_t worker = time_.next();
      if (time_.now > timeout) {
        limit = gepase::Status::timeout;
      } else {
        workers.complete_step(worker);
      }
    }
    Simulated<Env> simulated{workers.search.take_result(limit), time_.total_work};
    simulated.result.stats.elapsed = std::chrono::duration<double>(time_.last_end);
    return simulated;
  }

  const Env& env_;
  gepase::detail::SearchSettings<Env> settings_;
  Timeline time_;
};

}  // namespace bench
