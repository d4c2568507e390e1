/// @file
/// Owns a query, runs it on the pool, and clears up after it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include <gepase/detail/driver/paper_worker.hpp>
#include <gepase/detail/driver/relay.hpp>
#include <gepase/edge_cache.hpp>

namespace gepase::detail {

template <class Env>
class Driver {
 public:
  using Callback = FunctionRef<void, const Result<Env>&>;

  /// `cache` may be null. It is held until the query has ended.
  Driver(std::shared_ptr<WorkerPool> pool, std::shared_ptr<CacheState<Env>> cache, const Env& env,
         const QuerySettings& settings)
      : pool_(std::move(pool)), cache_(std::move(cache)), env_(env) {
    if (cache_) cache_claim_ = std::make_unique<Claim>(cache_->busy, cache_->refusal);
    auto* const held = new Held(env, settings, cache_ ? &cache_->store : nullptr, pool_->guesser());
    held_.reset(held);
    query_ = &held->query;
  }
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  ~Driver() { retire(); }

  /// Null once it has ended, or thrown.
  [[nodiscard]] Query<Env>* query() const { return held_ ? query_ : nullptr; }
  [[nodiscard]] WorkerPool& pool() const { return *pool_; }

  /// One run, for which the caller has claimed the pool. `prepare()` comes first, on its time.
  Result<Env> run(StopSignal& stop, const Limits& limits, const Hooks<Env>& hooks,
                  Callback on_improvement, FunctionRef<void> prepare) {
    Result<Env> result;
    try {
      const Leftovers::Payer payer(pool_->leftovers);
      prepare();
      result = search(stop, limits, hooks, on_improvement);
    } catch (...) {
      stop.fail();
    }
    if (stop.is_aborted()) retire([&stop] { return stop.is_up(); });
    while (!stop.has_timeout() && pool_->leftovers->release_some() && !stop.is_up()) {
    }
    stop.rethrow_failure();
    result.stats.elapsed = std::chrono::duration<double>(stop.elapsed());
    return result;
  }

  /// For a caller that drives the query itself: runs `take(query)`. An exception ends the query.
  template <class Take>
  void step(Take take) {
    try {
      const Leftovers::Payer payer(pool_->leftovers);
      take(*query_);
    } catch (...) {
      retire();
      throw;
    }
  }

  /// Ends the query in some tens of microseconds. Later queries free the rest of a large one.
  void retire() noexcept {
    retire([blocks = 8]() mutable { return --blocks < 0; });
  }

 private:
  struct Held final : Leftovers::Item {
    Held(const Env& env, const QuerySettings& settings, EdgeStore<Env>* cache,
         const Guesser& guesser)
        : query(env, settings, cache, guesser, wall_seconds) {}
    bool release_some() override { return query.release_some(); }
    Query<Env> query;
  };

  /// Lets go of the cache, and frees the query until `is_late()`.
  template <class IsLate>
  void retire(IsLate is_late) noexcept {
    if (!held_) return;
    if (const Guesser* const guesser = query_->guesser()) pool_->learn_from(*guesser);
    if (cache_) {
      cache_->store.end_query(cache_->max_edges);
      cache_->trim(is_late);
      cache_claim_.reset();
      cache_.reset();
    }
    pool_->leftovers->release(std::move(held_), is_late);
  }

  Result<Env> search(StopSignal& stop, const Limits& limits, const Hooks<Env>& hooks,
                     Callback on_improvement) {
    Query<Env>& query = *query_;
    const Run<Env> run{env_, query, *pool_, pool_->start_run(), stop, hooks};
    Relay<Env> relay;
    query.start_run(limits);
    do {
      stop.poll();
      run.threads.run(
          [&](std::size_t index, bool napped) { return work(run, relay, index, napped); });
      stop.rethrow_failure();
      if (relay.tasks > 0) RelayWorker<Env>(run, relay, 0).clear_up();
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

  Rest work(const Run<Env>& run, Relay<Env>& relay, std::size_t index, bool napped) noexcept {
    try {
      if (napped) pool_->staffing.end_wait(ThreadPool::nap_time.count());
      const Leftovers::Payer payer(pool_->leftovers);
      return run.query.is_speculative() ? RelayWorker<Env>(run, relay, index).work()
                                        : PaperWorker<Env>(run, index).work();
    } catch (...) {
      run.stop.fail();
      return Rest::done;
    }
  }

  std::shared_ptr<WorkerPool> pool_;
  std::shared_ptr<CacheState<Env>> cache_;
  std::unique_ptr<Claim> cache_claim_;  ///< As an optional, GCC 11 gives a false warning.
  const Env& env_;
  std::unique_ptr<Leftovers::Item> held_;
  Query<Env>* query_;
};

}  // namespace gepase::detail
