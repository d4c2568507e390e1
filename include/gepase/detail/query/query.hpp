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
#include <gepase/detail/query/round.hpp>
#include <gepase/detail/query/speculative_jobs.hpp>
#include <gepase/detail/query/starts.hpp>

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
  Query(const Env& env, const QuerySettings& settings, EdgeStore<Env>* cache,
        const Guesser& guesser, ReadSeconds now)
      : settings_(settings), context_{env, now}, store_(cache), starts_(context_.vertices) {
    if (settings.options.algorithm == Algorithm::speculative) {
      speculative_.reset(new SpeculativeJobs<Env>(context_, settings.options, cache, guesser));
    } else if (cache == nullptr && (settings.is_anytime || Round<Env>::has_two)) {
      own_store_.reset(store_ = new EdgeStore<Env>);
    }
  }

  template <class Range>
  void read_starts(Range& starts) {
    starts_.read(starts, [this] { return context_.abort.is_due && context_.abort.is_due(); });
  }

  /// See `Abort`. It is for a single run.
  void set_aborts(const std::function<bool()>& aborts) { context_.abort.is_due = aborts; }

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

  /// It stays at one address.
  Task<Env>& task(std::size_t index) {
    while (tasks_.size() <= index) tasks_.add();
    return tasks_[static_cast<Id>(index)];
  }

  template <class Worker>
  Step work(Worker& worker) {
    Task<Env>& task = worker.task;
    if constexpr (Worker::serves_paper) {
      if (task.job && task.job->owner != nullptr) return task.job->owner->resume(worker);
    }
    if (!task.edges.empty()) return finish_call(worker);
    if (worker.is_aborted() || limit_ || has_improved_ || phase_ == Phase::finished) {
      return Step::over;
    }
    ++steps_;
    const Step step = phase_ == Phase::searching && !is_draining_ ? search(worker) : manage(worker);
    if (step != Step::calls) return step;
    ++running_;
    task.call.is_guided = context_.ledger.is_guided();
    context_.ledger[task.call.kind].started += task.edges.size();
    if (calls_batch(task.call)) ++context_.ledger.batches;
    worker.start_job(task.call.kind);
    return worker.evaluate(task.edges, task.call) ? finish_call(worker) : Step::waiting;
  }

  /// Whether a further worker of the paper's search would find something to do.
  template <class Worker>
  bool has_work(Worker& worker) {
    return phase_ == Phase::searching && !is_draining_ && round_->active().paper->has_work(worker);
  }

  [[nodiscard]] bool is_speculative() const { return static_cast<bool>(speculative_); }
  [[nodiscard]] bool is_single_run() const { return settings_.is_single_run; }

  /// Whether this run has done enough to pause: an evaluation, an expansion, or as much work.
  [[nodiscard]] bool has_progressed() const {
    return context_.ledger.has_evaluated_in_run() || steps_ >= tuning::steps_like_an_expansion ||
           counts().expansions > expansions_before_run_;
  }

  /// Whether no further run could change its result.
  [[nodiscard]] bool has_ended() const {
    return phase_ == Phase::finished && (is_single_run() || status() == ending_);
  }

  /// A single run has been aborted. Its search may have finished at that very moment.
  void wrap_up() {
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
    context_.vertices.report(result.stats);
    return result;
  }

  /// Null unless the search is speculative.
  [[nodiscard]] const Guesser* guesser() const {
    return speculative_ ? &speculative_->guesser() : nullptr;
  }

  /// As `Pool::release_some`. Neither this nor the destructor uses the environment or the cache.
  bool release_some() {
    return (round_ && round_->release_some()) || (old_round_ && old_round_->release_some()) ||
           (speculative_ && speculative_->release_some()) ||
           (own_store_ && own_store_->release_some()) || starts_.release_some() ||
           context_.vertices.release_some();
  }

 private:
  enum class Phase { opening, searching, replaying, finished };

  static bool calls_batch(const Call& call) {
    return call.is_batch || (!HasSingles<Env> && HasBatches<Env>);
  }

  [[nodiscard]] Stats counts() const {
    Stats stats = earlier_rounds_;
    if (round_) round_->add_to(stats);
    return stats;
  }

  template <class Worker>
  Step search(Worker& worker) {
    const AnySearch<Env>& active = round_->active();
    Step step = Step::over;
    if constexpr (Worker::serves_paper) {
      if (active.paper) step = active.paper->work(worker);
    }
    if constexpr (Worker::serves_lazy) {
      if (active.lazy) step = speculative_->work(*active.lazy, worker);
    }
    return step != Step::over || worker.is_aborted() ? step : after_halt();
  }

  template <class Worker>
  Step finish_call(Worker& worker) {
    Task<Env>& task = worker.task;
    const Call& call = task.call;
    --running_;
    worker.end_job();
    if (call.is_made) {
      context_.ledger[call.kind].finish(call.seconds, task.edges.size());
    } else {
      context_.ledger.take_back(call.kind, task.edges.size(), call.is_guided);
      if (calls_batch(call)) --context_.ledger.batches;
    }
    if constexpr (Worker::serves_lazy) {
      if (!task.ids.empty()) speculative_->take_in(worker);
    }
    if constexpr (Opaque<Env>) {
      if (task.ids.empty() && !worker.is_aborted()) {
        best_.replay->take_in(task);
        if (best_.replay->is_done()) end_replay();
      }
    }
    task.edges.clear();
    task.ids.clear();
    return Step::taken;
  }

  /// The steps between searches.
  template <class Worker>
  [[gnu::noinline]] Step manage(Worker& worker) {
    if (worker.pauses()) return Step::over;
    if constexpr (Opaque<Env>) {
      if (phase_ == Phase::replaying) {
        if (best_.replay->is_waiting() || !worker.takes_edges()) return Step::idle;
        if (context_.ledger.left() == 0) return halt(Status::evaluation_limit);
        best_.replay->launch(worker.task,
                             settings_.options.batch_size > 1 && worker.takes_batches());
        return Step::calls;
      }
    }
    if (is_draining_ && running_ > 0) return Step::idle;
    is_draining_ = false;
    if (old_round_) {
      if (!old_round_->release_some()) old_round_.reset();
    } else if (phase_ == Phase::opening) {
      add_start();
    }
    worker.poll();
    return Step::taken;
  }

  void add_start() {
    if (old_round_) return;
    if (!round_) open_round();
    steps_ += tuning::steps_for_a_call;
    const auto* const start = starts_.get(next_start_);
    if (start == nullptr) return;
    if (!round_->add_start(start->vertex, start->start.cost)) {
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
      if (speculative_) {
        made.lazy.reset(new LazySearch<Env>(context_, settings, speculative_->graph));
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
    if (speculative_) speculative_->prepare_for(*round_->active().lazy);
  }

  /// The active search has nothing more for this worker.
  [[gnu::noinline]] Step after_halt() {
    const SearchReport<Env> report = round_->active().report();
    if (report.finished) return end_search(), Step::taken;
    if (!report.limit) return Step::over;
    if (*report.limit != Status::unfinished) return halt(*report.limit);
    // The paper's searches know only their own running edges, and might evaluate one twice.
    if (!speculative_ && running_ > 0) return Step::idle;
    round_->next_turn();
    apply_limits();
    return Step::taken;
  }

  /// A limit ends a single run at once. Otherwise the running edges finish, and may be all that the
  /// answer needs.
  Step halt(Status limit) {
    if (settings_.is_single_run && limit != Status::evaluation_limit) {
      return end(limit), Step::taken;
    }
    if (running_ > 0 && phase_ == Phase::searching) return Step::idle;
    if (speculative_) speculative_->abandon_batch();
    limit_ = limit;
    return Step::over;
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
    if (speculative_) speculative_->abandon_batch();
    is_draining_ = !speculative_;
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
    if (!Opaque<Env> || status == Status::solved || !round_) return;
    const AnySearch<Env>& leader = best_.path ? round_->leader() : round_->nearest();
    const bool is_shown = !best_.path || best_.is_beaten_by(leader.report());
    if (is_shown && best_.start_replay(context_.env, leader)) phase_ = Phase::replaying;
  }

  QuerySettings settings_;  ///< Its w and ε are the round's.
  SearchContext<Env> context_;
  Owned<EdgeStore<Env>> own_store_;
  EdgeStore<Env>* store_;  ///< Null if no outcome is to be remembered.
  Owned<SpeculativeJobs<Env>> speculative_;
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
  std::size_t steps_ = 0;
  std::size_t expansions_before_run_ = 0;
};

}  // namespace gepase::detail
