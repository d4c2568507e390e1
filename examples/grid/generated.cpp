#include "grid/generated.hpp"

#include <random>

#include "grid/paper.hpp"

namespace grid {
namespace {

constexpr int room_columns = 6;
constexpr int room_rows = 4;
constexpr int room_pitch = 40;
constexpr int wall_width = 2;
constexpr int door_width = 16;

void fill(Map& map, Cell corner, Cell size, Terrain terrain) {
  for (int y = corner.y; y < corner.y + size.y; ++y) {
    for (int x = corner.x; x < corner.x + size.x; ++x) map.cells[map.index(x, y)] = terrain;
  }
}

/// The standard fixes the engine's numbers, but not those of its distributions.
int draw_below(std::mt19937& random, int bound) {
  return static_cast<int>(random() % static_cast<unsigned>(bound));
}

Point room_centre(int column, int row) {
  return {(column + 0.5) * room_pitch, (row + 0.5) * room_pitch};
}

}  // namespace

Map generate_rooms(std::uint32_t seed) {
  std::mt19937 random(seed);
  Map map;
  map.name = "generated rooms";
  map.width = room_columns * room_pitch + wall_width;
  map.height = room_rows * room_pitch + wall_width;
  map.cells.assign(map.index(0, map.height), Terrain::wall);
  constexpr int inside = room_pitch - wall_width;
  for (int row = 0; row < room_rows; ++row) {
    for (int column = 0; column < room_columns; ++column) {
      const Cell corner{column * room_pitch + wall_width, row * room_pitch + wall_width};
      fill(map, corner, {inside, inside}, Terrain::land);
      // A door to the left or above, at least, joins every room to the first one's row or column.
      const int doors = draw_below(random, 5);
      const int offset = draw_below(random, inside - door_width);
      if (column > 0 && (row == 0 || doors <= 2)) {
        fill(map, {corner.x - wall_width, corner.y + offset}, {wall_width, door_width},
             Terrain::land);
      }
      if (row > 0 && (column == 0 || doors >= 2)) {
        fill(map, {corner.x + offset, corner.y - wall_width}, {door_width, wall_width},
             Terrain::land);
      }
    }
  }
  return map;
}

Point first_room() { return room_centre(0, room_rows - 1); }
Point last_room() { return room_centre(room_columns - 1, 1); }

std::vector<Box> generate_boxes(std::uint32_t seed, const Problem& problem) {
  // These leave the paper's robot room to pass on every side.
  constexpr int side = 6;
  constexpr int most_shift = 3;
  std::mt19937 random(seed);
  const int scale = problem.world->scale();
  const int reach = problem.world->reach();
  const auto corner = [&](int room) {
    const int shift = draw_below(random, 2 * most_shift + 1) - most_shift;
    return scale * (room * room_pitch + (room_pitch + wall_width - side) / 2 + shift);
  };
  std::vector<Box> boxes;
  for (int room = 0; room < room_rows * room_columns; ++room) {
    const Cell low{corner(room % room_columns), corner(room / room_columns)};
    const Box box{low, {low.x + side * scale - 1, low.y + side * scale - 1}};
    if (box.is_within(reach, problem.start) || box.is_within(reach, problem.goal)) continue;
    boxes.push_back(box);
  }
  return boxes;
}

std::vector<Problem> generate_problems(std::size_t count) {
  std::vector<Problem> problems;
  for (std::uint32_t seed = 0; seed < count; ++seed) {
    const auto world = std::make_shared<World>(generate_rooms(seed), paper_world);
    std::mt19937 random(~seed);
    const auto room = [&](int first_column) {
      const int column = first_column + draw_below(random, room_columns / 2);
      return scaled({room_centre(column, draw_below(random, room_rows)), "generated"}, *world);
    };
    const Given start = room(0);
    problems.push_back(
        make_problem(world, start, room(room_columns / 2), paper_motion.goal_radius));
  }
  return problems;
}

}  // namespace grid
