#include "lattice/primitives.hpp"

#include <algorithm>

#include "common/text_file.hpp"

namespace lattice {

PrimitiveSet read_primitives(const std::filesystem::path& file) {
  const std::string text = example::read_text(file, max_primitive_bytes);
  const auto first = example::LineReader(text).next();
  const bool json = example::lower_case(file.extension().string()) == ".json" ||
                    (first && first->text.starts_with('{'));
  return json ? parse_nav2_primitives(text, file) : parse_mprim(text, file);
}

void add_reversing(PrimitiveSet& set) {
  for (Primitive back : std::vector(set.primitives)) {
    const Cell move = back.end.cell;
    if (move == Cell{}) continue;
    std::swap(back.start_heading, back.end.heading);
    back.end.cell = Cell{} - move;
    back.multiplier *= 2;
    std::ranges::reverse(back.poses);
    for (Pose& pose : back.poses) {
      pose.x -= move.x * set.resolution;
      pose.y -= move.y * set.resolution;
    }
    set.primitives.push_back(std::move(back));
  }
}

}  // namespace lattice
