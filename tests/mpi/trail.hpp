/// @file
/// A state that is not trivially copyable and has no default constructor. docs/mpi.md quotes it.
#pragma once

#include <string>
#include <vector>

#include <gepase/mpi.hpp>

struct Trail {
  Trail(int where, std::vector<std::string> how) : at(where), steps(std::move(how)) {}
  bool operator==(const Trail&) const = default;

  int at;
  std::vector<std::string> steps;
};

template <>
struct gepase::mpi::Codec<Trail> {
  static void write(Writer& out, const Trail& trail) {
    out.write(trail.at);
    out.write(trail.steps);
  }
  static Trail read(Reader& in) {
    const int at = in.read<int>();
    return {at, in.read<std::vector<std::string>>()};
  }
};
