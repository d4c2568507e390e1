/// @file
/// Tells whether a class has a member of some name, whatever its signature. This is what turns a
/// near-miss optional member into an error instead of a silent default.
#pragma once

#include <type_traits>

namespace gepase::detail {

struct OptionalNames {
  int evaluate, evaluate_batch, is_expensive, pairwise_heuristic, predict, heuristic_is_consistent;
  int guide_heuristic, guide_heuristic_batch, predict_is_exact;
  int Identical;  // NOLINT(readability-identifier-naming)
  int on_expansion, on_edge_start, on_edge_end;
};

/// A name that both bases have is ambiguous here, even if `T` overloads it or keeps it private.
template <class T>
struct NameProbe : T, OptionalNames {};

template <class T>
concept Derivable = std::is_class_v<T> && !std::is_final_v<T>;

/// An argument for a parameter of any type.
struct Anything {
  template <class T>
  operator T&() const;
};

// `Offers` finds a public function by its address or by some call. One that `requires` switches off
// has neither, and so counts as absent. `Names` also finds a protected one, and fails to compile on
// a private one, which nothing else tells from one that is switched off. A final class cannot be
// probed, so there only public members are found.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
#define GEPASE_DETAIL_NAMES(Name, member)                                                     \
  template <class T, class... Argument>                                                       \
  concept Calls##Name = requires(T& object, Argument&... x) { object.member(x...); };         \
  template <class T, class X = Anything>                                                      \
  concept Offers##Name = requires { &T::member; } || Calls##Name<T> || Calls##Name<T, X> ||   \
      Calls##Name<T, X, X> || Calls##Name<T, X, X, X> || Calls##Name<T, X, X, X, X>;          \
  template <class T>                                                                          \
  constexpr bool declares_##member() {                                                        \
    if constexpr (Offers##Name<T> || !Derivable<T>) {                                         \
      return Offers##Name<T>;                                                                 \
    } else if constexpr (requires { &NameProbe<T>::member; }) {                               \
      return false;                                                                           \
    } else {                                                                                  \
      struct Exposed : T {                                                                    \
        using T::member; /* gepase: an optional member must be public */                      \
      };                                                                                      \
      return Offers##Name<Exposed>;                                                           \
    }                                                                                         \
  }                                                                                           \
  template <class T>                                                                          \
  concept Names##Name = declares_##member<std::remove_const_t<T>>()
// NOLINTEND(bugprone-macro-parentheses)

GEPASE_DETAIL_NAMES(Evaluate, evaluate);
GEPASE_DETAIL_NAMES(EvaluateBatch, evaluate_batch);
GEPASE_DETAIL_NAMES(IsExpensive, is_expensive);
GEPASE_DETAIL_NAMES(PairwiseHeuristic, pairwise_heuristic);
GEPASE_DETAIL_NAMES(Predict, predict);
GEPASE_DETAIL_NAMES(Guide, guide_heuristic);
GEPASE_DETAIL_NAMES(GuideBatch, guide_heuristic_batch);
GEPASE_DETAIL_NAMES(OnExpansion, on_expansion);
GEPASE_DETAIL_NAMES(OnEdgeStart, on_edge_start);
GEPASE_DETAIL_NAMES(OnEdgeEnd, on_edge_end);

#undef GEPASE_DETAIL_NAMES

template <class T>
concept NamesConsistency = requires { &T::heuristic_is_consistent; } ||
    (Derivable<T> && !requires { &NameProbe<T>::heuristic_is_consistent; });

template <class T>
concept NamesExactness = requires { &T::predict_is_exact; } ||
    (Derivable<T> && !requires { &NameProbe<T>::predict_is_exact; });

template <class T>
concept NamesIdentical = requires { typename T::Identical; } || requires { &T::Identical; } ||
    (Derivable<T> && !requires { &NameProbe<T>::Identical; });
// clang-format on

}  // namespace gepase::detail
