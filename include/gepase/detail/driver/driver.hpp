/// @file
/// Owns a query, runs it on the pool, and clears up after it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include <gepase/detail/driver/worker.hpp>
#include <gepase/edge_cache.hpp>

namespace gepase::detail {

template <class Env>
class Driver {
 public:
  using Callback = FunctionRef<void, const Result<Env>&>;

  /// `cache` may be null. It is held until the query has ended.
  Driver(std::shared_ptr<WorkerPool> pool, CacheState<Env>* cache, const Env& env,
         const QuerySettings& settings)
      : pool_(std::move(pool)), cache_(cache), env_(env) {
    if (cache != nullptr) cache_claim_.emplace(cache->busy, cache->refusal);
    auto* const held =
        new Held(env, settings, cache != nullptr ? &cache->store : nullptr, pool_->guesser());
    held_.reset(held);
    query_ = &held->query;
  }
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  ~Driver() { retire(after_a_few_blocks()); }

  /// Null once it has ended, or thrown.
  [[nodiscard]] Query<Env>* query() const { return held_ ? query_ : nullptr; }
  [[nodiscard]] WorkerPool& pool() const { return *pool_; }

  /// One run, for which the caller has claimed the pool. `prepare()` comes first, on its time.
  Result<Env> run(StopSignal& stop, const Limits& limits, const Hooks<Env>& hooks,
                  Callback on_improvement, FunctionRef<void> prepare) {
    Result<Env> result;
    freeing_seconds_ = 0;
    try {
      if (cache_ != nullptr && !has_begun_) {
        cache_->trim(
            [&] { return stop.poll(), stop.is_late() || has_had_share(stop, stop.elapsed()); });
      }
      // A short slice with slow edges has no other time for this. It also adds few states.
      if (!query_->is_single_run()) pool_->leftovers.release_kept(after_a_few_blocks());
      prepare();
      result = search(stop, limits, hooks, on_improvement);
    } catch (...) {
      stop.fail();
    }
    free_leftovers(stop, true);
    if (stop.is_aborted()) retire([&stop] { return stop.is_overdue(); });
    stop.rethrow_failure();
    result.stats.elapsed = std::chrono::duration<double>(stop.elapsed());
    return result;
  }

  /// For a caller that drives the query itself, before each of its steps. Returns the query.
  Query<Env>& step() {
    if (!std::exchange(has_begun_, true) && cache_ != nullptr) cache_->trim(after_a_few_blocks());
    pool_->leftovers.release_kept(after_a_few_blocks());
    return *query_;
  }

  /// Lets go of the cache, and frees the query until `is_late()`.
  template <class IsLate>
  void retire(IsLate is_late) noexcept {
    if (!held_) return;
    if (const Guesser* const guesser = query_->guesser()) pool_->learn_from(*guesser);
    if (cache_ != nullptr) {
      cache_->store.end_query();
      cache_->trim(is_late);
      cache_claim_.reset();
    }
    pool_->leftovers.release(std::move(held_), is_late);
  }

  /// An `is_late` that needs no clock. It allows some tens of microseconds.
  static auto after_a_few_blocks() {
    return [left = 8]() mutable { return --left < 0; };
  }

 private:
  struct Held final : DeferredFree::Item {
    Held(const Env& env, const QuerySettings& settings, EdgeStore<Env>* cache, Guesser guesser)
        : query(env, settings, cache, std::move(guesser), wall_seconds) {}
    bool release_some() override { return query.release_some(); }
    Query<Env> query;
  };

  /// A query's own search has this long to itself, or half of its timeout.
  static constexpr double head_start_seconds = 0.01;

  Result<Env> search(StopSignal& stop, const Limits& limits, const Hooks<Env>& hooks,
                     Callback on_improvement) {
    Query<Env>& query = *query_;
    const Run<Env> run{env_, query, *pool_, pool_->start_run(), stop, hooks};
    has_begun_ = true;
    query.set_capacity(pool_->size(), true);
    query.start_run(limits);
    do {
      stop.poll();
      run.threads.run(
          [this, &run](std::size_t index, bool napped) { return work(run, index, napped); });
      stop.rethrow_failure();
      if (stop.is_aborted()) query.wrap_up();
      if (!query.take_improvement()) break;
      Result<Env> best = query.result(Status::improving, false);
      best.stats.elapsed = std::chrono::duration<double>(stop.elapsed());
      on_improvement(best);
    } while (!query.status());
    const std::optional<Status> status = query.status() ? query.status() : stop.limit();
    if (!status) throw_stuck();
    const bool is_over = query.is_single_run() || query.has_ended();
    if (is_over) stop.end_search();
    return query.result(*status, is_over);
  }

  /// A worker takes turns until there is nothing for it.
  Rest work(const Run<Env>& run, std::size_t index, bool napped) noexcept {
    try {
      if (napped) pool_->staffing.end_wait(ThreadPool::nap_time.count());
      Worker<Env> worker(run, index);
      Turn turn = Turn::worked;
      for (unsigned turns = 1; turn == Turn::worked; ++turns) {
        if (turns % 64 == 0 && !worker.is_late()) free_leftovers(run.stop, false);
        turn = run.query.work(worker);
      }
      if (turn == Turn::over) {
        if (run.query.has_ended()) run.stop.end_search();
        return Rest::done;
      }
      return worker.rest(turn == Turn::held_back);
    } catch (...) {
      run.stop.fail();
      return Rest::done;
    }
  }

  /// Freeing is about ten times as quick as searching, so an eighth of the time keeps up with it.
  /// Where states are slow to destroy, the share grows.
  [[nodiscard]] bool has_had_share(const StopSignal& stop, double spent) const {
    const double share = pool_->leftovers.size() > 2 ? 0.5 : 0.125;
    const double least = std::min(head_start_seconds, stop.timeout().value_or(head_start_seconds));
    return stop.timeout() && spent >= share * std::max(stop.elapsed(), least);
  }

  /// Frees what earlier queries have left. With no timeout, all of it goes.
  void free_leftovers(StopSignal& stop, bool at_end) {
    if (pool_->leftovers.size() == 0) return;
    const double began = stop.elapsed();
    if (!at_end && began < std::min(head_start_seconds, stop.timeout().value_or(1) / 2)) return;
    pool_->leftovers.release_kept([&] {
      return stop.is_up() || has_had_share(stop, freeing_seconds_ + stop.elapsed() - began);
    });
    freeing_seconds_ += stop.elapsed() - began;
    stop.poll();
  }

  std::shared_ptr<WorkerPool> pool_;
  CacheState<Env>* cache_;
  std::optional<Claim> cache_claim_;
  const Env& env_;
  std::unique_ptr<DeferredFree::Item> held_;
  Query<Env>* query_;
  bool has_begun_ = false;
  double freeing_seconds_ = 0;  ///< In this run.
};

}  // namespace gepase::detail
