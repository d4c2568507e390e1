/// @file
/// The two classes of edge, and a value for each.
#pragma once

#include <array>
#include <cstdint>

namespace gepase::detail {

enum class EdgeClass : std::uint8_t { cheap, expensive };

inline constexpr std::array edge_classes = {EdgeClass::cheap, EdgeClass::expensive};

inline EdgeClass other_than(EdgeClass kind) {
  return kind == EdgeClass::cheap ? EdgeClass::expensive : EdgeClass::cheap;
}

template <class T>
struct PerClass {
  T cheap{};
  T expensive{};

  T& operator[](EdgeClass kind) { return kind == EdgeClass::cheap ? cheap : expensive; }
  const T& operator[](EdgeClass kind) const { return kind == EdgeClass::cheap ? cheap : expensive; }
};

}  // namespace gepase::detail
