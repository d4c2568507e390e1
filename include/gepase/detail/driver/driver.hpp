/// @file
/// The loop of every worker, under either search.
#pragma once

#include <cstddef>

#include <gepase/context.hpp>
#include <gepase/detail/driver/stop_signal.hpp>
#include <gepase/detail/driver/workforce.hpp>

namespace gepase::detail {

/// A worker takes turns until there is nothing for it, or the query stops.
class Driver : public Task {
 protected:
  enum class Turn {
    worked,
    idle,       ///< There is no job, or none that the staffing admits.
    held_back,  ///< There is a job that had better wait, unless the others stall.
    finished,   ///< No worker need take another.
  };

  Driver(Workforce& workforce, StopSignal& stop) : workforce_(workforce), stop_(stop) {}
  ~Driver() = default;

  /// Called and left with the pool's mutex held. What it throws fails the query.
  virtual Turn take_turn(const Context& context) = 0;

  [[nodiscard]] const Staffing& staffing() const { return workforce_.staffing; }

 private:
  Rest work(std::size_t worker, bool napped) noexcept final {
    try {
      const Context context(worker, [this] { return stop_.poll(); });
      workforce_.arrive(napped);
      for (Turn turn = Turn::worked; turn != Turn::finished && !stop_.raised();) {
        turn = take_turn(context);
        if (turn == Turn::idle || turn == Turn::held_back) {
          return workforce_.leave(turn == Turn::held_back);
        }
      }
    } catch (...) {
      stop_.fail();
    }
    return Rest::done;
  }

  Workforce& workforce_;
  StopSignal& stop_;
};

}  // namespace gepase::detail
