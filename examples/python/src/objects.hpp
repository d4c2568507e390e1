/// @file
/// Python objects as the planner holds them, and Python's errors as it passes them on.
#pragma once

#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <new>
#include <pybind11/pybind11.h>
#include <thread>
#include <utility>

namespace binding {

namespace py = pybind11;

/// Runs a function of Python's C API that may run Python code. At exit, Python ends a daemon thread
/// there by unwinding its stack, which the planner cannot survive. So that thread stays where it
/// is.
template <class Call>
auto in_python(Call call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

/// One in a ring of the objects that a search or a cache keeps alive. The garbage collector walks
/// the ring, so it also frees a cycle that leads through the planner's tables.
struct Link {
  Link() = default;
  explicit Link(Link& ring) : before(&ring), after(ring.after) {
    before->after = after->before = this;
  }
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() {
    before->after = after;
    after->before = before;
    in_python([this] {
      Py_XDECREF(value);
      Py_XDECREF(key);
    });
  }

  int traverse(visitproc visit, void* arg) const {
    for (const Link* link = after; link != this; link = link->after) {
      Py_VISIT(link->value);
      Py_VISIT(link->key);
    }
    return 0;
  }

  Link* before = this;
  Link* after = this;
  PyObject* value = nullptr;
  PyObject* key = nullptr;  ///< Of a state. Null if `value` is the exception from its edge.
  std::size_t hash = 0;
  std::size_t references = 0;
};

/// A shared reference to a `Link`. Only the thread with the GIL touches it.
class Ref {
 public:
  Ref() = default;
  Ref(Link& ring, py::object value, py::object key = {}, std::size_t hash = 0)
      : link_(new Link(ring)) {
    link_->value = value.release().ptr();
    link_->key = key.release().ptr();
    link_->hash = hash;
    link_->references = 1;
  }
  Ref(const Ref& other) : link_(other.link_) {
    if (link_ != nullptr) ++link_->references;
  }
  Ref(Ref&& other) noexcept : link_(std::exchange(other.link_, nullptr)) {}
  Ref& operator=(Ref other) noexcept { return std::swap(link_, other.link_), *this; }
  ~Ref() {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDelete): it cannot count references.
    if (link_ != nullptr && --link_->references == 0) delete link_;
  }

  explicit operator bool() const { return link_ != nullptr; }
  const Link* operator->() const { return link_; }
  [[nodiscard]] py::object object() const {
    return py::reinterpret_borrow<py::object>(link_->value);
  }

 private:
  Link* link_ = nullptr;
};

/// A Python exception. The planner holds it back if it came from a state that may be unreachable.
struct Raised {
  Ref exception;

  void restore() const {
    const py::object value = exception.object();
    PyErr_SetObject(py::type::handle_of(value).ptr(), value.ptr());
  }
};

/// One that must end the search wherever it comes from, such as Ctrl-C. The planner lets only a
/// lack of memory through in that way.
struct Fatal : Raised, std::bad_alloc {
  explicit Fatal(Ref raised) : Raised{std::move(raised)} {}
};

/// Takes Python's current exception.
[[noreturn]] inline void raise_current(Link& ring, bool is_fatal = false) {
  const py::error_already_set error;
  if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
  Ref exception(ring, error.value());
  if (is_fatal || !error.matches(PyExc_Exception) || error.matches(PyExc_MemoryError))
    throw Fatal(std::move(exception));
  throw Raised{std::move(exception)};
}

/// What a function of Python's C API returns. It throws if that fails.
template <class Call>
py::object returned_by(Link& ring, Call call) {
  PyObject* const result = in_python(call);
  if (result == nullptr) raise_current(ring);
  return py::reinterpret_steal<py::object>(result);
}

/// A signal's handler may raise an exception inside any Python code, and that must not be held
/// back. So a call that fails is tried again. If it then succeeds, its arguments were not the
/// cause.
template <class Call>
auto confirming_errors(Call call) {
  Ref first_error;
  try {
    return call();
  } catch (const Fatal&) {
    throw;
  } catch (const Raised& raised) {
    first_error = raised.exception;
  }
  call();
  throw Fatal(std::move(first_error));
}

/// The ring of an error from `Hash`, `Equal` or `==`, which cannot see their search.
inline Link& loose_ring() {
  static Link ring;
  return ring;
}

/// What a function of Python's C API returns, or null if its failure is no more than a "no".
template <class Call>
py::object result_or_null(Call call) {
  try {
    return confirming_errors([&] { return returned_by(loose_ring(), call); });
  } catch (const Fatal&) {
    throw;
  } catch (const Raised&) {
    return {};
  }
}

/// Whether two values are the very same, whatever their `==` ignores. It compares what pickle would
/// save, so it sees all of an array or a dataclass. In doubt it says no, which only costs time.
inline bool is_same_value(py::handle a, py::handle b, int depth = 0);

inline bool are_same_items(py::handle a, py::handle b, int depth) {
  // Copies, since a comparison may run code that changes a list.
  const py::tuple left(py::reinterpret_borrow<py::object>(a));
  const py::tuple right(py::reinterpret_borrow<py::object>(b));
  bool is_same = left.size() == right.size();
  for (std::size_t at = 0; is_same && at < left.size(); ++at) {
    is_same =
        is_same_value(PyTuple_GET_ITEM(left.ptr(), at), PyTuple_GET_ITEM(right.ptr(), at), depth);
  }
  return is_same;
}

inline bool is_same_value(py::handle a, py::handle b, int depth) {
  constexpr int deepest = 16;  // A state may refer to itself.
  if (a.is(b)) return true;
  if (++depth > deepest) return false;
  PyObject* const x = a.ptr();
  PyObject* const y = b.ptr();
  const auto is_equal = [&] {
    const py::object equal = result_or_null([&] {
      const int truth = PyObject_RichCompareBool(x, y, Py_EQ);
      return truth < 0 ? nullptr : PyBool_FromLong(truth);
    });
    return equal.ptr() == Py_True;
  };
  if (Py_TYPE(x) != Py_TYPE(y)) return false;
  if (PyFloat_Check(x)) {
    return std::bit_cast<std::uint64_t>(PyFloat_AS_DOUBLE(x)) ==
           std::bit_cast<std::uint64_t>(PyFloat_AS_DOUBLE(y));
  }
  if (PyLong_Check(x) || PyUnicode_CheckExact(x) || PyBytes_CheckExact(x) ||
      PyFrozenSet_CheckExact(x))
    return is_equal();
  if (PyTuple_Check(x) || PyList_CheckExact(x)) return are_same_items(a, b, depth);
  const auto steal = [](PyObject* it) { return py::reinterpret_steal<py::object>(it); };
  if (PyDict_CheckExact(x))
    return are_same_items(steal(PyDict_Items(x)), steal(PyDict_Items(y)), depth);
  const auto saved = [](PyObject* it) {
    return result_or_null([it] { return PyObject_CallMethod(it, "__reduce_ex__", "i", 2); });
  };
  const py::object left = saved(x);
  const py::object right = left ? saved(y) : left;
  return right ? is_same_value(left, right, depth) : is_equal();
}

}  // namespace binding
