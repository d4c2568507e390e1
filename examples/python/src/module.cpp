// The module gepase._core. The Python files beside it give it its public form.
#include <array>
#include <chrono>
#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <optional>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <string>
#include <utility>
#include <vector>

#include "environment.hpp"

namespace binding {
namespace {

using Seconds = std::chrono::duration<double>;

template <class Value>
py::list list_of(const std::vector<Value>& values) {
  py::list list;
  for (const Value& value : values) list.append(value.object());
  return list;
}

py::object path_of(const auto& path) {
  if (!path) return py::none();
  return py::make_tuple(list_of(path->states), list_of(path->actions), path->costs, path->cost);
}

py::tuple stats_of(const gepase::Stats& it) {
  return py::make_tuple(it.expansions, it.evaluations, it.cheap_evaluations,
                        it.expensive_evaluations, it.skipped_edges, it.states,
                        it.cheap_time.count(), it.expensive_time.count(), it.elapsed.count(),
                        it.remembered_edges, it.batches, it.guided_evaluations, it.guide_batches,
                        it.guide_time.count(), it.mispredictions, it.inconsistent_edges);
}

/// In the order of the members of the Python classes.
py::tuple result_of(const auto& result) {
  return py::make_tuple(to_string(result.status), path_of(result.path), path_of(result.closest),
                        result.bound, stats_of(result.stats), result.lower_bound);
}

/// Calls a function of the user's that is no member of the environment.
template <class... Argument>
py::object call_back(const py::object& function, const Argument&... argument) {
  return returned_by(loose_ring(), [&] {
    return PyObject_CallFunctionObjArgs(function.ptr(), argument.ptr()..., nullptr);
  });
}

template <class... Argument>
bool says_yes(const py::object& function, const Argument&... argument) {
  const py::object answer = call_back(function, argument...);
  const int truth = in_python([&] { return PyObject_IsTrue(answer.ptr()); });
  if (truth < 0) raise_current(loose_ring());
  return truth == 1;
}

/// Its edges have the type of the first environment that it serves.
class Cache {
 public:
  explicit Cache(std::size_t max_edges) : max_edges_(max_edges) {}

  template <class Env>
  gepase::EdgeCache<Env>& edges() {
    if (dynamic_cast<Typed<Env>*>(typed_.get()) == nullptr) {
      if (size() > 0) {
        throw py::value_error(
            "gepase: this cache has served an environment that differs in guide_heuristic, "
            "heuristic_is_consistent or predict_is_exact; clear it, or make another");
      }
      typed_ = std::make_unique<Typed<Env>>(max_edges_);
    }
    return static_cast<Typed<Env>&>(*typed_).edges;
  }

  [[nodiscard]] std::size_t size() const { return typed_ ? typed_->size() : 0; }
  void clear() {
    if (typed_) typed_->clear();
  }
  std::size_t forget_if(const py::object& predicate) {
    return typed_ ? typed_->forget_if(predicate) : 0;
  }

  Link ring;

 private:
  struct Any {
    virtual ~Any() = default;
    [[nodiscard]] virtual std::size_t size() const = 0;
    virtual void clear() = 0;
    virtual std::size_t forget_if(const py::object& predicate) = 0;
  };

  template <class Env>
  struct Typed final : Any {
    explicit Typed(std::size_t max_edges) : edges(max_edges) {}
    [[nodiscard]] std::size_t size() const override { return edges.size(); }
    void clear() override { edges.clear(); }
    std::size_t forget_if(const py::object& predicate) override {
      return edges.forget_if([&](const Ref& state, const Ref& action) {
        return says_yes(predicate, state.object(), action.object());
      });
    }
    gepase::EdgeCache<Env> edges;
  };

  std::size_t max_edges_;
  std::unique_ptr<Any> typed_;
};

/// One query: either `plan`, or `begin` and then ask and tell.
class Query {
 public:
  virtual ~Query() = default;
  virtual py::tuple plan(const gepase::Limits& limits, const py::object& on_improvement) = 0;
  virtual void begin(bool anytime) = 0;
  virtual py::object ask(std::optional<double> timeout) = 0;
  virtual void tell(std::size_t id, const py::object& outcome, bool holds_error) = 0;
  virtual void fail(std::size_t id, const py::object& exception) = 0;
  virtual void withdraw(std::size_t id) = 0;
  [[nodiscard]] virtual bool waiting() const = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  [[nodiscard]] virtual py::tuple result() const = 0;
  /// The best cost, the lower bound, the expansions, the states, and whether h has held.
  [[nodiscard]] virtual py::tuple progress() const = 0;
  /// Lets go of the cache, though a traceback may keep the query.
  virtual void close() = 0;

  Link ring;
};

template <class Env>
class TypedQuery final : public Query {
 public:
  TypedQuery(const py::dict& members, const py::object& start, const gepase::Options& options,
             const py::object& cache)
      : cache_(ring, cache),
        env_(members, ring, cache.is_none() ? ring : cache.cast<Cache&>().ring),
        start_(env_.state_of("start", start)),
        planner_(cache.is_none()
                     ? gepase::Planner<Env>(options)
                     : gepase::Planner<Env>(options, cache.cast<Cache&>().edges<Env>())) {}

  py::tuple plan(const gepase::Limits& limits, const py::object& on_improvement) override {
    const auto counted = [this](gepase::Result<Env> result) {
      result.stats.batches = env_.batches;
      return result_of(result);
    };
    if (on_improvement.is_none()) return counted(planner_.plan(env_, start_, limits));
    return counted(planner_.plan_anytime(
        env_, start_, limits,
        [&](const gepase::Result<Env>& best) { call_back(on_improvement, counted(best)); }));
  }

  void begin(bool anytime) override {
    search_ = planner_.search(env_, start_, {.anytime = anytime});
  }

  py::object ask(std::optional<double> timeout) override {
    const auto edge = timeout ? search_.value().ask(Seconds(*timeout)) : search_.value().ask();
    if (!edge) return py::none();
    return py::make_tuple(edge->id, edge->state.object(), edge->action.object(), edge->expensive);
  }

  void tell(std::size_t id, const py::object& outcome, bool holds_error) override {
    search_.value().tell(id, holds_error ? env_.outcome_or_failure("evaluate", outcome)
                                         : env_.outcome_of("the outcome in tell", outcome));
  }
  void fail(std::size_t id, const py::object& exception) override {
    search_.value().tell(id, env_.failure(exception));
  }
  void withdraw(std::size_t id) override { search_.value().withdraw(id); }
  [[nodiscard]] bool waiting() const override { return search_.value().waiting(); }
  [[nodiscard]] bool finished() const override { return search_.value().finished(); }
  [[nodiscard]] py::tuple result() const override { return result_of(search_.value().result()); }
  [[nodiscard]] py::tuple progress() const override {
    const gepase::Result<Env> now = search_.value().result();
    const gepase::Stats& stats = now.stats;
    return py::make_tuple(now.path ? now.path->cost : std::numeric_limits<double>::infinity(),
                          now.lower_bound, stats.expansions, stats.states,
                          stats.inconsistent_edges == 0);
  }
  void close() override { search_.reset(); }

 private:
  Ref cache_;
  Env env_;
  Ref start_;
  gepase::Planner<Env> planner_;
  std::optional<gepase::Search<Env>> search_;
};

/// Picks the `Variant`, one flag at a time.
template <bool... chosen>
std::unique_ptr<Query> make_query(const std::array<bool, 3>& flags, const auto&... argument) {
  if constexpr (sizeof...(chosen) == 3) {
    return std::make_unique<TypedQuery<Variant<chosen...>>>(argument...);
  } else {
    return flags[sizeof...(chosen)] ? make_query<chosen..., true>(flags, argument...)
                                    : make_query<chosen..., false>(flags, argument...);
  }
}

std::unique_ptr<Query> query(const py::dict& members, const py::object& start, double weight,
                             std::optional<double> epsilon, double expensive_ratio,
                             std::size_t batch_size, const py::object& cache) {
  // With one thread, the planner starts none.
  const gepase::Options options{.algorithm = gepase::Algorithm::speculative,
                                .threads = 1,
                                .weight = weight,
                                .epsilon = epsilon,
                                .expensive_ratio = expensive_ratio,
                                .batch_size = batch_size};
  return make_query(
      {!members["guide_heuristic"].is_none(), members["heuristic_is_consistent"].cast<bool>(),
       members["predict_is_exact"].cast<bool>()},
      members, start, options, cache);
}

py::tuple plan(Query& query, std::optional<double> timeout, const py::object& cancel,
               std::optional<std::size_t> max_evaluations, std::optional<std::size_t> max_states,
               std::optional<std::size_t> max_expansions, std::optional<double> max_cost,
               const py::object& on_improvement) {
  gepase::Limits limits{.max_evaluations = max_evaluations,
                        .max_states = max_states,
                        .max_expansions = max_expansions,
                        .max_cost = max_cost};
  if (timeout) limits.timeout = Seconds(*timeout);
  if (!cancel.is_none()) limits.cancel = [&] { return says_yes(cancel); };
  return query.plan(limits, on_improvement);
}

/// Shows the garbage collector the ring of a class that only C++ constructs.
template <class Holder>
py::custom_type_setup collected() {
  return py::custom_type_setup([](PyHeapTypeObject* heap_type) {
    PyTypeObject& type = heap_type->ht_type;
    type.tp_flags |= Py_TPFLAGS_HAVE_GC;
    type.tp_traverse = [](PyObject* self, visitproc visit, void* arg) {
      Py_VISIT(Py_TYPE(self));
      const auto held = reinterpret_cast<py::detail::instance*>(self)->get_value_and_holder();
      return held.holder_constructed() ? held.value_ptr<Holder>()->ring.traverse(visit, arg) : 0;
    };
    type.tp_dealloc = [](PyObject* self) {
      PyObject_GC_UnTrack(self);
      Py_TYPE(self)->tp_base->tp_dealloc(self);
    };
  });
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_core, module) {
  using namespace binding;
  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(std::move(error));
    } catch (const Raised& raised) {
      raised.restore();
    }
  });
  module.attr("version") = std::to_string(GEPASE_VERSION_MAJOR) + "." +
                           std::to_string(GEPASE_VERSION_MINOR) + "." +
                           std::to_string(GEPASE_VERSION_PATCH);
  py::class_<Cache>(module, "Cache", collected<Cache>(), py::is_final())
      .def("size", &Cache::size)
      .def("clear", &Cache::clear)
      .def("forget_if", &Cache::forget_if);
  py::class_<Query>(module, "Query", collected<Query>(), py::is_final())
      .def("plan", &plan)
      .def("begin", &Query::begin)
      .def("ask", &Query::ask)
      .def("tell", &Query::tell)
      .def("fail", &Query::fail)
      .def("withdraw", &Query::withdraw)
      .def("waiting", &Query::waiting)
      .def("finished", &Query::finished)
      .def("progress", &Query::progress)
      .def("close", &Query::close)
      .def("result", &Query::result);
  module.def("cache", [](std::size_t max_edges) { return std::make_unique<Cache>(max_edges); });
  module.def("query", &query);
}
