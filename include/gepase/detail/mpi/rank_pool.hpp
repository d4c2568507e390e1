/// @file
/// Which ranks are free, and which thread gets the next one. It knows nothing of MPI.
#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <gepase/context.hpp>

namespace gepase::detail {

/// "rank 2", or "ranks 2, 5".
inline std::string name_ranks(const std::vector<int>& ranks) {
  std::string names = ranks.size() == 1 ? "rank " : "ranks ";
  for (const int& rank : ranks) {
    names.append(&rank == ranks.data() ? "" : ", ").append(std::to_string(rank));
  }
  return names;
}

/// Asks a `Context` whether to stop, on behalf of a thread that cannot unwind just then.
class StopWatcher {
 public:
  explicit StopWatcher(const Context& context) : context_(context) {}

  /// Releases `lock` meanwhile, because this runs user code. An exception counts as a stop.
  bool poll(std::unique_lock<std::mutex>& lock) noexcept {
    if (stopped_) return true;
    lock.unlock();
    try {
      stopped_ = context_.stop_requested();
    } catch (...) {
      error_ = std::current_exception();
      stopped_ = true;
    }
    lock.lock();
    return stopped_;
  }

  [[nodiscard]] bool stopped() const { return stopped_; }

  void rethrow_failure() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  const Context& context_;
  bool stopped_ = false;
  std::exception_ptr error_;
};

class RankPool {
 public:
  /// The sole use of one rank.
  class Lease {
   public:
    Lease(RankPool& pool, int rank) : pool_(&pool), rank_(rank) {}
    Lease(Lease&& other) noexcept
        : pool_(std::exchange(other.pool_, nullptr)), rank_(other.rank_) {}
    Lease& operator=(Lease&&) = delete;
    ~Lease() {
      if (pool_ != nullptr) pool_->release(rank_);
    }

    [[nodiscard]] int rank() const { return rank_; }

    /// Ends the lease, and the rank is never lent again.
    void forfeit() { std::exchange(pool_, nullptr)->lose(rank_); }

   private:
    RankPool* pool_;
    int rank_;
  };

  /// The ranks from `first` to `last`.
  RankPool(int first, int last) {
    for (int rank = last; rank >= first; --rank) free_.push_back(rank);
    size_ = free_.size();
    lost_.reserve(size_);
  }

  /// How often a waiting thread looks for a stop. All of them together wake at a bounded rate.
  [[nodiscard]] std::chrono::nanoseconds stop_period() const {
    return std::chrono::microseconds(std::max<std::size_t>(1000, 100 * size_));
  }

  /// Waits for a rank, or returns nothing at a stop. First come, first served: an edge that is
  /// overtaken again and again would hold up the whole search. Throws if every rank is lost.
  std::optional<Lease> acquire(const Context& context) {
    StopWatcher watcher(context);
    std::condition_variable bell;
    std::unique_lock lock(mutex_);
    require_open();
    queue_.push_back(&bell);
    const auto has_turn = [&] { return queue_.front() == &bell && !free_.empty(); };
    while (!watcher.poll(lock) && !has_turn() && !all_lost()) bell.wait_for(lock, stop_period());
    std::erase(queue_, &bell);
    if (!watcher.stopped() && all_lost()) {
      call_next();
      throw no_rank_left();
    }
    std::optional<Lease> lease;
    if (!watcher.stopped()) {
      // The rank that worked last has the shortest pauses between its polls.
      lease.emplace(*this, free_.back());
      free_.pop_back();
    }
    call_next();
    watcher.rethrow_failure();
    return lease;
  }

  /// Every rank that is free now.
  std::vector<Lease> acquire_free() {
    std::vector<Lease> leases;
    leases.reserve(size_);
    const std::lock_guard lock(mutex_);
    require_open();
    for (const int rank : free_) leases.emplace_back(*this, rank);
    free_.clear();
    return leases;
  }

  /// In the order of their loss.
  [[nodiscard]] std::vector<int> lost() const {
    const std::lock_guard lock(mutex_);
    return lost_;
  }

  [[nodiscard]] std::size_t lost_count() const noexcept {
    const std::lock_guard lock(mutex_);
    return lost_.size();
  }

  void require_a_rank() const {
    const std::lock_guard lock(mutex_);
    if (all_lost()) throw no_rank_left();
  }

  /// Refuses new requests, and waits for the earlier ones to end.
  void close() {
    std::unique_lock lock(mutex_);
    closed_ = true;
    drained_.wait(lock, [this] { return queue_.empty() && free_.size() + lost_.size() == size_; });
  }

 private:
  void require_open() const {
    if (closed_) throw std::logic_error("gepase: the ranks have gone, for mpi::run has returned");
  }

  [[nodiscard]] bool all_lost() const { return lost_.size() == size_; }

  [[nodiscard]] std::runtime_error no_rank_left() const {
    return std::runtime_error("gepase: no rank is left to evaluate edges: " + name_ranks(lost_) +
                              " did not answer within the grace period");
  }

  void lose(int rank) {
    const std::lock_guard lock(mutex_);
    lost_.push_back(rank);
    call_next();
  }

  void release(int rank) {
    const std::lock_guard lock(mutex_);
    free_.push_back(rank);
    call_next();
  }

  void call_next() {
    if (!queue_.empty() && !free_.empty()) queue_.front()->notify_one();
    if (closed_) drained_.notify_one();
  }

  mutable std::mutex mutex_;
  std::vector<int> free_;
  std::vector<int> lost_;
  std::size_t size_ = 0;
  std::deque<std::condition_variable*> queue_;
  std::condition_variable drained_;
  bool closed_ = false;
};

}  // namespace gepase::detail
