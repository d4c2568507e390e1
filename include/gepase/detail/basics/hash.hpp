/// @file
/// The hash of a state whose environment declares none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include <gepase/detail/basics/parts.hpp>

namespace gepase::detail {

template <class T>
concept HasStdHash = requires(const T& value) {
  { std::hash<T>{}(value) } -> std::convertible_to<std::size_t>;
};

template <class T>
struct HashedWhole : std::bool_constant<HasStdHash<T>> {};

template <class T>
concept Hashable = is_made_of<HashedWhole, T>();

/// Every bit of either argument reaches every bit of the result, and their order counts. That
/// matters because std::hash of an integer is usually the integer. The constants are SplitMix64's.
constexpr std::uint64_t hash_step(std::uint64_t so_far, std::uint64_t next) {
  std::uint64_t bits = (so_far + 1) * 0x9E3779B97F4A7C15U + next;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

/// Numbers go through std::hash, under which -0.0 and 0.0 are alike.
template <class T>
std::uint64_t hash_of(const T& value) {
  if constexpr (HasStdHash<T>) {
    return std::hash<T>{}(value);
  } else {
    std::uint64_t hash = 0;
    if constexpr (VariantLike<T>) hash = value.index();
    detail::for_each_part(value, [&hash](const auto& part) {
      const std::uint64_t next = detail::hash_of(part);
      hash = Unordered<T> ? hash + hash_step(0, next) : hash_step(hash, next);
    });
    return hash;
  }
}

template <class T>
struct ElementHash {
  std::size_t operator()(const T& value) const {
    return static_cast<std::size_t>(detail::hash_of(value));
  }
};

// Asks about std::hash only for a composite: another type's specialisation may be yet to come.
template <class T>
concept HashedByElement = Composite<T> && !HasStdHash<T> && Hashable<T>;

template <class T>
using DefaultHash = std::conditional_t<HashedByElement<T>, ElementHash<T>, std::hash<T>>;

}  // namespace gepase::detail
