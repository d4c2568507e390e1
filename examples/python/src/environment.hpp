/// @file
/// A Python object as an environment. It checks the kind of each value that a member returns.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <gepase/gepase.hpp>

#include "objects.hpp"

namespace binding {

class PythonEnv {
 public:
  using State = Ref;
  using Outcome = std::optional<gepase::Successor<State>>;

  struct Action : Ref {
    friend bool operator==(const Action& a, const Action& b) {
      return is_same_value(a->value, b->value);
    }
  };

  struct Hash {
    std::size_t operator()(const State& state) const { return checked(state)->hash; }
  };

  struct Equal {
    bool operator()(const State& a, const State& b) const {
      return checked(a)->hash == checked(b)->hash &&
             confirming_errors([&] { return compare(a, b); });
    }

    static bool compare(const State& a, const State& b) {
      const int equal = in_python([&] { return PyObject_RichCompareBool(a->key, b->key, Py_EQ); });
      if (equal < 0 && PyErr_ExceptionMatches(PyExc_ValueError) != 0) {
        py::raise_from(PyExc_TypeError,
                       "gepase: == fails on two states; give the environment key(state)");
      }
      if (equal < 0) raise_current(loose_ring());
      return equal == 1;
    }
  };

  struct Identical {
    bool operator()(const State& a, const State& b) const {
      return is_same_value(a->value, b->value);
    }
  };

  /// `members` has each by its name, or None. `kept` is the ring for states and actions, which may
  /// end up in a cache, and `own` is that for the rest.
  PythonEnv(const py::dict& members, Link& own, Link& kept) : own_(&own), kept_(&kept) {
    for (std::size_t member = 0; member < names.size(); ++member) {
      const py::object given = members[names.at(member)];
      if (!given.is_none()) members_.at(member) = Ref(own, given);
    }
  }

  [[nodiscard]] std::vector<Action> actions(const State& state) const {
    const py::tuple given = confirming_errors([&] {
      return items_of(actions_member, call_once(actions_member, state->value), "an iterable");
    });
    std::vector<Action> all;
    all.reserve(given.size());
    for (const py::handle action : given)
      all.push_back({Ref(*kept_, py::reinterpret_borrow<py::object>(action))});
    return all;
  }

  [[nodiscard]] Outcome evaluate(const State& state, const Action& action) const {
    if (members_[evaluate_member]) {
      // Only beside batches is it called on a guess.
      const py::object given = members_[batch_member]
                                   ? call(evaluate_member, state->value, action->value)
                                   : call_once(evaluate_member, state->value, action->value);
      return outcome_of(names[evaluate_member], given);
    }
    gepase::BatchEdge<State, Action> edge{state, action};
    confirming_errors([&] { evaluate_batch({&edge, 1}); });
    return std::move(edge.outcome);
  }

  void evaluate_batch(std::span<gepase::BatchEdge<State, Action>> edges) const {
    ++batches;
    py::list states(edges.size());
    py::list actions(edges.size());
    for (std::size_t at = 0; at < edges.size(); ++at) {
      states[at] = edges[at].state.object();
      actions[at] = edges[at].action.object();
    }
    const py::tuple outcomes = items_of(
        batch_member, call_once(batch_member, states.ptr(), actions.ptr()), "a list of outcomes");
    if (outcomes.size() != edges.size()) {
      throw py::value_error("gepase: evaluate_batch returned " + std::to_string(outcomes.size()) +
                            " outcomes for " + std::to_string(edges.size()) + " edges");
    }
    for (std::size_t at = 0; at < edges.size(); ++at) {
      edges[at].outcome =
          outcome_or_failure(names[batch_member], PyTuple_GET_ITEM(outcomes.ptr(), at));
    }
  }

  [[nodiscard]] Outcome predict(const State& state, const Action& action) const {
    if (!members_[predict_member]) return std::nullopt;
    return outcome_of(names[predict_member], call(predict_member, state->value, action->value));
  }

  [[nodiscard]] double heuristic(const State& state) const {
    return estimate(heuristic_member, state);
  }
  [[nodiscard]] bool is_goal(const State& state) const {
    return truth_of(goal_member, call(goal_member, state->value));
  }
  [[nodiscard]] bool is_expensive(const State& state, const Action& action) const {
    return !members_[expensive_member] ||
           truth_of(expensive_member, call(expensive_member, state->value, action->value));
  }

  /// `source` is what gave it, for a message.
  [[nodiscard]] State state_of(const char* source, py::handle value) const {
    const bool has_key = static_cast<bool>(members_[key_member]);
    const auto state = py::reinterpret_borrow<py::object>(value);
    py::object key = has_key ? call(key_member, value.ptr()) : state;
    const Py_hash_t hash = confirming_errors([&] {
      const Py_hash_t found = in_python([&] { return PyObject_Hash(key.ptr()); });
      if (found != -1) return found;
      if (has_key) refuse(names[key_member], "something hashable, such as a tuple", key);
      refuse(source, "a hashable state, unless the environment has key(state)", key);
    });
    return {*kept_, state, std::move(key), static_cast<std::size_t>(hash)};
  }

  [[nodiscard]] Outcome outcome_of(const char* source, py::handle given) const {
    if (given.is_none()) return std::nullopt;
    PyObject* const pair = given.ptr();
    if (!(PyTuple_Check(pair) || PyList_Check(pair)) || PySequence_Fast_GET_SIZE(pair) != 2) {
      refuse(source, "(state, cost) or None", given);
    }
    const auto state = py::reinterpret_borrow<py::object>(PySequence_Fast_GET_ITEM(pair, 0));
    const double cost =
        number_of(source, py::reinterpret_borrow<py::object>(PySequence_Fast_GET_ITEM(pair, 1)));
    return {{state_of(source, state), cost}};
  }

  /// For an edge that may be a guess.
  [[nodiscard]] Outcome outcome_or_failure(const char* source, py::handle given) const {
    try {
      return outcome_of(source, given);
    } catch (const Fatal&) {
      throw;
    } catch (const Raised& raised) {
      return {{raised.exception, 0}};
    }
  }

  /// An outcome that raises the exception, if the search turns out to need its edge.
  [[nodiscard]] Outcome failure(const py::object& exception) const {
    return {{Ref(*own_, exception), 0}};
  }

  /// The planner does not see those that stand in for `evaluate`.
  mutable std::size_t batches = 0;

 protected:
  enum Member : std::size_t {
    actions_member,
    evaluate_member,
    batch_member,
    predict_member,
    heuristic_member,
    guide_member,
    goal_member,
    expensive_member,
    key_member
  };

  [[nodiscard]] double estimate(Member member, const State& state) const {
    return number_of(names.at(member), call(member, state->value));
  }

 private:
  static constexpr std::array names = {"actions", "evaluate",     "evaluate_batch",
                                       "predict", "heuristic",    "guide_heuristic",
                                       "is_goal", "is_expensive", "key"};

  static const State& checked(const State& state) {
    if (state->key == nullptr) throw Raised{state};
    return state;
  }

  /// Native members run no signal handlers, so those get their turn here.
  template <class... Pointer>
  py::object call_once(Member member, Pointer... given) const {
    if (in_python(PyErr_CheckSignals) != 0) raise_current(*own_, true);
    return returned_by(*own_, [&] {
      // The first place is for a bound method's `self`.
      std::array<PyObject*, sizeof...(Pointer) + 1> arguments = {nullptr, given...};
      return PyObject_Vectorcall(members_.at(member)->value, &arguments[1],
                                 sizeof...(Pointer) | PY_VECTORCALL_ARGUMENTS_OFFSET, nullptr);
    });
  }

  template <class... Pointer>
  py::object call(Member member, Pointer... given) const {
    return confirming_errors([&] { return call_once(member, given...); });
  }

  /// If there is a Python error, that is kept unless it only says that the type is wrong.
  [[noreturn]] void refuse(const char* source, const char* wanted, py::handle given) const {
    if (PyErr_Occurred() != nullptr && PyErr_ExceptionMatches(PyExc_TypeError) == 0)
      raise_current(*own_);
    PyErr_Clear();
    in_python([&] {
      return PyErr_Format(PyExc_TypeError, "gepase: %s must give %s, not the %s %.60R", source,
                          wanted, Py_TYPE(given.ptr())->tp_name, given.ptr());
    });
    raise_current(*own_);
  }

  [[nodiscard]] py::tuple items_of(Member member, const py::object& given,
                                   const char* wanted) const {
    if (Py_TYPE(given.ptr())->tp_iter == nullptr && PySequence_Check(given.ptr()) == 0)
      refuse(names.at(member), wanted, given);
    return returned_by(*own_, [&] { return PySequence_Tuple(given.ptr()); });
  }

  /// One of NumPy's numbers, or an array of one, as Python's own. A masked value becomes None.
  static py::object plain(const py::object& given) {
    const auto has = [&](const char* name) {  // Asking the type runs no property.
      return in_python([&] {
               return PyObject_HasAttrString(py::type::handle_of(given).ptr(), name);
             }) == 1;
    };
    if (PyLong_Check(given.ptr()) || !has("item")) return given;
    if (has("mask")) return py::none();
    const py::object item =
        result_or_null([&] { return PyObject_CallMethod(given.ptr(), "item", nullptr); });
    return item ? item : py::none();
  }

  /// Python itself would take True as 1.
  [[nodiscard]] double number_of(const char* source, const py::object& given) const {
    if (PyFloat_Check(given.ptr())) return PyFloat_AS_DOUBLE(given.ptr());
    const py::object number = plain(given);
    return confirming_errors([&] {
      if (!PyBool_Check(number.ptr()) && !number.is_none()) {
        const double value = in_python([&] { return PyFloat_AsDouble(number.ptr()); });
        if (PyErr_Occurred() == nullptr) return value;
      }
      refuse(source, "a number as its cost or estimate", given);
    });
  }

  /// Python itself would take [False] as true, and a forgotten `return` as false.
  [[nodiscard]] bool truth_of(Member member, const py::object& given) const {
    const py::object truth = plain(given);
    if (!PyLong_Check(truth.ptr())) refuse(names.at(member), "True or False", given);
    return PyLong_AsDouble(truth.ptr()) != 0;
  }

  Link* own_;
  Link* kept_;
  std::array<Ref, names.size()> members_;
};

/// The planner reads these three at compile time, so each mix is a type of its own.
template <bool has_guide, bool is_consistent, bool is_exact>
struct Variant : PythonEnv {
  using PythonEnv::PythonEnv;

  static constexpr bool heuristic_is_consistent = is_consistent;
  static constexpr bool predict_is_exact = is_exact;

  [[nodiscard]] double guide_heuristic(const State& state) const requires has_guide {
    return estimate(guide_member, state);
  }
};

}  // namespace binding
