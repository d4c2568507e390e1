/// @file
/// Drives the speculative search from the thread pool.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <optional>
#include <type_traits>

#include <gepase/detail/driver/batches.hpp>
#include <gepase/detail/driver/query.hpp>
#include <gepase/detail/speculative/speculation.hpp>

namespace gepase::detail {

/// The search's own steps, and so every call but `evaluate`, run under the pool's mutex.
template <class Env, class Observer>
class SpeculativeRound final : public Driver {
  static constexpr bool observed = ObservesExpansions<Observer, Env>;

 public:
  /// `last` is as for `PaperRound`.
  SpeculativeRound(Query<Env, Observer>& query, const SearchSettings<Env>& settings, bool last,
                   PendingEdges<Env>& flights, Guesser& guesser)
      : Driver(query.workforce, query.stop),
        search(query.env, settings, flights, guesser, poller(query.stop)),
        query_(query),
        flights_(flights),
        batches_(query, settings.options, search, flights),
        last_(last) {}

  /// A stop leaves a step half done, and then even a search that looks finished is not.
  [[nodiscard]] bool is_finished() const { return complete_; }

  /// As `PaperRound::has_borrowed`. Any edge may have been evaluated from a guessed state.
  [[nodiscard]] bool has_borrowed() const { return true; }

  Result<Env> take_result(std::optional<Status> limit) {
    Result<Env> result = search.take_result(limit);
    if (observed) result.stats.expansions = reported_;
    return result;
  }

  bool release_some() {
    if constexpr (HasBatches<Env>) {
      if (batches_.release_some()) return true;
    }
    return search.release_some();
  }

  Speculation<Env> search;

 private:
  static std::function<bool()> poller(StopSignal& stop) {
    if (!stop.is_watchful()) return nullptr;
    return [&stop] { return stop.poll(); };
  }

  Turn take_turn(const Context& context) override {
    if (complete_) return Turn::finished;
    if (observed && !reporting_ && reported_ < search.confirmed_expansions()) {
      report_expansion(context.worker());
      return Turn::worked;
    }
    // A guess is work too, so the staffing is asked before it is made.
    if (!search.is_certain() && !staffing().admits_any()) return Turn::idle;
    if (search.advance()) {
      query_.stop.poll();
      return Turn::worked;
    }
    if (!search.finished()) return take_offer(context);
    if (reporting_) return Turn::idle;
    complete_ = true;
    if constexpr (HasBatches<Env>) batches_.abandon();
    if (last_ || !search.is_solved()) query_.stop.end_search();
    return Turn::finished;
  }

  /// One worker at a time, so that the observer sees them in order.
  void report_expansion(std::size_t worker) {
    const Node<Env>& node = search.node(static_cast<Id>(reported_++));
    reporting_ = true;
    query_.unlocked(false, [&] {
      query_.report_expansion(worker, node);
      query_.stop.poll();
    });
    reporting_ = false;
  }

  Turn take_offer(const Context& context) {
    const std::optional<EdgeClass> kind = search.offer();
    if constexpr (HasBatches<Env>) {
      if (serve_batch(context, query_.evaluations_left > 0 ? kind : std::nullopt))
        return Turn::worked;
    }
    if (!kind) return Turn::idle;
    if (query_.evaluations_left == 0) {
      // The offer may be a wrong guess, and the running edges all that the answer needs.
      return staffing().running() > 0 || reporting_ ? Turn::idle : Turn::finished;
    }
    if (search.is_premature(*kind) && !staffing().is_stalled()) return Turn::held_back;

    const Id id = search.launch();
    const PendingEdge<Env>& flight = flights_[id];
    JobTimer timer = query_.workforce.start_job(*kind);
    std::exception_ptr error;
    const auto outcome =
        query_.evaluate(context, timer, search.ledger(), wants_help(), *flight.from, flight.edge,
                        [&error] { error = std::current_exception(); });
    query_.workforce.end_job(*kind, timer);
    if (query_.stop.raised()) return Turn::worked;
    if (error) {
      search.fail(id, error);
    } else {
      search.land(id, outcome, timer.time().seconds);
    }
    return Turn::worked;
  }

  /// Adds the offer to the open batch, and makes the call if it is due. Returns false if it has
  /// done neither.
  bool serve_batch(const Context& context, std::optional<EdgeClass> offer) {
    // The offer goes in first, or the scout might add the same edge.
    const bool gathers = offer && batches_.takes(*offer);
    if (gathers) batches_.gather();
    if (batches_.is_due() || (!offer && batches_.is_open())) {
      batches_.call(context, [this] { return wants_help(); });
      return true;
    }
    if (offer && !gathers) batches_.note_cheap_edge();
    return gathers;
  }

  /// The next worker guesses at this edge, and goes on.
  bool wants_help() {
    return query_.workforce.wants_help([this] { return staffing().admits_any(); });
  }

  Query<Env, Observer>& query_;
  PendingEdges<Env>& flights_;
  [[no_unique_address]] std::conditional_t<HasBatches<Env>, Batches<Env, Observer>, NoBatches>
      batches_;
  bool last_;
  bool complete_ = false;
  bool reporting_ = false;
  std::size_t reported_ = 0;
};

}  // namespace gepase::detail
