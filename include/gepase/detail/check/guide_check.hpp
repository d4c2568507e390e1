/// @file
/// Asks each form of the guide twice about a state, and compares the answers.
#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <gepase/detail/basics/rounding.hpp>
#include <gepase/detail/check/findings.hpp>
#include <gepase/detail/user/members.hpp>

namespace gepase::detail {

/// The batches grow as those of `BatchCheck` do.
template <class Env>
class GuideCheck {
  using State = StateOf<Env>;
  using Answers = std::array<double, 2>;

 public:
  GuideCheck(const Env& env, EnvironmentReport<Env>& report) : env_(env), report_(report) {}

  void add([[maybe_unused]] const State& state) {
    if constexpr (HasGuide<Env>) {
      waiting_.push_back(state);
      if (waiting_.size() >= size_) run();
    }
  }

  /// Checks the states that wait.
  void run() {
    const std::vector<State> states = std::exchange(waiting_, {});
    if constexpr (HasGuideBatch<Env>) {
      if (size_ < largest_batch) size_ = 2 * size_ + 1;
      // The second time, each state has another index or other company.
      const std::vector<double> first = ask_in_two_calls(states, 0);
      const std::vector<double> second = ask_in_two_calls(states, states.size() / 2);
      for (std::size_t at = 0; at < states.size(); ++at) check(states[at], {first[at], second[at]});
    } else if constexpr (HasSingleGuide<Env>) {
      for (const State& state : states) is_sound("guide_heuristic", state, ask_twice(state));
    }
  }

 private:
  /// More than the successors of one expansion, and few enough to keep to a timeout.
  static constexpr std::size_t largest_batch = 255;

  [[nodiscard]] Answers ask_twice(const State& state) const {
    return {static_cast<double>(env_.guide_heuristic(state)),
            static_cast<double>(env_.guide_heuristic(state))};
  }

  [[nodiscard]] std::vector<double> ask_in_two_calls(std::span<const State> states,
                                                     std::size_t cut) const {
    std::vector<double> guides(states.size(), std::numeric_limits<double>::quiet_NaN());
    if (cut > 0) env_.guide_heuristic_batch(states.first(cut), std::span(guides).first(cut));
    if (cut < states.size()) {
      env_.guide_heuristic_batch(states.subspan(cut), std::span(guides).subspan(cut));
    }
    return guides;
  }

  void check(const State& state, Answers batched) {
    [[maybe_unused]] const bool is_batch_sound = is_sound("guide_heuristic_batch", state, batched);
    if constexpr (HasSingleGuide<Env>) {
      const Answers single = ask_twice(state);
      if (is_sound("guide_heuristic", state, single) && is_batch_sound &&
          differ_beyond_rounding(single[0], batched[0])) {
        note(Fault::guide_mismatch, state,
             "guide_heuristic gives " + in_full(single[0]) + ", but guide_heuristic_batch gives " +
                 in_full(batched[0]));
      }
    }
  }

  bool is_sound(const char* member, const State& state, Answers answers) {
    if (is_nan(answers[0]) || is_nan(answers[1])) {
      note(Fault::nan_guide, state, std::string(member) + " gives NaN, or no value");
      return false;
    }
    if (!differ_beyond_rounding(answers[0], answers[1])) return true;
    note(Fault::unrepeatable_guide, state,
         std::string(member) + " gave two values for one state: " + in_full(answers[0]) + " and " +
             in_full(answers[1]));
    return false;
  }

  void note(Fault fault, const State& state, std::string message) {
    detail::add_finding(report_, fault, {state}, nullptr, std::move(message));
  }

  const Env& env_;
  EnvironmentReport<Env>& report_;
  std::vector<State> waiting_;
  std::size_t size_ = 1;
};

}  // namespace gepase::detail
