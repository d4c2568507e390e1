/// @file
/// A query from beginning to end, as a state machine that knows no thread, clock or observer.
/// task.hpp says how to drive it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <utility>

#include <gepase/detail/query/best_path.hpp>
#include <gepase/detail/query/edge_calls.hpp>
#include <gepase/detail/query/round.hpp>

namespace gepase::detail {

struct QuerySettings {
  Options options{};
  bool is_anytime = false;
  /// It gets one run, so a limit may end it in mid-step. It also halts at each improvement.
  bool is_single_run = false;
};

/// One round or, for anytime search, fresh rounds at falling weights over remembered outcomes.
template <class Env>
class Query {
 public:
  /// `cache` may be null. Follow this with `read_starts`.
  Query(const Env& env, const QuerySettings& settings, EdgeStore<Env>* cache, Guesser guesser,
        ReadSeconds now)
      : settings_(settings),
        context_{env, {env, now}},
        reuses_(cache != nullptr || settings.is_anytime || Round<Env>::has_two),
        store_(cache) {
    if (cache == nullptr && (reuses_ || is_speculative())) {
      own_store_.reset(store_ = new EdgeStore<Env>);
    }
    if (is_speculative()) pending_.reset(new PendingEdges<Env>(*store_, std::move(guesser)));
  }

  template <class Range>
  void read_starts(Range& starts) {
    starts_.read(starts, [this] { return context_.aborts && context_.aborts(); });
  }

  /// See `SearchContext::aborts`. It is for a single run.
  void set_aborts(const std::function<bool()>& aborts) { context_.aborts = aborts; }

  /// Call while no task is under way. The limits that count do so from now.
  void start_run(const Limits& limits) {
    constexpr std::size_t none = infinite<std::size_t>;
    expansions_before_run_ = counts().expansions;
    limits_ = {.states = std::min(limits.max_states.value_or(none), NodeTable<Env>::capacity),
               .expansions = expansions_before_run_ + std::min(limits.max_expansions.value_or(none),
                                                               none - expansions_before_run_),
               .cost = limits.max_cost};
    context_.ledger.start_run(limits.max_evaluations.value_or(none));
    limit_.reset();
    steps_ = 0;
    apply_limits();
    if (phase_ == Phase::opening && next_start_ == 0) add_start();
    if (phase_ == Phase::searching) check_cost();
  }

  /// How many calls may be out at once, and whether they may be batches.
  void set_capacity(std::size_t workers, bool takes_batches) {
    workers_ = workers;
    batch_size_ = takes_batches ? settings_.options.batch_size : 1;
    apply_capacity();
  }

  /// It stays at one address.
  Task<Env>& task(std::size_t index) {
    while (tasks_.size() <= index) tasks_.add();
    return tasks_[static_cast<Id>(index)];
  }

  template <class Worker>
  Turn work(Worker& worker) {
    Task<Env>& task = worker.task;
    if (task.job && task.job->owner != nullptr) return task.job->owner->resume(worker);
    if (!task.edges.empty()) return finish_call(worker);
    if (worker.is_aborted()) return Turn::over;
    if constexpr (HasGuideBatch<Env>) context_.guide.rethrow_failure();
    if (limit_ || has_improved_ || phase_ == Phase::finished) return Turn::over;
    ++steps_;
    const Turn turn = phase_ == Phase::searching && !is_draining_ ? search(worker) : manage(worker);
    if (turn != Turn::calls) return turn;
    ++running_;
    detail::start_call(task, context_.ledger);
    worker.start_job(task.call.kind);
    return worker.evaluate(task.edges, task.call) ? finish_call(worker) : Turn::waiting;
  }

  /// Whether a further worker would find something to do.
  template <class Worker>
  bool has_work(Worker& worker) {
    return phase_ == Phase::searching && !is_draining_ &&
           round_->active().visit([&](auto& jobs) { return jobs.has_work(worker); });
  }

  [[nodiscard]] bool is_single_run() const { return settings_.is_single_run; }

  /// Whether this run has done enough to pause: an evaluation, an expansion, or as much work.
  [[nodiscard]] bool has_progressed() const {
    return context_.ledger.has_evaluated_in_run() || steps_ >= steps_like_an_expansion ||
           counts().expansions > expansions_before_run_;
  }

  /// Whether no further run could change its result.
  [[nodiscard]] bool has_ended() const {
    return phase_ == Phase::finished && (is_single_run() || status() == ending_);
  }

  /// A single run has been aborted. Its search may have finished at that very moment.
  void wrap_up() {
    if constexpr (HasGuideBatch<Env>) context_.guide.rethrow_failure();
    if (phase_ == Phase::searching && !limit_ && round_->active().report().finished) end_search();
  }

  /// Whether it has halted to show a better path or bound. It then goes on.
  bool take_improvement() { return std::exchange(has_improved_, false); }

  /// How it has ended, or the limit that halts this run.
  [[nodiscard]] std::optional<Status> status() const {
    if (!ending_ || (phase_ != Phase::finished && !is_single_run())) return limit_;
    return ending_ == Status::solved && exceeds_cost() ? Status::cost_limit : ending_;
  }

  /// The best so far. If it `consumes`, the query is good for nothing more.
  Result<Env> result(Status status, bool consumes) {
    Result<Env> result{.status = status, .stats = counts()};
    note_lower_bound();
    best_.show(result, round_.get(), consumes);
    if (!result.path && !result.closest) starts_.stand_in(result);
    result.lower_bound = best_.lower_bound;
    const bool is_guided =
        Round<Env>::has_two && (status != Status::solved || settings_.is_anytime);
    if (result.path) result.bound = is_guided ? best_.bound_of(result.path->cost) : best_.bound;
    context_.ledger.report(result.stats);
    if (store_ != nullptr && !own_store_) result.stats.remembered_edges = store_->recalled();
    if constexpr (HasGuide<Env>) {
      result.stats.guide_batches = context_.guide.batches;
      result.stats.guide_time = std::chrono::duration<double>(context_.guide.seconds);
    }
    return result;
  }

  /// Null unless the search is speculative.
  [[nodiscard]] const Guesser* guesser() const { return pending_ ? &pending_->guesser : nullptr; }

  /// As `Pool::release_some`. Neither this nor the destructor uses the environment or the cache.
  bool release_some() {
    if constexpr (HasGuide<Env>) {
      if (context_.guide.release_some()) return true;
    }
    return (round_ && round_->release_some()) || (old_round_ && old_round_->release_some()) ||
           (pending_ && pending_->release_some()) || (own_store_ && own_store_->release_some()) ||
           starts_.release_some();
  }

 private:
  enum class Phase { opening, searching, replaying, finished };

  static constexpr std::size_t steps_like_an_expansion = 256;
  static constexpr std::size_t steps_for_a_start = 16;  ///< For each call, which may be slow.

  [[nodiscard]] bool is_speculative() const {
    return settings_.options.algorithm == Algorithm::speculative;
  }

  [[nodiscard]] Stats counts() const {
    Stats stats = earlier_rounds_;
    if (round_) round_->add_to(stats);
    return stats;
  }

  template <class Worker>
  Turn search(Worker& worker) {
    const AnySearch<Env>& active = round_->active();
    const Turn turn = active.paper ? active.paper->work(worker) : active.speculative->work(worker);
    return turn != Turn::over || worker.is_aborted() ? turn : after_halt();
  }

  template <class Worker>
  Turn finish_call(Worker& worker) {
    --running_;
    worker.end_job();
    SpeculativeJobs<Env>* const jobs = round_ ? round_->active().speculative.get() : nullptr;
    const bool replays = std::exchange(worker.task.replays, false);
    detail::finish_call(worker, context_.ledger, [&](Task<Env>& task) {
      if constexpr (Opaque<Env>) {
        if (replays) return best_.replay->land(task);
      }
      task.pending.empty() ? jobs->land_direct(task) : detail::land(worker, *pending_, jobs);
    });
    if constexpr (Opaque<Env>) {
      if (replays && best_.replay->is_done()) end_replay();
    }
    return Turn::worked;
  }

  /// The steps between searches.
  template <class Worker>
  [[gnu::noinline]] Turn manage(Worker& worker) {
    if (worker.pauses()) return Turn::over;
    if constexpr (Opaque<Env>) {
      if (phase_ == Phase::replaying) {
        if (best_.replay->is_waiting() || !worker.takes_edges()) return Turn::idle;
        if (context_.ledger.left() == 0) return halt(Status::evaluation_limit);
        best_.replay->launch(worker.task, batch_size_ > 1);
        worker.task.replays = true;
        return Turn::calls;
      }
    }
    if (is_draining_ && running_ > 0) return Turn::idle;
    is_draining_ = false;
    if (old_round_) {
      if (!old_round_->release_some()) old_round_.reset();
    } else if (phase_ == Phase::opening) {
      add_start();
    }
    worker.poll();
    return Turn::worked;
  }

  void add_start() {
    if (old_round_) return;
    if (!round_) open_round();
    steps_ += steps_for_a_start;
    const auto* const start = starts_.get(next_start_, context_);
    if (start == nullptr) return;
    if (!round_->add_start(*start)) {
      halt(Status::state_limit);
    } else if (starts_.end_at(++next_start_)) {
      best_.raise_lower_bound(starts_.lower_bound());
      phase_ = Phase::searching;
      apply_limits();
      check_cost();
    }
  }

  void open_round() {
    round_.reset(new Round<Env>([this](bool by_guide) {
      const SearchSettings<Env> settings{settings_.options, best_.cost_to_beat(), by_guide};
      AnySearch<Env> made;
      if (pending_) {
        made.speculative.reset(new SpeculativeJobs<Env>(context_, settings, *pending_, reuses_));
      } else {
        made.paper.reset(new PaperJobs<Env>(context_, settings, store_, running_));
      }
      return made;
    }));
    apply_limits();
  }

  /// Readies the search whose turn it is.
  void apply_limits() {
    if (!round_) return;
    SearchLimits left = limits_;
    left.expansions -= earlier_rounds_.expansions;
    round_->set_limits(left);
    round_->apply_limits();
    context_.ledger.set_guided(round_->is_guided());
    apply_capacity();
  }

  void apply_capacity() {
    if (round_ && pending_) round_->active().speculative->set_capacity(workers_, batch_size_);
  }

  /// The active search has nothing more for this worker.
  [[gnu::noinline]] Turn after_halt() {
    const SearchReport<Env> report = round_->active().report();
    if (report.finished) return end_search(), Turn::worked;
    if (!report.limit) return Turn::over;
    if (*report.limit != Status::unfinished) return halt(*report.limit);
    // The paper's searches know only their own running edges, and might evaluate one twice.
    if (!pending_ && running_ > 0) return Turn::idle;
    if (pending_) round_->active().speculative->abandon_batch();
    round_->next_turn();
    apply_limits();
    return Turn::worked;
  }

  /// A limit ends a single run at once. Otherwise the running edges finish, and may be all that the
  /// answer needs.
  Turn halt(Status limit) {
    if (settings_.is_single_run && limit != Status::evaluation_limit) {
      return end(limit), Turn::worked;
    }
    if (running_ > 0 && phase_ == Phase::searching) return Turn::idle;
    if (pending_ && round_) round_->active().speculative->abandon_batch();
    limit_ = limit;
    return Turn::over;
  }

  void note_lower_bound() {
    if (round_) best_.raise_lower_bound(round_->main_search().report().lower_bound);
  }

  /// Infinity is no excess: that search is about to end with `no_path`.
  [[nodiscard]] bool exceeds_cost() const {
    return limits_.cost && !is_infinite(best_.lower_bound) && best_.lower_bound > *limits_.cost;
  }

  void check_cost() {
    note_lower_bound();
    if (exceeds_cost()) halt(Status::cost_limit);
  }

  void end_replay() {
    const bool has_path = best_.end_replay();
    phase_ = ending_ ? Phase::finished : Phase::searching;
    if (!ending_) go_on(has_path);
  }

  void end_search() {
    const AnySearch<Env>& active = round_->active();
    if (pending_) active.speculative->abandon_batch();
    is_draining_ = !pending_;
    note_lower_bound();
    // The paper's other search may hold a better goal than the one that has finished.
    const AnySearch<Env>& finder = round_->leader();
    const SearchReport<Env> found = finder.report();
    if (round_->is_main() && !found.goal_cost && !best_.path) {
      if (active.report().overflowed) {
        throw std::overflow_error("gepase: no path was found, but a route's cost overflowed Cost");
      }
      best_.raise_lower_bound(infinite<double>);
      return end(Status::no_path);
    }
    const bool is_better = best_.is_beaten_by(found);
    if (is_better && best_.start_replay(context_.env, finder)) {
      phase_ = Phase::replaying;
      return;
    }
    if (is_better && round_->is_main() && !settings_.is_anytime) {
      // `result` takes the path. Its states can be moved out then, since no worker reads them.
      best_.prove(found.goal_cost.value(), epsilon_of(settings_.options));
      return end(Status::solved);
    }
    best_.take_from(finder, false);
    go_on(is_better);
  }

  /// A search has finished, and its path is in `best_` if it `is_better`.
  void go_on(bool is_better) {
    Options& options = settings_.options;
    const bool shows = settings_.is_anytime && settings_.is_single_run;
    if (!round_->is_main() && !(best_.path && best_.is_within(epsilon_of(options)))) {
      has_improved_ = shows && is_better;
      round_->end_guidance(best_.cost_to_beat());
      return apply_limits();
    }
    has_improved_ = shows;
    // States are never expanded again, so a round proves its own ε and no better, even if it
    // emptied OPEN. With a guide, the lower bound may have proved the next rounds' too.
    do {
      best_.prove(best_.path.value().cost, epsilon_of(options));
      if (!settings_.is_anytime || epsilon_of(options) == 1) return end(Status::solved);
      options.epsilon = tightened(epsilon_of(options));
      options.weight = tightened(options.weight);
    } while (Round<Env>::has_two && best_.is_within(epsilon_of(options)));
    round_->add_to(earlier_rounds_);
    old_round_ = std::move(round_);
    next_start_ = 0;
    phase_ = Phase::opening;
    check_cost();
  }

  void end(Status status) {
    ending_ = status;
    phase_ = Phase::finished;
    if (status == Status::solved || !round_) return;
    const AnySearch<Env>& leader = round_->leader();
    const bool is_shown = !best_.path || best_.is_beaten_by(leader.report());
    if (is_shown && best_.start_replay(context_.env, leader)) phase_ = Phase::replaying;
  }

  QuerySettings settings_;  ///< Its w and ε are the round's.
  SearchContext<Env> context_;
  bool reuses_;  ///< Outcomes are of use to another search.
  Owned<EdgeStore<Env>> own_store_;
  EdgeStore<Env>* store_;  ///< Null if no outcome is to be remembered.
  Owned<PendingEdges<Env>> pending_;
  Starts<Env> starts_;
  Owned<Round<Env>> round_;
  Owned<Round<Env>> old_round_;  ///< It is freed a little at a time.
  Pool<Task<Env>> tasks_;
  BestPath<Env> best_;
  Stats earlier_rounds_;

  Phase phase_ = Phase::opening;
  Id next_start_ = 0;
  std::size_t running_ = 0;
  bool is_draining_ = false;  ///< A finished search's running jobs must end before any other.
  bool has_improved_ = false;
  std::optional<Status> ending_;

  // Of this run:
  SearchLimits limits_;
  std::optional<Status> limit_;
  std::size_t workers_ = 1;
  std::size_t batch_size_ = 1;
  std::size_t steps_ = 0;
  std::size_t expansions_before_run_ = 0;
};

}  // namespace gepase::detail
