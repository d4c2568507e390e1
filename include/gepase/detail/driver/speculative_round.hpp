/// @file
/// Drives the speculative search from the thread pool.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <optional>

#include <gepase/detail/driver/query.hpp>
#include <gepase/detail/speculative/speculation.hpp>

namespace gepase::detail {

/// The search's own steps, and so every call but `evaluate`, run under the pool's mutex.
template <class Env, class Observer>
class SpeculativeRound final : public Task {
  static constexpr bool observed = ObservesExpansions<Observer, Env>;

 public:
  /// The mutex is held through whole expansions, and through the steps that follow an undoing.
  static constexpr int lock_attempts = 1500;

  /// `last` is as for `PaperRound`.
  SpeculativeRound(Query<Env, Observer>& query, const SearchSettings<Env>& settings, bool last,
                   Flights<Env>& flights, Guesser& guesser)
      : search(query.env, settings, flights, guesser, poller(query.stop)),
        query_(query),
        flights_(flights),
        last_(last),
        crowdable_(settings.options.threads > query.pool.cores()) {}

  /// A stop leaves a step half done, and then even a search that looks finished is not.
  [[nodiscard]] bool is_finished() const { return complete_; }

  /// As `PaperRound::has_borrowed`. Any edge may have been evaluated from a guessed state.
  [[nodiscard]] bool has_borrowed() const { return true; }

  Result<Env> take_result(std::optional<Status> limit) {
    Result<Env> result = search.take_result(limit);
    if (observed) result.stats.expansions = reported_;
    return result;
  }

  bool release_some() { return search.release_some(); }

  Speculation<Env> search;

 private:
  static std::function<bool()> poller(StopSignal& stop) {
    if (!stop.is_watchful()) return nullptr;
    return [&stop] { return stop.poll(); };
  }

  Rest work(std::size_t worker, bool napped) noexcept override {
    StopSignal& stop = query_.stop;
    try {
      const Context context(worker, [&stop] { return stop.poll(); });
      if (napped) query_.end_nap();
      while (!stop.raised() && !complete_) {
        if (observed && !reporting_ && reported_ < search.confirmed_expansions()) {
          report_expansion(worker);
        } else if (search.advance()) {
          stop.poll();
        } else if (search.finished() && !reporting_) {
          finish();
        } else if (const std::optional<Rest> rest = take_offer(context)) {
          if (!query_.staffing.has_soloist()) query_.pool.expect_call(worker);
          return *rest;
        }
      }
    } catch (...) {
      stop.fail();
    }
    // The caller waits for the others to leave, and they for a round or a query that may follow.
    query_.pool.expect_call(worker);
    return Rest::done;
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

  void finish() {
    complete_ = true;
    if (last_ || !search.is_solved()) query_.stop.end_search();
  }

  /// Evaluates the edge on offer, or says how to rest.
  std::optional<Rest> take_offer(const Context& context) {
    Staffing& staffing = query_.staffing;
    if (!search.offer()) return Rest::sleep;
    const EdgeClass kind = *search.offer();
    if (query_.evaluations_left == 0) {
      // The offer may be a wrong guess, and the running edges all that the answer needs.
      return staffing.running() > 0 || reporting_ ? Rest::sleep : Rest::done;
    }
    if (is_held_back(kind)) return query_.nap();

    const Id id = search.launch();
    const Flight<Env>& flight = flights_[id];
    JobTimer timer = staffing.start_job(context.worker(), kind);
    const bool measured = crowdable_ && timer.enabled() && !staffing.is_short(kind) &&
                          staffing.crowding.should_measure(kind);
    if (measured) timer.measure_cpu();
    std::exception_ptr error;
    const auto outcome =
        query_.evaluate(context, timer, search.ledger(), wants_help(context.worker()), *flight.from,
                        flight.edge, [&error] { error = std::current_exception(); });
    if (measured) staffing.crowding.record(kind, timer.cpu_seconds(), timer.total());
    staffing.end_job(context.worker(), kind, timer);
    if (query_.stop.raised()) {
      flights_.store.abandon(flight.source);
    } else if (error) {
      search.fail(id, error);
    } else {
      search.land(id, outcome, timer.total());
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_crowded() const {
    return crowdable_ && !query_.staffing.is_stalled() &&
           query_.staffing.is_crowded(query_.pool.cores());
  }

  [[nodiscard]] bool is_held_back(EdgeClass offer) const {
    const Staffing& staffing = query_.staffing;
    if (staffing.has_soloist() && staffing.is_short(offer)) return true;
    return !search.is_certain() &&
           (is_crowded() || (search.is_premature(offer) && !staffing.is_stalled()));
  }

  /// Whether to call one more worker, to guess and go on, or as the lookout if it is held back.
  [[nodiscard]] bool wants_help(std::size_t worker) const {
    const ThreadPool& pool = query_.pool;
    if (!pool.has_spare_worker() || pool.on_their_way() > 0) return false;
    return !(pool.has_lookout() && (query_.staffing.is_soloist(worker) || is_crowded()));
  }

  Query<Env, Observer>& query_;
  Flights<Env>& flights_;
  bool last_;
  bool crowdable_;
  bool complete_ = false;
  bool reporting_ = false;
  std::size_t reported_ = 0;
};

}  // namespace gepase::detail
