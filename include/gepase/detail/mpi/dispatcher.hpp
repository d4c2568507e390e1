/// @file
/// Rank 0's side of the protocol, in bytes.
#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include <gepase/context.hpp>
#include <gepase/detail/mpi/channel.hpp>
#include <gepase/detail/mpi/rank_pool.hpp>

namespace gepase::detail {

/// A message that lasts as long as MPI may read it.
using SharedBytes = std::shared_ptr<const Bytes>;

/// An encoded query. Its address is its identity.
using SharedQuery = SharedBytes;

/// How long to wait for a rank, counted from when this is made.
class Patience {
 public:
  using Period = std::chrono::duration<double>;

  /// Without a period it never runs out.
  explicit Patience(std::optional<Period> period = std::nullopt) : period_(period) {}

  [[nodiscard]] bool has_run_out() const {
    return period_ && std::chrono::steady_clock::now() - began_ >= *period_;
  }

 private:
  std::optional<Period> period_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

/// For any number of threads. There is no thread for the network: of those that wait for an answer,
/// the one that asked last polls for them all.
class Dispatcher {
 public:
  explicit Dispatcher(Channel& channel)
      : channel_(channel),
        peers_(static_cast<std::size_t>(channel.size())),
        pool_(channel.size() > 1 ? 1 : 0, channel.size() - 1) {}

  [[nodiscard]] std::size_t other_ranks() const { return peers_.size() - 1; }

  /// Without other ranks, it has rank 0 alone.
  [[nodiscard]] RankPool& pool() { return pool_; }

  void set_grace_period(std::optional<Patience::Period> period) {
    const std::lock_guard lock(mutex_);
    grace_ = period;
  }

  /// Has the free ranks build the query's environment, all at once, which took rank 0 `own_time`.
  /// Returns a failure, if any.
  std::optional<Message> announce(const SharedQuery& query, Patience::Period own_time) {
    std::vector<RankPool::Lease> leases = pool_.acquire_free();
    std::optional<Message> failure;
    if (other_ranks() == 0) return failure;
    for (const auto& lease : leases) ask(lease.rank(), Tag::query, query);
    const Patience patience = patience_between_queries(own_time);
    for (auto& lease : leases) {
      std::optional<Message> answer = await_query(lease, query, Context{}, patience);
      if (answer && answer->tag == Tag::failed && (!failure || answer->rank < failure->rank)) {
        failure = std::move(answer);
      }
    }
    pool_.require_a_rank();
    return failure;
  }

  /// A free rank's answer to an edge or a batch. Nothing only after a stop: it came before the edge
  /// was sent, or the rank is lost.
  std::optional<Message> evaluate(const SharedQuery& query, Tag tag, Bytes edges,
                                  const Context& context) {
    std::optional<RankPool::Lease> lease = pool_.acquire(context);
    if (!lease) return std::nullopt;
    if (peer(lease->rank()).query != query) {
      ask(lease->rank(), Tag::query, query);
      std::optional<Message> answer = await_query(*lease, query, context, Patience());
      if (!answer || answer->tag == Tag::failed) return answer;
      if (context.stop_requested()) return std::nullopt;
    }
    ask(lease->rank(), tag, std::make_shared<const Bytes>(std::move(edges)));
    return await(*lease, context, Patience());
  }

  /// Lets the other ranks go, or aborts the job if one hangs. The channel is not used after this.
  void close() {
    pool_.close();
    // All stay until all have answered: an abort can hang while some ranks are finalising.
    if (const std::vector<int> absent = call_the_roll(); !absent.empty()) {
      channel_.abort("aborting the job, which cannot be finalised: " + name_ranks(absent) +
                     " did not answer within the grace period");
    }
    for (int rank = 1; rank < channel_.size(); ++rank) channel_.send(rank, Tag::quit);
  }

 private:
  struct Send {
    SharedBytes bytes;
    MPI_Request request;
  };

  struct Peer {
    SharedQuery query;  ///< The one that it has built. Only the holder of its lease touches this.
    std::vector<Send> sends;  ///< Since its last answer.
    std::optional<Message> answer;
    bool lost = false;
    std::condition_variable bell;
  };

  Peer& peer(int rank) { return peers_[static_cast<std::size_t>(rank)]; }

  /// Needs the lock.
  void post(int rank, Tag tag, const SharedBytes& bytes) {
    Send& send = peer(rank).sends.emplace_back(Send{bytes, MPI_REQUEST_NULL});
    send.request = channel_.start_sending(rank, tag, *bytes);
  }

  void ask(int rank, Tag tag, const SharedBytes& bytes) {
    const std::lock_guard lock(mutex_);
    post(rank, tag, bytes);
  }

  /// No deadline presses here, so even a very short grace period leaves a healthy rank time.
  Patience patience_between_queries(Patience::Period work) {
    const std::lock_guard lock(mutex_);
    return grace_ ? Patience(std::max(*grace_, Patience::Period(1)) + work) : Patience();
  }

  std::optional<Message> await_query(RankPool::Lease& lease, const SharedQuery& query,
                                     const Context& context, const Patience& patience) {
    Peer& asked = peer(lease.rank());
    asked.query = nullptr;
    std::optional<Message> answer = await(lease, context, patience);
    if (answer && answer->tag == Tag::done) asked.query = query;
    return answer;
  }

  /// Waits for the answer even after a stop, so that no evaluation outlasts `plan`, unless a grace
  /// period runs out. The rank is then lost.
  std::optional<Message> await(RankPool::Lease& lease, const Context& context,
                               const Patience& patience) {
    StopWatcher watcher(context);
    std::optional<Message> answer = wait_for_answer(lease.rank(), watcher, patience);
    if (!answer) lease.forfeit();
    watcher.rethrow_failure();
    return answer;
  }

  std::optional<Message> wait_for_answer(int rank, StopWatcher& watcher,
                                         Patience patience) noexcept {
    Peer& asked = peer(rank);
    const Backoff backoff;
    std::unique_lock lock(mutex_);
    waiting_.push_back(&asked);
    while (!asked.answer) {
      if (!watcher.stopped() && watcher.poll(lock)) {
        post(rank, Tag::stop, nothing_);
        patience = Patience(grace_);
      }
      const bool polls = waiting_.back() == &asked;
      const bool last_look = patience.has_run_out();
      if (polls || last_look) deliver_answers();
      if (asked.answer || last_look) break;
      asked.bell.wait_for(lock, polls ? channel_.pause(backoff) : pool_.stop_period());
    }
    const bool polled = waiting_.back() == &asked;
    std::erase(waiting_, &asked);
    if (polled && !waiting_.empty()) waiting_.back()->bell.notify_one();
    if (!asked.answer) {
      asked.lost = true;
      return std::nullopt;
    }
    for (Send& send : asked.sends) Channel::finish(send.request);
    asked.sends.clear();
    return std::exchange(asked.answer, std::nullopt);
  }

  void deliver_answers() {
    while (std::optional<Message> answer = channel_.try_receive()) {
      Peer& sender = peer(answer->rank);
      // A late reply is to a question that nobody waits for any more.
      if (sender.lost && answer->tag != Tag::present) continue;
      sender.answer = std::move(answer);
      sender.bell.notify_one();
    }
  }

  /// The ranks that hang, whether they were lost in a query or have hung unnoticed.
  std::vector<int> call_the_roll() {
    std::vector<int> absent;
    if (!grace_ && pool_.lost_count() == 0) return absent;
    for (int rank = 1; rank < channel_.size(); ++rank) ask(rank, Tag::roll_call, nothing_);
    const Patience patience = patience_between_queries({});
    const Context no_stop;
    StopWatcher watcher(no_stop);
    for (int rank = 1; rank < channel_.size(); ++rank) {
      if (!wait_for_answer(rank, watcher, patience)) absent.push_back(rank);
    }
    return absent;
  }

  Channel& channel_;
  std::mutex mutex_;  ///< Around every call into MPI, so that MPI_THREAD_SERIALIZED is enough.
  std::vector<Peer> peers_;
  std::vector<Peer*> waiting_;
  RankPool pool_;
  std::optional<Patience::Period> grace_;
  const SharedBytes nothing_ = std::make_shared<const Bytes>();
};

}  // namespace gepase::detail
