/// @file
/// Tells whether a class has a member of some name, whatever its signature. This is what turns a
/// near-miss optional member into an error instead of a silent default.
#pragma once

#include <type_traits>

namespace gepase::detail {

struct OptionalNames {
  int is_expensive, pairwise_heuristic, predict, heuristic_is_consistent;
  int on_expansion, on_edge_start, on_edge_end;
};

/// A name that both bases have is ambiguous here, even if `T` overloads it or keeps it private.
template <class T>
struct NameProbe : T, OptionalNames {};

template <class T>
concept Derivable = std::is_class_v<T> && !std::is_final_v<T>;

// A final class cannot be probed, so there only a name with a single public meaning is found.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
#define GEPASE_DETAIL_NAMES(Concept, member) \
  template <class T>                         \
  concept Concept =                          \
      requires { &T::member; } || (Derivable<T> && !requires { &NameProbe<T>::member; })
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

GEPASE_DETAIL_NAMES(NamesIsExpensive, is_expensive);
GEPASE_DETAIL_NAMES(NamesPairwiseHeuristic, pairwise_heuristic);
GEPASE_DETAIL_NAMES(NamesPredict, predict);
GEPASE_DETAIL_NAMES(NamesConsistency, heuristic_is_consistent);
GEPASE_DETAIL_NAMES(NamesOnExpansion, on_expansion);
GEPASE_DETAIL_NAMES(NamesOnEdgeStart, on_edge_start);
GEPASE_DETAIL_NAMES(NamesOnEdgeEnd, on_edge_end);

#undef GEPASE_DETAIL_NAMES

}  // namespace gepase::detail
