// Compiles as it stands. With -DWRONG=<name> it must not, and the message must name the cause.
#include <gepase/gepase.hpp>

// NOLINTBEGIN(readability-identifier-naming): the names are the members'.
enum Member {
  nothing,
  State,
  Cost,
  Hash,
  actions,
  evaluate,
  heuristic,
  is_goal,
  is_expensive,
  pairwise_heuristic,
  predict,
  heuristic_is_consistent,
  predict_is_exact,
  on_edge_end,
  evaluate_batch,
  evaluate_beside_batch,
  forgotten_cost,
  cost_left_out_of_successor,
  hash_with_arguments,
  equal_with_arguments,
  opaque_elements,
  incomparable_elements,
  generic_predict,
  switched_on_predict,
  protected_predict,
  private_predict,
  no_evaluate,
  guide_heuristic,
  guide_heuristic_batch,
  Identical,
  batch_beside_evaluate,
  generic_guide,
  private_guide,
  constant_guides,
  identical_as_function,
  identical_in_traits
};
// NOLINTEND(readability-identifier-naming)

#ifndef WRONG
#define WRONG nothing
#endif
constexpr Member wrong = WRONG;

struct Sound {
  using State = int;
  using Action = int;
  std::array<int, 1> actions(int) const { return {1}; }
  std::optional<gepase::Successor<int>> evaluate(int x, int) const { return {{x + 1, 1}}; }
  double heuristic(int) const { return 0; }
  bool is_goal(int x) const { return x == 3; }
  void on_edge_start(const auto&) const {}
};

template <Member>
struct Env : Sound {};
template <>
struct Env<State> {
  void on_edge_start(const auto&) const {}
};
template <>
struct Env<Cost> : Sound {
  using Cost = unsigned;
};
template <>
struct Env<evaluate_batch> {
  using State = int;
  using Action = int;
  std::array<int, 1> actions(int) const { return {1}; }
  void evaluate_batch(std::span<gepase::BatchEdge<int, int>>) {}
  double heuristic(int) const { return 0; }
  bool is_goal(int) const { return true; }
  void on_edge_start(const auto&) const {}
};
template <>
struct Env<evaluate_beside_batch> : Sound {
  std::optional<gepase::Successor<int>> evaluate(int, int) { return {}; }
  void evaluate_batch(std::span<gepase::BatchEdge<int, int>>) const {}
};
template <>
struct Env<Hash> : Sound {
  struct Hash {};
};
template <>
struct Env<actions> : Sound {
  int actions(int) const;
};
template <>
struct Env<evaluate> : Sound {
  std::optional<int> evaluate(int, int) const;
};
template <>
struct Env<heuristic> : Sound {
  double heuristic(int);
};
template <>
struct Env<is_goal> : Sound {
  void is_goal(int) const;
};
template <>
struct Env<is_expensive> final : Sound {
  bool is_expensive(int);
};
template <>
struct Env<pairwise_heuristic> : Sound {
  double pairwise_heuristic(int) const;
  double pairwise_heuristic(int, int, int) const;
};
template <>
struct Env<predict> : Sound {
  int predict(int, int) const;
};
template <>
struct Env<heuristic_is_consistent> : Sound {
  bool heuristic_is_consistent = false;
};
template <>
struct Env<predict_is_exact> : Sound {
  bool predict_is_exact = false;
};
template <>
struct Env<on_edge_end> : Sound {
  void on_edge_end(int) const;
};
template <>
struct Env<forgotten_cost> : Sound {
  std::optional<gepase::Successor<int, int>> evaluate(int, int, const gepase::Context&) const;
  gepase::Successor<int, int> predict(int, int) const;
};
template <>
struct Env<cost_left_out_of_successor> : Sound {
  using Cost = float;
};
template <>
struct Env<hash_with_arguments> : Sound {
  struct Hash {
    const int& width;
    std::size_t operator()(int) const;
  };
};
template <>
struct Env<equal_with_arguments> : Sound {
  struct Equal {
    explicit Equal(double tolerance);
    bool operator()(int, int) const;
  };
};

struct Opaque {};
template <>
struct Env<opaque_elements> : Sound {
  using State = std::pair<Opaque, int>;
  std::array<int, 1> actions(State) const;
  std::optional<gepase::Successor<State>> evaluate(State, int) const;
  double heuristic(State) const;
  bool is_goal(State) const;
};
template <>
struct Env<incomparable_elements> : Env<opaque_elements> {
  struct Hash {
    std::size_t operator()(State) const;
  };
};

template <>
struct Env<generic_predict> : Sound {
  auto predict(std::integral auto x, std::integral auto step) const { return x + step; }
};
template <bool on>
struct Switched : Sound {
  int predict(int) const requires on;
};
template <>
struct Env<switched_on_predict> : Switched<true> {};
template <>
struct Env<protected_predict> : Sound {
 protected:
  std::optional<gepase::Successor<int>> predict(int, int) const;
};
template <>
class Env<private_predict> : public Sound {
  std::optional<gepase::Successor<int>> predict(int, int) const;
};

template <>
struct Env<no_evaluate> {
  using State = int;
  using Action = int;
  std::array<int, 1> actions(int) const { return {1}; }
  double heuristic(int) const { return 0; }
  bool is_goal(int) const { return true; }
  void on_edge_start(const auto&) const {}
};

template <class... Each>
constexpr bool accepted = (gepase::detail::explain_environment<Each, false>() && ...);

template <bool on>
struct SwitchedGuides : Sound {
  double guide_heuristic(int) const requires on;
  void guide_heuristic_batch(std::span<const int>, std::span<double>) const requires on;
  using Identical = std::equal_to<int>;
};
struct InheritsSwitchedGuides : SwitchedGuides<false> {};
static_assert(accepted<SwitchedGuides<true>, SwitchedGuides<false>, InheritsSwitchedGuides,
                       Env<no_evaluate>>);
static_assert(gepase::detail::HasGuide<SwitchedGuides<true>> &&
              !gepase::detail::HasGuide<InheritsSwitchedGuides>);

struct GenericBatch : Sound {
  void evaluate_batch(auto /*edges*/) const {}
};
static_assert(gepase::detail::HasBatches<GenericBatch>);

template <>
struct Env<guide_heuristic> final : Sound {
  double guide_heuristic(std::integral auto);
};
template <>
struct Env<generic_guide> : Sound {
  double guide_heuristic(auto from, auto to) const { return to - from; }
};
template <>
class Env<private_guide> : public Sound {
  double guide_heuristic(int) const;
};
template <>
struct Env<guide_heuristic_batch> : Sound {
  void guide_heuristic_batch(std::span<const int>, std::span<double>);
};
template <>
struct Env<constant_guides> : Sound {
  void guide_heuristic_batch(std::span<const int>, std::span<const double>) const;
};
template <>
struct Env<batch_beside_evaluate> : Sound {
  void evaluate_batch(std::vector<gepase::BatchEdge<int, int>>&) const;
};
template <>
struct Env<Identical> : Sound {
  struct Identical {
    bool operator()(int, int);
  };
};
template <>
struct Env<identical_as_function> : Sound {
  bool Identical(int, int) const;  // NOLINT(readability-identifier-naming)
};
template <>
struct gepase::EnvTraits<Env<identical_in_traits>> {
  using State = int;
  using Action = int;
  using Identical = void;
};

#ifdef SLIP
struct Other : Sound {};
void slip(gepase::Planner<Sound>& planner, const Sound& env, gepase::EdgeCache<Other>& cache) {
  using Planner = gepase::Planner<Sound>;
  SLIP;
}
#else
int main() {
  const Env<wrong> env{};
  return gepase::Planner<Env<wrong>>().plan(env, {}, {}, env).path ? 0 : 1;
}
#endif
