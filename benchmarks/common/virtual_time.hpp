/// @file
/// Drives the real search without threads, on a simulated clock. Benchmarks use it to show more
/// cores than the machine has; tests give it random durations, and so random completion orders.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include <gepase/detail/paper/search.hpp>
#include <gepase/gepase.hpp>

namespace bench {

/// What a worker spends time on. The search's own work takes none.
enum class Step { listing, cheap_edge, expensive_edge, appraisal };

/// The virtual seconds of a step, given the real seconds that it took.
using Timing = std::function<double(Step step, double measured)>;

template <class Env>
struct Simulated {
  /// `stats.elapsed` is virtual. As in `plan`, it lasts until the running edges have returned.
  gepase::Result<Env> result;
  /// Virtual seconds, summed over the workers.
  double work = 0;
};

template <class Env>
class Simulation {
  using Edge = gepase::detail::Edge<Env>;

 public:
  /// There are `settings.options.threads` workers. The environment sees them all as worker 0.
  Simulation(const Env& env, const gepase::detail::SearchSettings<Env>& settings, Timing timing)
      : env_(env),
        search_(env, settings),
        timing_(std::move(timing)),
        workers_(gepase::detail::worker_count(settings.options)) {
    for (std::size_t worker = workers_.size(); worker-- > 0;) idle_.push_back(worker);
  }

  /// Call once. `starts` is as for `plan_from`, and `timeout` is in virtual seconds.
  template <class Starts>
  Simulated<Env> run(const Starts& starts,
                     double timeout = std::numeric_limits<double>::infinity()) {
    for (const auto& start : gepase::detail::collect_starts<Env>(starts)) {
      search_.add_start(start.state, start.cost, gepase::detail::appraise(env_, start.state));
    }
    std::optional<gepase::Status> limit;
    while (!search_.finished() && !limit) {
      hand_out_jobs();
      if (search_.finished()) break;  // Skipped edges take no time.
      if (events_.empty()) throw std::logic_error("the search is neither finished nor has work");
      std::size_t worker = 0;
      std::tie(now_, std::ignore, worker) = events_.top();
      events_.pop();
      if (now_ > timeout) {
        limit = gepase::Status::timeout;
      } else {
        complete_step(worker);
      }
    }
    Simulated<Env> simulated{search_.result(limit), work_};
    simulated.result.stats.elapsed = std::chrono::duration<double>(last_event_);
    return simulated;
  }

 private:
  struct Worker {
    std::optional<gepase::detail::Job<Env>> job;
    std::vector<Edge> edges;  ///< What is left of the job, last first.
    Step step = Step::listing;
    double seconds = 0;
    std::optional<gepase::detail::SuccessorOf<Env>> outcome;
    gepase::detail::Appraisal<Env> appraisal{};
  };

  void hand_out_jobs() {
    while (!idle_.empty() && !search_.finished()) {
      auto job = search_.next_job();
      if (!job) return;
      const std::size_t index = idle_.back();
      idle_.pop_back();
      Worker& worker = workers_[index];
      worker.job = std::move(job);
      if (worker.job->edge) {
        worker.edges.assign(1, *worker.job->edge);
        start_next_edge(index);
      } else {
        start_step(index, Step::listing, [&] {
          gepase::detail::list_edges(env_, worker.job->source->state, worker.edges);
        });
      }
    }
  }

  /// Does the work now. The search learns of it when its virtual time is up.
  template <class Work>
  void start_step(std::size_t index, Step step, Work work) {
    const auto began = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> measured = std::chrono::steady_clock::now() - began;
    Worker& worker = workers_[index];
    worker.step = step;
    worker.seconds = timing_(step, measured.count());
    work_ += worker.seconds;
    last_event_ = std::max(last_event_, now_ + worker.seconds);
    events_.emplace(now_ + worker.seconds, ++steps_, index);
  }

  void start_next_edge(std::size_t index) {
    Worker& worker = workers_[index];
    for (; !worker.edges.empty() && !search_.finished(); worker.edges.pop_back()) {
      const Edge& edge = worker.edges.back();
      if (!search_.skips(*worker.job, edge)) {
        search_.start_evaluation(edge);
        return start_step(index, edge.expensive ? Step::expensive_edge : Step::cheap_edge, [&] {
          worker.outcome = gepase::detail::evaluate(env_, worker.job->source->state, edge.action,
                                                    gepase::Context{});
        });
      }
      search_.finish_edge(*worker.job);
    }
    idle_.push_back(index);
  }

  void complete_step(std::size_t index) {
    Worker& worker = workers_[index];
    if (worker.step == Step::listing) {
      search_.branch(*worker.job, worker.edges);
      std::erase_if(worker.edges, [this](const Edge& edge) { return !search_.is_batched(edge); });
      std::reverse(worker.edges.begin(), worker.edges.end());
      return start_next_edge(index);
    }
    if (worker.step == Step::appraisal) {
      search_.relax(*worker.job, worker.edges.back(), std::move(*worker.outcome), worker.appraisal);
    } else {
      search_.end_evaluation(worker.edges.back(), worker.seconds);
      if (search_.improves(*worker.job, worker.outcome)) {
        return start_step(index, Step::appraisal, [&] {
          worker.appraisal = gepase::detail::appraise(env_, worker.outcome->state);
        });
      }
    }
    search_.finish_edge(*worker.job);
    worker.edges.pop_back();
    start_next_edge(index);
  }

  /// The time, a number that keeps ties in order, and the worker.
  using Event = std::tuple<double, std::size_t, std::size_t>;

  const Env& env_;
  gepase::detail::Search<Env> search_;
  Timing timing_;
  std::vector<Worker> workers_;
  std::vector<std::size_t> idle_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::size_t steps_ = 0;
  double now_ = 0;
  double last_event_ = 0;
  double work_ = 0;
};

}  // namespace bench
