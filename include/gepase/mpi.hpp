/// @file
/// Expensive edges on other MPI ranks. Link `gepase::mpi`; docs/mpi.md is the guide.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <mpi.h>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <gepase/detail/mpi/codec.hpp>
#include <gepase/detail/mpi/dispatcher.hpp>
#include <gepase/detail/mpi/evaluator.hpp>
#include <gepase/planner.hpp>

namespace gepase::mpi {

/// An exception from another rank. `what()` is "gepase: rank N: " and then its message.
class RemoteError : public std::runtime_error {
 public:
  /// `message` is the original's `what()`.
  RemoteError(int rank, const std::string& message)
      : std::runtime_error("gepase: rank " + std::to_string(rank) + ": " + message), rank_(rank) {}

  /// The rank that threw, in the communicator that `run` was given.
  [[nodiscard]] int rank() const noexcept { return rank_; }

 private:
  int rank_;
};

}  // namespace gepase::mpi

namespace gepase::detail {

struct ClusterRunner;

inline void throw_if_failed(const std::optional<Message>& answer) {
  if (answer && answer->tag == Tag::failed) {
    throw mpi::RemoteError(answer->rank, Wire::decode<std::string>(answer->bytes));
  }
}

}  // namespace gepase::detail

namespace gepase::mpi {

/// The adaptor: an environment that is `Env` in every way, its types and optional members included,
/// except that other ranks evaluate its expensive edges. It comes from `Cluster::query`. Copies
/// share one `Env`.
template <class Env>
class Remote {
  static_assert(detail::explain_environment<Env>());

 public:
  using State = detail::StateOf<Env>;    ///< From `EnvTraits<Env>`.
  using Action = detail::ActionOf<Env>;  ///< From `EnvTraits<Env>`.
  using Cost = detail::CostOf<Env>;      ///< From `EnvTraits<Env>`.
  using Hash = detail::HashOf<Env>;      ///< From `EnvTraits<Env>`.
  using Equal = detail::EqualOf<Env>;    ///< From `EnvTraits<Env>`.
  /// As `Env` has it. Otherwise a placeholder, which leaves the default in force.
  using Identical =
      std::conditional_t<detail::HasIdentical<Env>, detail::IdenticalOf<Env>, detail::Undeclared>;

  /// As `Env` declares it.
  static constexpr bool heuristic_is_consistent = detail::declares_consistent_heuristic<Env>();
  /// Likewise.
  static constexpr bool predict_is_exact = detail::declares_exact_predict<Env>();

  /// Rank 0's own copy of the environment.
  [[nodiscard]] const Env& local() const noexcept { return *local_; }

  /// From `local()`.
  [[nodiscard]] decltype(auto) actions(const State& state) const { return local_->actions(state); }

  /// From `local()`.
  [[nodiscard]] auto heuristic(const State& state) const { return local_->heuristic(state); }

  /// From `local()`.
  [[nodiscard]] bool is_goal(const State& state) const { return local_->is_goal(state); }

  /// From `local()`; true if it has no partition.
  [[nodiscard]] bool is_expensive(const State& state, const Action& action) const {
    return detail::is_expensive(*local_, state, action);
  }

  /// From `local()`, if it has one.
  [[nodiscard]] auto predict(const State& state,
                             const Action& action) const requires detail::HasPredict<Env> {
    return local_->predict(state, action);
  }

  /// From `local()`, if it has one.
  [[nodiscard]] auto pairwise_heuristic(
      const State& from, const State& to) const requires detail::HasPairwiseHeuristic<Env> {
    return local_->pairwise_heuristic(from, to);
  }

  /// From `local()`, if it has one.
  [[nodiscard]] auto guide_heuristic(
      const State& state) const requires detail::HasSingleGuide<Env> {
    return local_->guide_heuristic(state);
  }

  /// From `local()`, if it has one.
  void guide_heuristic_batch(std::span<const State> states,
                             std::span<double> guides) const requires detail::HasGuideBatch<Env> {
    local_->guide_heuristic_batch(states, guides);
  }

  /// A cheap edge runs here. An expensive one goes to a free rank while this thread waits, and
  /// throws `RemoteError` if it throws there. Without other ranks, expensive edges run here, one at
  /// a time. Once every rank is lost they throw std::runtime_error, and once `run` has returned
  /// std::logic_error.
  [[nodiscard]] std::optional<Successor<State, Cost>> evaluate(
      const State& state, const Action& action,
      const Context& context = {}) const requires detail::HasSingles<Env> {
    if (!is_expensive(state, action)) return detail::evaluate(*local_, state, action, context);
    if (dispatcher_->other_ranks() == 0) {
      const auto slot = dispatcher_->pool().acquire(context);
      if (!slot) return std::nullopt;
      return detail::evaluate(*local_, state, action, context);
    }
    const auto answer = dispatcher_->evaluate(query_, detail::Tag::edge,
                                              detail::Wire::encode(state, action), context);
    if (!answer) return std::nullopt;
    detail::throw_if_failed(answer);
    return detail::decode_outcome<Env>(answer->bytes);
  }

  /// If `Env` has one. A batch with an expensive edge goes to one rank, whole, as such an edge
  /// does.
  void evaluate_batch(std::span<BatchEdge<State, Action, Cost>> edges,
                      const Context& context = {}) const requires detail::HasBatches<Env> {
    const auto is_remote = [this](const auto& edge) {
      return is_expensive(edge.state, edge.action);
    };
    if (std::none_of(edges.begin(), edges.end(), is_remote)) {
      return detail::evaluate_batch(*local_, edges, context);
    }
    if (dispatcher_->other_ranks() == 0) {
      if (const auto slot = dispatcher_->pool().acquire(context)) {
        detail::evaluate_batch(*local_, edges, context);
      }
      return;
    }
    const auto answer = dispatcher_->evaluate(query_, detail::Tag::batch,
                                              detail::encode_batch<Env>(edges), context);
    if (!answer) return;
    detail::throw_if_failed(answer);
    detail::decode_outcomes<Env>(answer->bytes, edges);
  }

 private:
  template <class, class>
  friend class Cluster;

  Remote(std::shared_ptr<const Env> local, detail::SharedQuery query,
         std::shared_ptr<detail::Dispatcher> dispatcher)
      : local_(std::move(local)), query_(std::move(query)), dispatcher_(std::move(dispatcher)) {}

  std::shared_ptr<const Env> local_;
  detail::SharedQuery query_;
  std::shared_ptr<detail::Dispatcher> dispatcher_;
};

/// Rank 0's handle on the ranks, which `run` lends to `lead`. Several threads may use it at once if
/// they may all call `make`.
template <class Env, class Query>
class Cluster {
 public:
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster() { dispatcher_->close(); }

  /// The ranks that evaluate expensive edges: all but rank 0 and the lost ones.
  [[nodiscard]] std::size_t evaluators() const noexcept {
    return dispatcher_->other_ranks() - dispatcher_->pool().lost_count();
  }

  /// How long to wait for a rank after a stop: a deadline, `cancel`, a limit or the search's end.
  /// A rank that has not answered by then is lost. `plan` returns as it would have, and later edges
  /// go to the other ranks. Unset, as it is at first, the wait has no end. Make it longer than any
  /// healthy `evaluate` or `make` goes without polling. Throws std::invalid_argument if it is
  /// negative or NaN.
  void set_grace_period(std::optional<std::chrono::duration<double>> period) {
    if (period && (detail::is_nan(period->count()) || period->count() < 0)) {
      throw std::invalid_argument("gepase: the grace period is negative or NaN");
    }
    dispatcher_->set_grace_period(period);
  }

  /// The ranks that outlasted the grace period, in the order of their loss. If one still hangs when
  /// `lead` ends, `run` names it on standard error and aborts the job.
  [[nodiscard]] std::vector<int> lost_ranks() const { return dispatcher_->pool().lost(); }

  /// The `Options::threads` that keeps every rank busy: one to wait for each, and one more that
  /// does the cheap work and has the next edge ready.
  [[nodiscard]] std::size_t threads() const noexcept {
    return std::min(evaluators() + 1, detail::max_threads);
  }

  /// Builds the environment of `query` here and then on the other ranks, and returns its adaptor.
  /// An exception from `make` arrives unchanged from this rank, and as `RemoteError` from another.
  /// Earlier adaptors stay valid: a rank holds one environment, and rebuilds it when it must.
  /// With a grace period, a rank is lost if it takes that much longer than this one (a second at
  /// least). Throws std::runtime_error if every rank is lost.
  [[nodiscard]] Remote<Env> query(const Query& query) const {
    const auto began = std::chrono::steady_clock::now();
    auto local = build_(query);
    const auto own_time = std::chrono::steady_clock::now() - began;
    auto encoded = std::make_shared<const detail::Bytes>(detail::Wire::encode(query));
    detail::throw_if_failed(dispatcher_->announce(encoded, own_time));
    return {std::move(local), std::move(encoded), dispatcher_};
  }

 private:
  friend detail::ClusterRunner;

  template <class Make>
  Cluster(detail::Channel& channel, Make& make)
      : build_([&make](const Query& given) { return detail::build_environment(make, given); }),
        dispatcher_(std::make_shared<detail::Dispatcher>(channel)) {}

  std::function<std::shared_ptr<const Env>(const Query&)> build_;
  std::shared_ptr<detail::Dispatcher> dispatcher_;
};

}  // namespace gepase::mpi

namespace gepase::detail {

struct ClusterRunner {
  template <class Request, class Make, class Lead>
  static int run(Make& make, Lead& lead, MPI_Comm communicator) {
    using Env = MadeBy<Request, Make>;
    static_assert(std::is_class_v<Env>, "gepase: `make` must return the environment by value");
    const MpiRuntime runtime;
    Channel channel(communicator);
    if (channel.rank() != 0) {
      serve_rank_zero<Request>(channel, make);
      return 0;
    }
    mpi::Cluster<Env, Request> cluster(channel, make);
    if constexpr (std::is_void_v<decltype(lead(cluster))>) {
      lead(cluster);
      return 0;
    } else {
      return lead(cluster);
    }
  }
};

}  // namespace gepase::detail

namespace gepase::mpi {

/// Every rank of `communicator` calls this. Rank 0 runs `lead(Cluster<Env, Query>&)`, and the
/// others evaluate its expensive edges until it returns or throws. `make(const Query&)` returns a
/// query's `Env` by value, on each rank; the `Env` may refer to the query. The ranks call it at
/// different times, so it must not use MPI's collectives.
///
/// On rank 0 it returns the `int` from `lead` (0 for `void`), or passes on its exception once the
/// other ranks are released. On those it returns 0. If the program has not initialised MPI, this
/// initialises and finalises it. Throws std::runtime_error, on every rank, if MPI's thread level is
/// below MPI_THREAD_SERIALIZED.
template <class Query, class Make, class Lead>
int run(Make&& make, Lead&& lead, MPI_Comm communicator = MPI_COMM_WORLD) {
  try {
    return detail::ClusterRunner::run<Query>(make, lead, communicator);
  } catch (...) {
    // An exception that nobody catches need not unwind, and unwinding is what releases the ranks.
    throw;
  }
}

}  // namespace gepase::mpi

#include <gepase/detail/basics/end_header.hpp>
