/// @file
/// Drives the real query without threads, on a simulated clock. Benchmarks use it to show more
/// cores than the machine has; tests give it random durations, and so random completion orders.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <span>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

#include <gepase/gepase.hpp>

namespace bench {

/// What a worker spends time on. The search's own work takes none. A batch is one expensive edge.
enum class Step { listing, cheap_edge, expensive_edge, estimate };

/// The virtual seconds of a step, given the real seconds that it took.
using Timing = std::function<double(Step step, double measured)>;

struct SimulatedQuery {
  gepase::Options options{};
  std::optional<std::size_t> max_expansions = std::nullopt;
  bool anytime = false;
};

template <class Env>
struct Simulated {
  /// `stats.elapsed` is virtual. As in `plan`, it lasts until the running edges have returned.
  gepase::Result<Env> result;
  /// Virtual seconds, summed over the workers.
  double work = 0;
};

template <class Env>
class Simulation {
 public:
  /// There are `settings.options.threads` workers. The environment sees them all as worker 0.
  Simulation(const Env& env, const SimulatedQuery& settings, Timing timing)
      : env_(env),
        timing_(std::move(timing)),
        limits_{.max_expansions = settings.max_expansions},
        query_(env, {settings.options, settings.anytime, true}, nullptr, {},
               gepase::detail::wall_seconds) {
    std::size_t workers = gepase::detail::worker_count(settings.options);
    while (workers-- > 0) idle_.push_back(workers);
  }

  /// Call once. `starts` is as for `plan_from`, and `timeout` is in virtual seconds.
  template <class Starts>
  Simulated<Env> run(const Starts& starts, double timeout = std::numeric_limits<double>::max()) {
    query_.read_starts(starts);
    query_.start_run(limits_);
    for (hand_out_jobs(); !query_.has_ended(); hand_out_jobs()) {
      if (events_.empty()) throw std::logic_error("the search is neither finished nor has work");
      std::size_t worker = 0;
      std::tie(now_, std::ignore, worker) = events_.top();
      events_.pop();
      if (now_ > timeout) break;
      idle_.push_back(worker);
    }
    Simulated<Env> simulated{query_.result(query_.status().value_or(gepase::Status::timeout), true),
                             work_};
    simulated.result.stats.elapsed = std::chrono::duration<double>(last_end_);
    return simulated;
  }

 private:
  /// Does each piece of work at once. The query learns of it when its virtual time is up.
  struct Worker : gepase::detail::PlainWorker<Env> {
    Simulation& simulation;
    std::size_t index;

    bool list(const gepase::detail::Node<Env>& node, auto& edges) {
      start(Step::listing, [&] { gepase::detail::list_edges(simulation.env_, node.state, edges); });
      return false;
    }

    bool estimate(auto body) {
      start(Step::estimate, [&] { body(gepase::detail::NeverStops{}); });
      return false;
    }

    bool evaluate(std::span<gepase::detail::BatchEdgeOf<Env>> edges, gepase::detail::Call& call) {
      const bool is_cheap = call.kind == gepase::detail::EdgeClass::cheap;
      call.seconds = start(is_cheap ? Step::cheap_edge : Step::expensive_edge, [&] {
        try {
          gepase::detail::evaluate_edges(simulation.env_, edges, call.is_batch, gepase::Context{});
        } catch (...) {
          if (!call.holds_error) throw;
          call.error = gepase::detail::hold_back();
        }
      });
      return false;
    }

    double start(Step step, auto work) {
      const double began = gepase::detail::wall_seconds();
      work();
      return simulation.book(index, step, gepase::detail::wall_seconds() - began);
    }
  };

  /// The time, a number that keeps ties in order, and the worker.
  using Event = std::tuple<double, std::size_t, std::size_t>;

  double book(std::size_t worker, Step step, double measured) {
    const double seconds = timing_(step, measured);
    work_ += seconds;
    last_end_ = std::max(last_end_, now_ + seconds);
    events_.emplace(now_ + seconds, ++steps_, worker);
    return seconds;
  }

  /// The last of the idle workers may be one whose step has just ended.
  void hand_out_jobs() {
    while (!idle_.empty()) {
      Worker worker{{query_.task(idle_.back())}, *this, idle_.back()};
      const gepase::detail::Step step = query_.work(worker);
      if (step == gepase::detail::Step::waiting) {
        idle_.pop_back();
      } else if (step != gepase::detail::Step::taken && !query_.take_improvement()) {
        return;
      }
    }
  }

  const Env& env_;
  Timing timing_;
  gepase::Limits limits_;
  gepase::detail::Query<Env> query_;
  std::vector<std::size_t> idle_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  std::size_t steps_ = 0;
  double now_ = 0;
  double last_end_ = 0;
  double work_ = 0;
};

}  // namespace bench
