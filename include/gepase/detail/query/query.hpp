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
#include <gepase/detail/query/searches.hpp>
#include <gepase/detail/query/speculative_jobs.hpp>
#include <gepase/detail/query/starts.hpp>

namespace gepase::detail {

struct QuerySettings {
  Options options{};
  bool is_anytime = false;
  /// It gets one run, so a limit may end it in mid-step. It also halts at each improvement.
  bool is_single_run = false;
};

/// Runs its `Searches` until the best path is proved within ε. An anytime query has ε = 1.
template <class Env>
class Query {
 public:
  /// `cache` may be null. Follow this with `read_starts`.
  Query(const Env& env, const QuerySettings& settings, EdgeStore<Env>* cache,
        const Guesser& guesser, ReadSeconds now)
      : settings_(settings),
        context_{env, now, settings.is_anytime},
        store_(cache),
        starts_(context_.vertices),
        searches_(settings.options, settings.is_anytime, context_.promises) {
    if (settings.options.algorithm == Algorithm::speculative) {
      speculative_.reset(new SpeculativeJobs<Env>(context_, settings.options, cache, guesser));
    } else if (cache == nullptr && !searches_.is_one_search()) {
      own_store_.reset(store_ = new EdgeStore<Env>);
    }
    next_turn();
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
    expansions_before_run_ = searches_.counts().expansions;
    limits_ = {.states = std::min(limits.max_states.value_or(none), NodeTable<Env>::capacity),
               .expansions = expansions_before_run_ + std::min(limits.max_expansions.value_or(none),
                                                               none - expansions_before_run_),
               .cost = limits.max_cost};
    context_.ledger.start_run(limits.max_evaluations.value_or(none));
    limit_.reset();
    steps_ = 0;
    apply_limits();
    if (phase_ == Phase::opening && !has_read_starts_ && searches_.active().starts == 0)
      add_start();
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
    const Step step = phase_ == Phase::searching ? search(worker) : manage(worker);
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
    return phase_ == Phase::searching && searches_.active().paper->has_work(worker);
  }

  [[nodiscard]] bool is_speculative() const { return static_cast<bool>(speculative_); }
  [[nodiscard]] bool is_single_run() const { return settings_.is_single_run; }

  /// Whether this run has done enough to pause: an evaluation, an expansion, or as much work.
  [[nodiscard]] bool has_progressed() const {
    return context_.ledger.has_evaluated_in_run() || steps_ >= tuning::steps_like_an_expansion ||
           searches_.counts().expansions > expansions_before_run_;
  }

  /// Whether no further run could change its result.
  [[nodiscard]] bool has_ended() const {
    return phase_ == Phase::finished && (is_single_run() || status() == ending_);
  }

  /// A single run has been aborted. Its search may have finished at that very moment.
  void wrap_up() {
    if (phase_ == Phase::searching && !limit_ && searches_.active().report().finished) review();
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
    Result<Env> result{.status = status, .stats = searches_.counts()};
    note_lower_bound();
    best_.show(result, searches_, consumes);
    if (!result.path && !result.closest) {
      result.closest = Path<Env>{.states = {starts_.best().state}, .cost = starts_.best().cost};
    }
    context_.ledger.report(result.stats);
    result.stats.mispredictions = context_.promises.mispredictions;
    result.stats.inconsistent_edges = context_.promises.inconsistent_edges;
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
    return searches_.release_some() || (speculative_ && speculative_->release_some()) ||
           (own_store_ && own_store_->release_some()) || starts_.release_some() ||
           context_.vertices.release_some();
  }

 private:
  enum class Phase { opening, searching, replaying, finished };

  static bool calls_batch(const Call& call) {
    return call.is_batch || (!HasSingles<Env> && HasBatches<Env>);
  }

  template <class Worker>
  Step search(Worker& worker) {
    const AnySearch<Env>& active = searches_.active();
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
    // The paper's searches know only their own running edges, and might evaluate one twice.
    if (!speculative_ && running_ > 0) return Step::idle;
    if (!searches_.free_some()) add_start();
    worker.poll();
    return Step::taken;
  }

  /// Gives the active search its next start. Once it has them all, it goes on.
  void add_start() {
    AnySearch<Env>& active = searches_.active();
    if (!starts_.end_at(active.starts)) {
      steps_ += tuning::steps_for_a_call;
      const auto* const given = starts_.get(active.starts);
      if (starts_.is_goal(active.starts)) best_.offer(starts_[active.starts]);
      if (given == nullptr) return;
      if (!active.visit([&](auto& it) { return it.add_start(given->vertex, given->start.cost); })) {
        return void(halt(Status::state_limit));
      }
      if (!starts_.end_at(++active.starts)) return;
    }
    has_read_starts_ = true;
    best_.raise_lower_bound(starts_.lower_bound());
    phase_ = Phase::searching;
    check_cost();
  }

  void next_turn() {
    if (searches_.are_misled()) best_.keep_closest(searches_);
    searches_.next_turn(best_.cost_to_beat(), [this](const Policy<Env>& policy) {
      AnySearch<Env> made;
      if (speculative_) {
        made.lazy.reset(new LazySearch<Env>(context_, policy, speculative_->graph));
      } else {
        made.paper.reset(new PaperJobs<Env>(context_, policy, store_, running_));
      }
      return made;
    });
    phase_ = Phase::opening;
    apply_limits();
  }

  /// Readies the search whose turn it is.
  void apply_limits() {
    searches_.apply_limits(limits_);
    context_.ledger.set_guided(searches_.active().policy().is_finder());
    if (speculative_) speculative_->prepare_for(*searches_.active().lazy);
  }

  /// The active search has nothing more for this worker.
  [[gnu::noinline]] Step after_halt() {
    const SearchReport<Env> report = searches_.active().report();
    if (!report.finished && !report.limit) return Step::over;
    if (!best_.cost_with(report)) searches_.rate_provers_closest();
    if (!report.finished) {
      // A contradiction may just have voided the search's lower bound.
      note_lower_bound();
      const bool is_void = *report.limit == Status::cost_limit && !exceeds_cost();
      if (*report.limit != Status::unfinished && !is_void) return halt(*report.limit);
      // What its running edges find must be known before its turn is reviewed.
      if (!speculative_ && running_ > 0) return Step::idle;
    }
    review();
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
    if (context_.promises.inconsistent_edges > 0) return best_.forget(starts_.least_cost(), false);
    if (searches_.are_misled()) return best_.forget(starts_.lower_bound(), Policy<Env>::consistent);
    best_.raise_lower_bound(searches_.active().report().lower_bound);
  }

  /// Infinity is no excess: that search is about to end with `no_path`.
  [[nodiscard]] bool exceeds_cost() const {
    const double least = best_.lower_bound();
    return limits_.cost && context_.promises.inconsistent_edges == 0 && !is_infinite(least) &&
           least > *limits_.cost;
  }

  void check_cost() {
    note_lower_bound();
    if (exceeds_cost()) halt(Status::cost_limit);
  }

  void end_replay() {
    best_.end_replay();
    phase_ = ending_ ? Phase::finished : Phase::searching;
    if (!ending_) review();
  }

  /// The active search has finished, or its turn is over.
  void review() {
    const AnySearch<Env>& active = searches_.active();
    const SearchReport<Env> report = active.report();
    if (speculative_) speculative_->abandon_batch();
    note_lower_bound();
    if (best_.is_beaten_by(report) && best_.start_replay(context_.env, active)) {
      phase_ = Phase::replaying;
      return;
    }
    const std::optional<CostOf<Env>> cost = best_.cost_with(report);
    const bool is_last = report.finished && searches_.is_last(report, cost.has_value());
    if (!cost) return is_last ? end_without_path(report) : next_turn();

    const std::optional<double> proof = report.finished ? searches_.proof(report) : std::nullopt;
    if (proof) best_.prove(*cost, *proof);
    const double bound = best_.bound_of(*cost);
    const bool is_solved =
        is_last || searches_.settles() || (!is_infinite(bound) && bound <= searches_.target());
    const bool is_news = is_solved || proof || !shown_ || *cost < *shown_;
    shown_ = cost;
    has_improved_ = is_news && settings_.is_anytime && settings_.is_single_run;
    // If it is solved, `result` takes the path. Its states can be moved out then.
    if (is_solved) return end(Status::solved);
    best_.take_from(active, false);
    next_turn();
  }

  void end_without_path(const SearchReport<Env>& report) {
    if (report.overflowed) {
      throw std::overflow_error("gepase: no path was found, but a route's cost overflowed Cost");
    }
    best_.raise_lower_bound(infinite<double>);
    end(Status::no_path);
  }

  void end(Status status) {
    ending_ = status;
    phase_ = Phase::finished;
    if (!Opaque<Env> || status == Status::solved) return;
    const AnySearch<Env>& leader = best_.exists() ? searches_.active() : searches_.nearest();
    const bool is_shown = !best_.exists() || best_.is_beaten_by(leader.report());
    if (is_shown && best_.start_replay(context_.env, leader)) phase_ = Phase::replaying;
  }

  QuerySettings settings_;
  SearchContext<Env> context_;
  Owned<EdgeStore<Env>> own_store_;
  EdgeStore<Env>* store_;  ///< Null if no outcome is to be remembered.
  Owned<SpeculativeJobs<Env>> speculative_;
  Starts<Env> starts_;
  Searches<Env> searches_;
  Pool<Task<Env>> tasks_;
  BestPath<Env> best_;

  Phase phase_ = Phase::opening;
  std::size_t running_ = 0;
  bool has_read_starts_ = false;
  std::optional<CostOf<Env>> shown_;  ///< The best cost at the last review.
  bool has_improved_ = false;
  std::optional<Status> ending_;

  // Of this run:
  SearchLimits limits_;
  std::optional<Status> limit_;
  std::size_t steps_ = 0;
  std::size_t expansions_before_run_ = 0;
};

}  // namespace gepase::detail
