#include "lattice/primitives.hpp"

#include <algorithm>

#include "lattice/complaint.hpp"

namespace lattice {

void check_ends(const PrimitiveSet& set, const Primitive& primitive, const std::string& name) {
  // Generators end exactly on the lattice. This leaves room for files that round to millimetres.
  constexpr double max_cells_off = 0.1;
  const auto cells_off = [&set](const Pose& pose, Cell cell) {
    return std::max(std::abs(pose.x / set.resolution - cell.x),
                    std::abs(pose.y / set.resolution - cell.y));
  };
  // Some of SBPL's own files miss a heading by nearly half the way to the next.
  const auto check_heading = [&](const char* which, const Pose& pose, int heading) {
    const auto miss = [&](double angle) { return std::abs(turn_between(angle, pose.theta)); };
    const auto nearest = std::ranges::min_element(set.headings, {}, miss);
    if (miss(set.angle(heading)) <= miss(*nearest) + 1e-3) return;
    throw complaint(primitive.place, "the ", which, " pose of ", name, " has the angle ",
                    pose.theta, ", which is nearer to heading ", nearest - set.headings.begin(),
                    " than to its own heading ", heading, " (", set.angle(heading), ")");
  };
  const Pose& last = primitive.poses.back();
  if (const double off = cells_off(last, primitive.end.cell); off > max_cells_off) {
    throw complaint(primitive.place, "the last pose of ", name, " is ", off,
                    " cells off the lattice; generate the primitives again for cells of ",
                    set.resolution, " m");
  }
  check_heading("last", last, primitive.end.heading);
  // A file may leave out the start. Then its first pose has moved, or turned on the spot.
  if (primitive.end.cell != Cell{} && cells_off(primitive.poses.front(), {}) == 0) {
    check_heading("first", primitive.poses.front(), primitive.start_heading);
  }
}

PrimitiveSet read_primitives(const std::filesystem::path& file) {
  const std::string text = example::read_text(file, max_primitive_bytes);
  const auto first = example::LineReader(text).next();
  const bool json = example::lower_case(file.extension().string()) == ".json" ||
                    (first && first->text.starts_with('{'));
  return json ? parse_nav2_primitives(text, file) : parse_mprim(text, file);
}

void add_reversing(PrimitiveSet& set) {
  set.steering.reverses = true;
  for (Primitive back : std::vector(set.primitives)) {
    const Cell move = back.end.cell;
    if (move == Cell{}) continue;
    std::swap(back.start_heading, back.end.heading);
    back.end.cell = Cell{} - move;
    back.multiplier *= reverse_multiplier;
    std::ranges::reverse(back.poses);
    for (Pose& pose : back.poses) {
      pose.x -= move.x * set.resolution;
      pose.y -= move.y * set.resolution;
    }
    set.primitives.push_back(std::move(back));
  }
}

}  // namespace lattice
