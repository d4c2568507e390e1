/// @file
/// Hands a query's edges to the caller, who evaluates them.
#pragma once

#include <atomic>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include <gepase/detail/driver/clocks.hpp>
#include <gepase/detail/query/query.hpp>

namespace gepase::detail {

template <class Env>
class Requests {
 public:
  /// Copies, because the caller may hold on to them beyond the query's end.
  struct Request {
    StateOf<Env> state;
    ActionOf<Env> action;
    bool expensive;
    std::size_t task;
    double asked_at;
  };

  explicit Requests(std::atomic<std::size_t>& next_id) : next_id_(next_id) {}

  [[nodiscard]] bool empty() const { return out_.empty(); }
  [[nodiscard]] const Request& operator[](std::size_t id) const { return out_.at(id); }

  /// Whether the last `ask` needed an edge that is out, and none has come back since.
  [[nodiscard]] bool is_waiting() const { return is_waiting_; }

  /// The id of the next edge, if one is found before the `wall_seconds()` of the deadline.
  std::optional<std::size_t> ask(Query<Env>& query, std::optional<double> deadline) {
    if (free_.empty()) free_.push_back(out_.size());
    Asker asker{{query.task(free_.back())}, true};
    Step step = query.work(asker);
    while (step == Step::taken && !(deadline && wall_seconds() >= *deadline)) {
      step = query.work(asker);
    }
    is_waiting_ = step == Step::idle || step == Step::held_back;
    if (step != Step::waiting) return std::nullopt;
    const BatchEdgeOf<Env>& edge = asker.task.edges.front();
    const bool expensive = asker.task.call.kind == EdgeClass::expensive;
    const std::size_t id = next_id_.fetch_add(1, std::memory_order_relaxed);
    out_.emplace(id, Request{edge.state, edge.action, expensive, free_.back(), wall_seconds()});
    free_.pop_back();
    return id;
  }

  /// `member` is what the user has called.
  void require_out(std::size_t id, const char* member) const {
    if (out_.contains(id)) return;
    throw std::invalid_argument(std::string("gepase: ") + member + " got the id " +
                                std::to_string(id) +
                                ", which is not that of an edge that is out in this search");
  }

  /// `query` is null if it has ended, and `outcome` if the edge is withdrawn. The search then takes
  /// a few steps, so that it is mostly finished as soon as it has all that it needs.
  void take_back(Query<Env>* query, std::size_t id, std::optional<SuccessorOf<Env>>* outcome) {
    const auto told = out_.extract(id);
    is_waiting_ = false;
    if (query == nullptr) return;
    free_.push_back(told.mapped().task);
    Asker asker{{query->task(free_.back())}, false};
    if (outcome != nullptr) asker.task.edges.front().outcome = std::move(*outcome);
    asker.task.call.discarded = outcome == nullptr;
    asker.task.call.seconds = wall_seconds() - told.mapped().asked_at;
    for (std::size_t left = tuning::steps_in_a_tell; left > 0; --left) {
      if (query->work(asker) != Step::taken) break;
      if (asker.expansions >= tuning::expansions_in_a_tell) break;
    }
  }

 private:
  struct Asker : PlainWorker<Env> {
    static constexpr bool serves_paper = false;
    bool asks;
    std::size_t expansions = 0;

    static bool observes_expansions() { return true; }
    void report(const StateOf<Env>& /*state*/, CostOf<Env> /*g*/) { ++expansions; }
    [[nodiscard]] bool takes_edges() const { return asks; }
    static bool takes_batches() { return false; }
    static bool evaluate(std::span<BatchEdgeOf<Env>> /*edges*/, Call& /*call*/) { return false; }
  };

  std::atomic<std::size_t>& next_id_;
  std::unordered_map<std::size_t, Request> out_;
  std::vector<std::size_t> free_;  ///< The query's tasks that have no edge out.
  bool is_waiting_ = false;
};

}  // namespace gepase::detail
