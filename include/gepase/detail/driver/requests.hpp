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

/// One count for the whole process. A late answer then fits no later search, even if the planner
/// has been replaced too.
inline std::size_t new_request_id() {
  static std::atomic<std::size_t> next = 0;
  return next.fetch_add(1, std::memory_order_relaxed);
}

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

  [[nodiscard]] bool empty() const { return out_.empty(); }
  [[nodiscard]] const Request& operator[](std::size_t id) const { return out_.at(id); }

  /// The id of the next edge, if there is one.
  std::optional<std::size_t> ask(Query<Env>& query) {
    if (free_.empty()) free_.push_back(out_.size());
    Caller caller{{query.task(free_.back())}, true};
    if (advance(query, caller) != Turn::waiting) return std::nullopt;
    const BatchEdgeOf<Env>& edge = caller.task.edges.front();
    const bool expensive = caller.task.call.kind == EdgeClass::expensive;
    const std::size_t id = new_request_id();
    out_.emplace(id, Request{edge.state, edge.action, expensive, free_.back(), wall_seconds()});
    free_.pop_back();
    return id;
  }

  void require_out(std::size_t id) const {
    if (out_.contains(id)) return;
    throw std::invalid_argument("gepase: tell got the id " + std::to_string(id) +
                                ", which is not that of an edge that is out in this search");
  }

  /// `query` is null if it has ended. It goes on as far as it can without a guess, so that it is
  /// finished as soon as it has all that it needs.
  void tell(Query<Env>* query, std::size_t id, std::optional<SuccessorOf<Env>>&& outcome) {
    const auto told = out_.extract(id);
    if (query == nullptr) return;
    free_.push_back(told.mapped().task);
    Caller caller{{query->task(free_.back())}, false};
    caller.task.edges.front().outcome = std::move(outcome);
    caller.task.call.seconds = wall_seconds() - told.mapped().asked_at;
    advance(*query, caller);
  }

 private:
  struct Caller : PlainWorker<Env> {
    bool asks;

    [[nodiscard]] bool admits_any() const { return asks; }
    [[nodiscard]] bool takes_edges() const { return asks; }
    static bool evaluate(std::span<BatchEdgeOf<Env>> /*edges*/, Call& /*call*/) { return false; }
    // Only the paper's search needs these two.
    static bool list(const Node<Env>& /*node*/, std::vector<Edge<Env>>& /*edges*/) { return false; }
    static bool estimate(auto /*body*/) { return false; }
  };

  /// The caps on running ahead follow the edges that are out. There may always be one more.
  Turn advance(Query<Env>& query, Caller& caller) {
    query.set_capacity(out_.size() + 2, false);
    Turn turn = Turn::worked;
    while (turn == Turn::worked) turn = query.work(caller);
    return turn;
  }

  std::unordered_map<std::size_t, Request> out_;
  std::vector<std::size_t> free_;  ///< The query's tasks that have no edge out.
};

}  // namespace gepase::detail
