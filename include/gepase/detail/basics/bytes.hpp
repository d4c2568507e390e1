/// @file
/// Comparing and hashing values by their bytes, where the bytes say all that there is to say.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>

#include <gepase/detail/basics/equality.hpp>
#include <gepase/detail/basics/hash.hpp>

namespace gepase::detail {

template <class T>
using ByteImage = std::array<unsigned char, sizeof(T)>;

// `is_readable` is no constant expression if `T` holds a pointer or a union. `image_of` gives a
// value's bytes, with its padding cleared.
#if defined(__GNUC__) && !defined(__clang__)
/// A struct cannot be probed if it has an ordinary constructor, or a member such as a pair or an
/// Eigen vector. If it does hold a pointer or a union, equal values may seem to differ. That costs
/// evaluations, but gives no wrong path.
template <class T>
constexpr bool is_readable() {
  if constexpr (!std::is_trivially_copyable_v<T>) {
    return std::is_trivially_destructible_v<T> && !std::is_polymorphic_v<T> && !Composite<T>;
  } else {
    if constexpr (__is_literal_type(T)) static_cast<void>(std::bit_cast<T>(ByteImage<T>{}));
    return true;
  }
}

template <class T>
ByteImage<T> image_of(const T& value) {
  union Copy {  // It runs none of the type's constructors.
    Copy() {}
    std::remove_const_t<T> item;
  } copy;
  std::memcpy(static_cast<void*>(&copy), static_cast<const void*>(std::addressof(value)),
              sizeof(T));
  __builtin_clear_padding(&copy);
  ByteImage<T> image;
  std::memcpy(image.data(), static_cast<const void*>(&copy), sizeof(T));
  return image;
}
#else
/// Reading a byte of padding is no constant expression.
template <class T, std::size_t first, std::size_t count>
constexpr bool probe_range() {
  const auto image = std::bit_cast<ByteImage<T>>(std::bit_cast<T>(ByteImage<T>{}));
  unsigned all = 0;
  for (std::size_t at = first; at < first + count; ++at) all |= image[at];
  return all == 0;
}

template <class T>
constexpr bool is_readable() {
  if constexpr (std::is_trivially_copyable_v<T>) return probe_range<T, 0, 0>();
  return false;
}

template <class T, std::size_t first = 0, std::size_t count = sizeof(T)>
void clear_padding([[maybe_unused]] ByteImage<T>& image) {
  if constexpr (!requires { typename std::bool_constant<probe_range<T, first, count>()>; }) {
    if constexpr (count == 1) {
      image[first] = 0;
    } else {
      clear_padding<T, first, count / 2>(image);
      clear_padding<T, first + count / 2, count - count / 2>(image);
    }
  }
}

template <class T>
ByteImage<T> image_of(const T& value) {
  ByteImage<T> image;
  std::memcpy(image.data(), static_cast<const void*>(std::addressof(value)), sizeof(T));
  if constexpr (requires { typename std::bool_constant<is_readable<T>()>; })
    clear_padding<T>(image);
  return image;
}
#endif

/// A number, or a struct or array of such. The limit on its size keeps the probe quick to compile.
template <class T>
concept PlainData =
    std::is_object_v<T> &&(sizeof(T) <= 4096) && std::bool_constant<is_readable<T>()>::value;

template <PlainData T>
bool same_bytes(const T& a, const T& b) {
  return std::memcmp(detail::image_of(a).data(), detail::image_of(b).data(), sizeof(T)) == 0;
}

template <class T>
struct IsPlainData : std::bool_constant<PlainData<T>> {};

template <class T>
struct IsOrPointsToPlainData : IsPlainData<T> {};
template <Pointer T>
struct IsOrPointsToPlainData<T> : std::bool_constant<is_made_of<IsPlainData, PointeeOf<T>>()> {};

/// A hash of every bit of the value, whatever its own hash leaves out. Like `==` it takes -0.0 as
/// 0.0, and like `identity_of` it follows pointers.
template <class T>
std::uint64_t fingerprint(const T& value) {
  std::uint64_t hash = 0;
  if constexpr (Pointer<T>) {
    if (const auto* const pointee = detail::address_in(value)) hash = detail::fingerprint(*pointee);
  } else if constexpr (PlainData<T>) {
    std::array<std::array<std::uint32_t, 2>, (sizeof(T) + 7) / 8> words{};
    std::memcpy(words.data(), detail::image_of(value).data(), sizeof(T));
    const auto unsigned_zero = [](std::uint32_t half) -> std::uint64_t {
      return half == 1U << 31U ? 0 : half;
    };
    for (const auto& [low, high] : words) {
      hash = hash_step(hash, unsigned_zero(high) << 32U | unsigned_zero(low));
    }
  } else {
    detail::for_each_part(
        value, [&hash](const auto& part) { hash = hash_step(hash, detail::fingerprint(part)); });
  }
  return hash;
}

}  // namespace gepase::detail
