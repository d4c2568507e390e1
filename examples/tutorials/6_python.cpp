// Edges evaluated in Python: a pybind11 module hands each batch to a function, as NumPy arrays.
//
// 6_python.py uses it. This is an example to copy and change, not a binding of the library.
// To build a copy: g++ -std=c++20 -O2 -pthread -shared -fPIC -fvisibility=hidden -I include
//                      $(/usr/bin/python3-config --includes) 6_python.cpp -o terrain_planner.so
#include <atomic>
#include <chrono>
#include <cmath>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <span>
#include <thread>

#include <gepase/gepase.hpp>

namespace py = pybind11;

// States stay plain C++, so that the search can copy and hash them without the GIL.
struct Terrain {
  using State = std::array<int, 2>;
  using Action = std::array<int, 2>;
  State goal;
  const py::function& costs_of;

  std::array<Action, 8> actions(State) const {
    return {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}};
  }

  // An edge costs at least its length.
  std::optional<gepase::Successor<State>> predict(State from, Action move) const {
    return {{{from[0] + move[0], from[1] + move[1]}, std::hypot(move[0], move[1])}};
  }

  void evaluate_batch(std::span<gepase::BatchEdge<State, Action>> edges) const {
    const py::gil_scoped_acquire gil;
    // Ctrl-C. Like any Python exception, it passes through the planner to the caller.
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();

    const py::ssize_t count = std::ssize(edges);
    py::array_t<int> sources({count, py::ssize_t{2}});
    py::array_t<int> targets({count, py::ssize_t{2}});
    for (py::ssize_t row = 0; auto& edge : edges) {
      edge.outcome = predict(edge.state, edge.action);
      std::ranges::copy(edge.state, sources.mutable_data(row));
      std::ranges::copy(edge.outcome->state, targets.mutable_data(row++));
    }
    const py::array answer = costs_of(sources, targets);
    if (answer.dtype().kind() == 'b') {
      throw py::type_error(
          "the function must return costs, not a Boolean mask; "
          "use numpy.where(blocked, numpy.inf, lengths)");
    }
    const py::array_t<double> costs = answer;
    if (costs.ndim() != 1 || costs.size() != count) {
      throw py::value_error("the function must return one cost for each edge");
    }
    // An infinite cost means that the edge is blocked.
    bool too_low = false;
    for (py::ssize_t row = 0; auto& edge : edges) {
      too_low = too_low || costs.at(row) < 0.999 * edge.outcome->cost;  // 0.999 allows for rounding
      edge.outcome->cost = costs.at(row++);
    }
    const char* const warning = "a cost is below its edge's length; is it a mask of 0 and 1?";
    if (too_low && PyErr_WarnEx(PyExc_RuntimeWarning, warning, 1) != 0)
      throw py::error_already_set();
  }

  double heuristic(State at) const { return std::hypot(goal[0] - at[0], goal[1] - at[1]); }
  bool is_goal(State at) const { return at == goal; }
};

// At exit, Python kills a daemon thread when it next takes the GIL. Inside C++, that aborts the
// process. So the queries of other threads end first.
std::atomic<std::thread::id> exiting_thread;
std::atomic<int> running_queries;

bool must_stop() {
  const std::thread::id exiting = exiting_thread;
  return exiting != std::thread::id() && exiting != std::this_thread::get_id();
}

void stop_queries() {
  exiting_thread = std::this_thread::get_id();
  const py::gil_scoped_release no_gil;
  // At most 5 s, so that a function that never returns cannot hold up the exit.
  for (int waits = 0; running_queries > 0 && waits < 5000; ++waits) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

struct RunningQuery {
  RunningQuery() { ++running_queries; }
  ~RunningQuery() { --running_queries; }
};

py::dict plan(Terrain::State start, Terrain::State goal, const py::function& costs_of,
              std::size_t batch_size, double timeout) {
  const RunningQuery running;
  // Python runs one call at a time and handles signals on its main thread, so use one thread.
  gepase::Planner<Terrain> planner({.algorithm = gepase::Algorithm::speculative,
                                    .threads = 1,
                                    .weight = 1.2,
                                    .batch_size = batch_size});
  gepase::Result<Terrain> result;
  if (!must_stop()) {
    // Without this, any other worker would wait for the GIL for ever.
    const py::gil_scoped_release no_gil;
    // The terrain has no edge. Without a limit, a blocked goal would be sought for ever.
    result = planner.plan(Terrain{goal, costs_of}, start,
                          {.timeout = std::chrono::duration<double>(timeout), .cancel = must_stop});
  }
  if (must_stop()) {
    PyErr_SetNone(PyExc_SystemExit);  // This ends a Python thread without a message.
    throw py::error_already_set();
  }
  py::dict answer;
  answer["status"] = to_string(result.status);
  answer["path"] = result.path ? py::cast(result.path->states) : py::none();
  answer["cost"] = result.path ? py::cast(result.path->cost) : py::none();
  answer["calls"] = result.stats.batches;
  answer["edges"] = result.stats.evaluations;
  return answer;
}

PYBIND11_MODULE(terrain_planner, module) {
  module.def("plan", &plan, py::arg("start"), py::arg("goal"), py::arg("costs_of"),
             py::arg("batch_size"), py::arg("timeout") = 10.0);
  py::module_::import("atexit").attr("register")(py::cpp_function(&stop_queries));
}
