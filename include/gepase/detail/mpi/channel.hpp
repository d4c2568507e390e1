/// @file
/// Every call into MPI. Its blocking calls spin a core, so these poll and sleep instead.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <list>
#include <mpi.h>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>

#include <gepase/detail/mpi/codec.hpp>

namespace gepase::detail {

/// Rank 0 sends a rank one `query`, `edge` or `batch` at a time, and gets `done` or `failed` for
/// each. `stop` may follow either, and `quit` comes last. Neither has an answer. Before `quit`
/// there may be a `roll_call`, whose answer is `present`.
enum class Tag { query, edge, batch, stop, roll_call, quit, done, failed, present };

struct Message {
  int rank;  ///< The sender.
  Tag tag;
  Bytes bytes;
};

/// Pauses in proportion to the wait so far. They add a fixed share to any wait, and a long wait
/// costs next to no CPU time.
class Backoff {
 public:
  [[nodiscard]] std::chrono::nanoseconds pause() const {
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - began_;
    return std::clamp(waited / share, shortest, longest);
  }

  void sleep() const { std::this_thread::sleep_for(pause()); }

 private:
  static constexpr int share = 32;
  static constexpr std::chrono::nanoseconds shortest = std::chrono::microseconds(20);
  static constexpr std::chrono::nanoseconds longest = std::chrono::milliseconds(4);

  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

/// Starts and ends MPI, unless the program has started it.
class MpiRuntime {
 public:
  MpiRuntime() {
    int ended = 0;
    MPI_Finalized(&ended);
    if (ended != 0) {
      throw std::logic_error(
          "gepase: MPI has been finalised; to call mpi::run more than once, call "
          "MPI_Init_thread first and MPI_Finalize last");
    }
    MPI_Initialized(&borrowed_);
    int provided = 0;
    if (borrowed_ == 0) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  }
  MpiRuntime(const MpiRuntime&) = delete;
  MpiRuntime& operator=(const MpiRuntime&) = delete;
  ~MpiRuntime() {
    if (borrowed_ == 0) MPI_Finalize();
  }

 private:
  int borrowed_ = 0;
};

/// A communicator of the library's own, for one thread at a time. A lost message would leave its
/// peer waiting for ever, so any failure here ends the job.
class Channel {
 public:
  /// Collective. Throws on every rank if any has too low a thread level.
  explicit Channel(MPI_Comm parent) {
    if (parent == MPI_COMM_NULL) throw std::invalid_argument("gepase: the communicator is null");
    MPI_Request request = MPI_REQUEST_NULL;
    if (MPI_Comm_idup(parent, &communicator_, &request) != MPI_SUCCESS) {
      throw std::runtime_error("gepase: MPI cannot duplicate the communicator");
    }
    finish(request);
    MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);

    int level = 0;
    MPI_Query_thread(&level);
    MPI_Iallreduce(MPI_IN_PLACE, &level, 1, MPI_INT, MPI_MIN, communicator_, &request);
    finish(request);
    if (level < MPI_THREAD_SERIALIZED) {
      MPI_Comm_free(&communicator_);
      throw std::runtime_error(
          std::string("gepase: MPI provides MPI_THREAD_") +
          (level == MPI_THREAD_SINGLE ? "SINGLE" : "FUNNELED") +
          ", and the planner needs MPI_THREAD_SERIALIZED; ask MPI_Init_thread for it");
    }
  }
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel() { MPI_Comm_free(&communicator_); }

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  /// `bytes` must last until `finish` has been called on the result.
  [[nodiscard]] MPI_Request start_sending(int to, Tag tag, const Bytes& bytes) noexcept {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, to, static_cast<int>(tag),
              communicator_, &request);
    return request;
  }

  static void finish(MPI_Request& request) noexcept {
    for (const Backoff backoff; !advance(request);) backoff.sleep();
  }

  void send(int to, Tag tag, const Bytes& bytes = {}) noexcept {
    MPI_Request request = start_sending(to, tag, bytes);
    finish(request);
  }

  [[nodiscard]] bool has_message() noexcept { return !arriving_.empty() || probe(); }

  /// Never waits: a rank that hangs in the middle of a large message must not hold up the others.
  std::optional<Message> try_receive() noexcept {
    while (const std::optional<MPI_Status> status = probe()) start_receiving(*status);
    for (auto next = arriving_.begin(); next != arriving_.end(); ++next) {
      const auto same_sender = [&](const Arrival& earlier) {
        return earlier.message.rank == next->message.rank;
      };
      if (std::any_of(arriving_.begin(), next, same_sender) || !advance(next->request)) continue;
      Message message = std::move(next->message);
      arriving_.erase(next);
      return message;
    }
    return std::nullopt;
  }

  /// The time until the next `try_receive`. A message that has begun to arrive shortens it.
  [[nodiscard]] std::chrono::nanoseconds pause(const Backoff& wait) const {
    return arriving_.empty() ? wait.pause() : std::min(wait.pause(), arriving_.back().wait.pause());
  }

  Message receive() noexcept {
    for (const Backoff backoff;; std::this_thread::sleep_for(pause(backoff))) {
      if (std::optional<Message> message = try_receive()) return std::move(*message);
    }
  }

  /// Ends the whole job. There is no caller left to tell, so this alone in the library prints.
  void abort(const std::string& cause) noexcept {
    std::cout.flush();
    std::fprintf(stderr, "gepase: %s\n", cause.c_str());
    std::fflush(nullptr);
    MPI_Abort(communicator_, abort_status);
  }

 private:
  static constexpr int attempts_between_pauses = 8;
  static constexpr int abort_status = 3;

  struct Arrival {
    Message message;
    MPI_Request request = MPI_REQUEST_NULL;
    Backoff wait{};
  };

  /// Whether it is complete. A large message moves a piece with each test.
  static bool advance(MPI_Request& request) noexcept {
    int complete = 0;
    for (int attempt = 0; attempt < attempts_between_pauses && complete == 0; ++attempt) {
      MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    }
    return complete != 0;
  }

  void start_receiving(const MPI_Status& status) {
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    arriving_.push_back({{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG),
                          Bytes(static_cast<std::size_t>(count))}});
    Arrival& arrival = arriving_.back();
    MPI_Irecv(arrival.message.bytes.data(), count, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
              communicator_, &arrival.request);
  }

  // Twice, because Open MPI looks in its queue first and only then fills it from the network.
  std::optional<MPI_Status> probe() noexcept {
    MPI_Status status{};
    for (int attempt = 0, found = 0; attempt < 2; ++attempt) {
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, communicator_, &found, &status);
      if (found != 0) return status;
    }
    return std::nullopt;
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  std::list<Arrival> arriving_;
  int rank_ = 0;
  int size_ = 0;
};

}  // namespace gepase::detail
