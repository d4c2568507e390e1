// Ask and tell: one thread runs an event loop, and child processes check the edges.
// The same loop serves a socket, a simulator that is not thread-safe, or a remote service.
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <poll.h>
#include <stdexcept>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#include <utility>
#include <vector>

#include <gepase/gepase.hpp>

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Cell = std::array<int, 2>;

// It has no `evaluate`: only the children know where the walls are.
struct Floor {
  using State = Cell;
  using Action = Cell;
  Cell goal;
  std::array<Action, 4> actions(Cell) const { return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}; }
  std::optional<gepase::Successor<Cell>> predict(Cell from, Action move) const {
    return {{{from[0] + move[0], from[1] + move[1]}, 1}};
  }
  double heuristic(Cell at) const { return std::abs(goal[0] - at[0]) + std::abs(goal[1] - at[1]); }
  bool is_goal(Cell at) const { return at == goal; }
};

// Repeats a system call that one of your program's signal handlers has interrupted.
auto retry(auto call, auto... arguments) {
  auto result = call(arguments...);
  while (result < 0 && errno == EINTR) result = call(arguments...);
  return result;
}

// A child process that checks one edge at a time. It reads a cell, and writes whether that is free.
struct Checker {
  std::array<int, 2> questions{}, answers{};  // Pipes: read from [0], write to [1].
  pid_t child = -1;
  std::optional<gepase::EdgeRequest<Floor>> edge;  // The one that it is checking.

  explicit Checker(int crash_at) {  // It dies at its edge number `crash_at`, unless that is 0.
    if (pipe(questions.data()) == 0 && pipe(answers.data()) == 0) child = fork();
    if (child < 0) throw std::runtime_error("cannot start a checker");
    close(questions[child == 0 ? 1 : 0]);
    close(answers[child == 0 ? 0 : 1]);
    if (child != 0) return;
    for (Cell at{}; retry(read, questions[0], &at, sizeof at) == sizeof at && --crash_at != 0;) {
      std::this_thread::sleep_for(2ms);  // stands for a collision check
      const bool is_free = at[0] % 20 != 10 || std::abs(at[1]) > 3;
      if (retry(write, answers[1], &is_free, 1U) != 1) break;
    }
    _exit(0);
  }
  Checker(const Checker&) = delete;
  ~Checker() {
    kill(child, SIGKILL);
    retry(waitpid, child, nullptr, 0);
    close(questions[1]);
    close(answers[0]);
  }

  // If the child has died, this does nothing, and `receive` says so.
  void send(Cell at) const { retry(write, questions[1], &at, sizeof at); }

  // Whether the cell is free, or nothing if the child has died.
  std::optional<bool> receive() const {
    bool is_free = false;
    return retry(read, answers[0], &is_free, 1U) == 1 ? std::optional(is_free) : std::nullopt;
  }
};

gepase::Result<Floor> solve(const Floor& floor, std::size_t children, Clock::duration timeout,
                            int first_crashes_at = 0) {
  std::vector<std::unique_ptr<Checker>> checkers;
  while (checkers.size() < children) {
    checkers.push_back(std::make_unique<Checker>(std::exchange(first_crashes_at, 0)));
  }
  gepase::Planner<Floor> planner({.algorithm = gepase::Algorithm::speculative, .weight = 2});
  gepase::Search<Floor> search = planner.search(floor, {0, 0});

  // The loop is yours, and so is the deadline.
  const auto deadline = Clock::now() + timeout;
  while (!search.finished() && Clock::now() < deadline) {
    // Give each idle child an edge. No `ask` holds the loop for much more than a millisecond.
    std::vector<pollfd> pipes;
    bool has_idle_child = false;
    for (const auto& checker : checkers) {
      pipes.push_back({checker->answers[0], POLLIN, 0});
      if (checker->edge) continue;
      if (const auto edge = search.ask(1ms)) {
        checker->send(floor.predict(edge->state, edge->action)->state);
        checker->edge.emplace(*edge);
      }
      has_idle_child = has_idle_child || !checker->edge;
    }
    if (search.finished()) break;  // `ask` can finish it too.

    // Sleep only if the search needs an answer. If `ask` ran out of time, it has more to do.
    // Your program's other sockets and timers belong in this call.
    const bool may_sleep = search.waiting() || !has_idle_child;
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    poll(pipes.data(), pipes.size(), may_sleep ? std::max(0, static_cast<int>(left.count())) : 0);

    for (std::size_t i = 0; i < children; ++i) {
      if (pipes[i].revents == 0) continue;
      if (const std::optional<bool> is_free = checkers[i]->receive()) {
        // Answers may come in any order. The path is the same.
        const gepase::EdgeRequest<Floor>& edge = *checkers[i]->edge;
        search.tell(edge.id, *is_free ? floor.predict(edge.state, edge.action) : std::nullopt);
        checkers[i]->edge.reset();
      } else {
        // The child has died. Its edge is not blocked: a later `ask` gives it again.
        if (checkers[i]->edge) search.withdraw(checkers[i]->edge->id);
        std::puts("A checker has died. A new one takes its place.");
        checkers[i] = std::make_unique<Checker>(0);
      }
    }
  }
  return search.result();  // Edges may still be out. The search does not wait for them.
}

int main() try {
  std::signal(SIGPIPE, SIG_IGN);  // A dead child then gives an error, and does not end the program.
  // In the last run, one of the children dies at its fifth edge.
  std::puts("children  edges  expansions  cost  time");
  for (const std::size_t children : {1U, 2U, 4U}) {
    const auto result = solve({.goal = {40, 0}}, children, 30s, children == 4 ? 5 : 0);
    if (!result.path || result.stats.mispredictions + result.stats.inconsistent_edges > 0) return 1;
    std::printf("%8zu  %5zu  %10zu  %4.0f  %3.0f ms\n", children, result.stats.evaluations,
                result.stats.expansions, result.path->cost, 1e3 * result.stats.elapsed.count());
  }

  // This goal is inside a wall, and the floor has no end. Only the deadline stops the search.
  const auto cut_off = solve({.goal = {10, 0}}, 4, 200ms);
  if (cut_off.status != gepase::Status::unfinished) return 1;
  std::printf("Into a wall: unfinished at the deadline. No path costs less than %.1f.\n",
              cut_off.lower_bound);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
