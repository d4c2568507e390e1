/// @file
/// Warnings about members that the planner ignores, though their names suggest that they are meant
/// for it. These names came after the first release, and an environment may use one for something
/// else. So nothing here may fail to compile, not even under -Werror.
#pragma once

#include <concepts>
#include <span>
#include <string_view>

#include <gepase/detail/user/members.hpp>

namespace gepase::detail {

template <template <class...> class Template, class... Type>
void take_template(const Template<Type...>*);
template <template <auto...> class Template, auto... value>
void take_template(const Template<value...>*);
template <template <class, auto, auto...> class Template, class Type, auto first, auto... value>
void take_template(const Template<Type, first, value...>*);

/// Whether `T` or a base comes from a template, so that `requires` may switch off its members.
template <class T>
constexpr bool is_templated() {
#if defined(__GNUC__)
  if (std::string_view(__PRETTY_FUNCTION__).find('<') != std::string_view::npos) return true;
#endif
  return requires(const T* object) { detail::take_template(object); };
}

// A member that can be neither named nor called is private, or switched off. Only a compile error
// would tell which, so in a template it gets the benefit of the doubt.
// clang-format off
template <class Env>
concept MissesSingleGuide = !HasSingleGuide<Env> && (
    requires { &Env::guide_heuristic; } ||
    requires(Env& env, StateOf<Env>& s) { env.guide_heuristic(s); } ||
    (Derivable<Env> && !is_templated<Env>() && !requires { &NameProbe<Env>::guide_heuristic; }));

template <class Env>
concept MissesGuideBatch = !HasGuideBatch<Env> && (
    requires { &Env::guide_heuristic_batch; } ||
    requires(Env& env, std::span<StateOf<Env>> states, std::span<double> guides) {
      env.guide_heuristic_batch(states, guides);
    } ||
    (Derivable<Env> && !is_templated<Env>() &&
     !requires { &NameProbe<Env>::guide_heuristic_batch; }));

/// `mpi::Remote` has `Undeclared` under that name.
template <class T>
concept NamesIdentical = !requires { requires std::same_as<typename T::Identical, Undeclared>; } &&
    (requires { typename T::Identical; } || requires { &T::Identical; } ||
     (Derivable<T> && !requires { &NameProbe<T>::Identical; }));
// clang-format on

template <class Env>
concept MissesIdentical =
    !HasIdentical<Env> && (NamesIdentical<Env> || NamesIdentical<EnvTraits<Env>>);

// An installed library is a system header, whose warnings are hidden. Clang shows those of
// `diagnose_if` anyway. For GCC, a line marker makes the rest of this file the user's own code.
// (Its pragma for -Wsystem-headers would stay in force for the whole program.)
#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wgcc-compat"
#pragma clang diagnostic warning "-Wuser-defined-warnings"
#define GEPASE_DETAIL_WARNING(text) __attribute__((diagnose_if(true, text, "warning")))
#else
#if defined(__GNUC__)
#pragma GCC system_header  // Or -Wpedantic would object to the next line.
# 1 "<gepase>"
#pragma GCC diagnostic push
#pragma GCC diagnostic warning "-Wdeprecated-declarations"
#endif
#define GEPASE_DETAIL_WARNING(text) [[deprecated(text)]]
#endif

template <class Env>
GEPASE_DETAIL_WARNING(
    "gepase: `guide_heuristic(state)` is ignored. It must be public and const, and return a number")
constexpr void ignore_single_guide() {}

template <class Env>
GEPASE_DETAIL_WARNING(
    "gepase: `guide_heuristic_batch(std::span<const State>, std::span<double>)` is ignored. It "
    "must be public and const, and take these arguments")
constexpr void ignore_guide_batch() {}

template <class Env>
GEPASE_DETAIL_WARNING(
    "gepase: `Identical` is ignored. It must be a public, default-constructible type with a const "
    "operator()(a, b) that returns bool")
constexpr void ignore_identical() {}

template <class Env>
constexpr bool warn_of_near_misses() {
  if constexpr (MissesSingleGuide<Env>) ignore_single_guide<Env>();
  if constexpr (MissesGuideBatch<Env>) ignore_guide_batch<Env>();
  if constexpr (MissesIdentical<Env>) ignore_identical<Env>();
  return true;
}

#undef GEPASE_DETAIL_WARNING
#if defined(__GNUC__) || defined(__clang__)
#pragma GCC diagnostic pop
#endif

}  // namespace gepase::detail
