/// @file
/// How states, actions and queries travel. The names in gepase::mpi are part of gepase/mpi.hpp.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <ranges>
#include <span>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace gepase {
namespace detail {

using Bytes = std::vector<std::byte>;

struct Wire;

}  // namespace detail

namespace mpi {

template <class T>
struct Codec;

/// The message that `Codec::write` adds to.
class Writer {
 public:
  /// Appends `value` through its `Codec`.
  template <class T>
  void write(const T& value) {
    Codec<T>::write(*this, value);
  }

 private:
  friend detail::Wire;
  Writer() = default;

  detail::Bytes bytes_;
};

/// The message that `Codec::read` takes from.
class Reader {
 public:
  /// The next value, through its `Codec`. Throws std::logic_error if the message has ended.
  template <class T>
  T read() {
    return Codec<T>::read(*this);
  }

 private:
  friend detail::Wire;
  explicit Reader(std::span<const std::byte> bytes) : rest_(bytes) {}

  std::span<const std::byte> rest_;
};

}  // namespace mpi

namespace detail {

/// The bytes behind `Writer` and `Reader`.
struct Wire {
  static void put(mpi::Writer& out, const void* data, std::size_t size) {
    // MPI counts in `int`.
    if (size > std::size_t{std::numeric_limits<int>::max()} - out.bytes_.size()) {
      throw std::length_error("gepase: a message between ranks must be smaller than 2 GiB");
    }
    const std::size_t end = out.bytes_.size();
    out.bytes_.resize(end + size);
    if (size > 0) std::memcpy(out.bytes_.data() + end, data, size);
  }

  static std::span<const std::byte> take(mpi::Reader& in, std::size_t count, std::size_t size) {
    if (count > in.rest_.size() / size) {
      throw std::logic_error("gepase: a Codec's `read` takes more than its `write` gave");
    }
    const auto taken = in.rest_.first(count * size);
    in.rest_ = in.rest_.subspan(count * size);
    return taken;
  }

  template <class... T>
  static Bytes encode(const T&... values) {
    mpi::Writer out;
    (out.write(values), ...);
    return std::move(out.bytes_);
  }

  /// Reads a whole message.
  template <class T>
  static T decode(const Bytes& bytes) {
    mpi::Reader in(bytes);
    T value = in.read<T>();
    if (!in.rest_.empty()) {
      throw std::logic_error("gepase: a Codec's `read` takes less than its `write` gave");
    }
    return value;
  }
};

/// A vector or a string: its size, then its elements.
template <class Sequence, class Element = typename Sequence::value_type>
struct SequenceCodec {
  static constexpr bool in_one_piece =
      std::is_arithmetic_v<Element> && std::ranges::contiguous_range<Sequence>;

  static void write(mpi::Writer& out, const Sequence& sequence) {
    out.write<std::uint64_t>(sequence.size());
    if constexpr (in_one_piece) {
      Wire::put(out, sequence.data(), sequence.size() * sizeof(Element));
    } else {
      for (const auto& element : sequence) out.write<Element>(element);
    }
  }

  static Sequence read(mpi::Reader& in) {
    const std::size_t size = in.read<std::uint64_t>();
    Sequence sequence;
    if constexpr (in_one_piece) {
      const auto bytes = Wire::take(in, size, sizeof(Element));
      sequence.resize(size);
      if (size > 0) std::memcpy(sequence.data(), bytes.data(), bytes.size());
    } else {
      while (sequence.size() < size) sequence.push_back(in.read<Element>());
    }
    return sequence;
  }
};

/// A pair or a tuple: its members in order.
template <class Tuple, class... Member>
struct TupleCodec {
  static void write(mpi::Writer& out, const Tuple& tuple) {
    std::apply([&](const Member&... members) { (out.write(members), ...); }, tuple);
  }

  // Braces fix the order of the reads.
  static Tuple read([[maybe_unused]] mpi::Reader& in) { return Tuple{in.read<Member>()...}; }
};

}  // namespace detail

namespace mpi {

/// How a `T` travels between ranks. A trivially copyable type goes as its bytes, and std::vector,
/// std::string, std::pair and std::tuple element by element. Specialise it, with these two members,
/// for any other type and for one that holds a pointer.
template <class T>
struct Codec {
  static_assert(std::is_trivially_copyable_v<T> && !std::is_pointer_v<T> &&
                    !std::ranges::enable_borrowed_range<T>,
                "gepase: this type cannot travel as its bytes; specialise gepase::mpi::Codec");

  /// Appends all that `read` needs.
  static void write(Writer& out, const T& value) { detail::Wire::put(out, &value, sizeof(T)); }

  /// Takes exactly what `write` gave, in the same order.
  static T read(Reader& in) {
    std::array<std::byte, sizeof(T)> bytes{};
    std::memcpy(bytes.data(), detail::Wire::take(in, 1, sizeof(T)).data(), sizeof(T));
    return std::bit_cast<T>(bytes);
  }
};

template <class T, class Allocator>
struct Codec<std::vector<T, Allocator>> : detail::SequenceCodec<std::vector<T, Allocator>> {};

template <>
struct Codec<std::string> : detail::SequenceCodec<std::string> {};

template <class First, class Second>
struct Codec<std::pair<First, Second>>
    : detail::TupleCodec<std::pair<First, Second>, First, Second> {};

template <class... Member>
struct Codec<std::tuple<Member...>> : detail::TupleCodec<std::tuple<Member...>, Member...> {};

}  // namespace mpi
}  // namespace gepase
