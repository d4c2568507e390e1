/// @file
/// Rank 0's side of the protocol, in bytes.
#pragma once

#include <array>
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

/// An encoded query. Its address is its identity.
using SharedQuery = std::shared_ptr<const Bytes>;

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

  /// Has the free ranks build the query's environment, all at once. Returns a failure, if any.
  std::optional<Message> announce(const SharedQuery& query) {
    const std::vector<RankPool::Lease> leases = pool_.acquire_free();
    std::optional<Message> failure;
    if (other_ranks() == 0) return failure;
    for (const auto& lease : leases) ask(lease.rank(), Tag::query, *query);
    for (const auto& lease : leases) {
      Message answer = await_query(lease.rank(), query);
      if (answer.tag == Tag::failed && (!failure || answer.rank < failure->rank)) {
        failure = std::move(answer);
      }
    }
    return failure;
  }

  /// A free rank's answer to an edge, or nothing if the stop came before a rank was free.
  std::optional<Message> evaluate(const SharedQuery& query, const Bytes& edge,
                                  const Context& context) {
    const std::optional<RankPool::Lease> lease = pool_.acquire(context);
    if (!lease) return std::nullopt;
    const int rank = lease->rank();
    if (peer(rank).query != query) {
      ask(rank, Tag::query, *query);
      Message answer = await_query(rank, query);
      if (answer.tag == Tag::failed) return answer;
    }
    ask(rank, Tag::edge, edge);
    return await(rank, context);
  }

  /// Lets the other ranks go. The channel is not used after this.
  void close() {
    pool_.close();
    for (int rank = 1; rank < channel_.size(); ++rank) channel_.send(rank, Tag::quit);
  }

 private:
  struct Peer {
    SharedQuery query;  ///< The one that it has built. Only the holder of its lease touches this.
    std::array<MPI_Request, 2> sends{MPI_REQUEST_NULL, MPI_REQUEST_NULL};  ///< Question and stop.
    std::optional<Message> answer;
    std::condition_variable bell;
  };

  Peer& peer(int rank) { return peers_[static_cast<std::size_t>(rank)]; }

  void ask(int rank, Tag tag, const Bytes& bytes) {
    const std::lock_guard lock(mutex_);
    peer(rank).sends[0] = channel_.start_sending(rank, tag, bytes);
  }

  Message await_query(int rank, const SharedQuery& query) {
    Message answer = await(rank, Context{});
    peer(rank).query = answer.tag == Tag::done ? query : nullptr;
    return answer;
  }

  /// Waits for the answer even after a stop: no evaluation may outlast `plan`.
  Message await(int rank, const Context& context) {
    StopWatcher watcher(context);
    Message answer = wait_for_answer(rank, watcher);
    watcher.rethrow_failure();
    return answer;
  }

  Message wait_for_answer(int rank, StopWatcher& watcher) noexcept {
    Peer& asked = peer(rank);
    const Backoff backoff;
    std::unique_lock lock(mutex_);
    waiting_.push_back(&asked);
    while (!asked.answer) {
      if (!watcher.stopped() && watcher.poll(lock)) {
        asked.sends[1] = channel_.start_sending(rank, Tag::stop, nothing_);
      }
      const bool polls = waiting_.back() == &asked;
      if (polls) deliver_answers();
      if (!asked.answer) asked.bell.wait_for(lock, polls ? backoff.pause() : pool_.stop_period());
    }
    const bool polled = waiting_.back() == &asked;
    std::erase(waiting_, &asked);
    if (polled && !waiting_.empty()) waiting_.back()->bell.notify_one();
    for (MPI_Request& send : asked.sends) Channel::finish(send);
    return *std::exchange(asked.answer, std::nullopt);
  }

  void deliver_answers() {
    while (std::optional<Message> answer = channel_.try_receive()) {
      Peer& sender = peer(answer->rank);
      sender.answer = std::move(answer);
      sender.bell.notify_one();
    }
  }

  Channel& channel_;
  std::mutex mutex_;  ///< Around every call into MPI, so that MPI_THREAD_SERIALIZED is enough.
  std::vector<Peer> peers_;
  std::vector<Peer*> waiting_;
  RankPool pool_;
  const Bytes nothing_;
};

}  // namespace gepase::detail
