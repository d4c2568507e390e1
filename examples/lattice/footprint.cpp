#include "lattice/footprint.hpp"

#include <algorithm>
#include <array>

#include "common/coordinates.hpp"
#include "common/text_file.hpp"

namespace lattice {
namespace {

constexpr std::size_t max_corners = 100;

/// Lengths below this are rounding errors.
constexpr double hair = 1e-9;

Point corner_after(const Footprint& polygon, std::size_t i) {
  return polygon[(i + 1) % polygon.size()];
}

double distance_to_side(Point p, Point a, Point b) {
  const Point side = b - a;
  const double part = std::clamp(dot(p - a, side) / dot(side, side), 0.0, 1.0);
  return (p - a - Point{part * side.x, part * side.y}).length();
}

/// Whether sides `i` and `j` have more in common than the corner that joins them.
bool sides_meet(const Footprint& polygon, std::size_t i, std::size_t j) {
  const Point a = polygon[i];
  const Point b = corner_after(polygon, i);
  const Point c = polygon[j];
  const Point d = corner_after(polygon, j);
  const auto on = [](Point p, Point from, Point to) {
    return distance_to_side(p, from, to) < hair;
  };
  if (j == i + 1) return on(a, c, d) || on(d, a, b);
  if (j + 1 == i + polygon.size()) return on(b, c, d) || on(c, a, b);
  // The margin keeps rounding from parting the ends of a side that is in line with the other.
  const auto parts = [](Point from, Point to, Point p, Point q) {
    const auto [low, high] = std::minmax({cross(to - from, p - from), cross(to - from, q - from)});
    return std::min(-low, high) > hair * (to - from).length();
  };
  return on(a, c, d) || on(b, c, d) || on(c, a, b) || on(d, a, b) ||
         (parts(a, b, c, d) && parts(c, d, a, b));
}

/// The x of each place where the line at `y` enters or leaves the polygon, in order. What the
/// outline goes round twice is inside too.
std::vector<double> crossings(const Footprint& polygon, double y) {
  std::vector<std::pair<double, int>> sides;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point a = polygon[i];
    const Point b = corner_after(polygon, i);
    if ((a.y > y) == (b.y > y)) continue;
    sides.emplace_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x), a.y > y ? 1 : -1);
  }
  std::ranges::sort(sides);
  std::vector<double> xs;
  int winding = 0;
  for (const auto& [x, direction] : sides) {
    if (winding == 0 || winding + direction == 0) xs.push_back(x);
    winding += direction;
  }
  return xs;
}

/// Adds the corners of `pieces` tangents to a circle, which turn from the outward direction `from`
/// by `turn`.
void add_bend(Footprint& outline, Point centre, double radius, double from, double turn,
              int pieces) {
  const double step = turn / pieces;
  for (int i = 0; i < pieces; ++i) {
    const Pose ray{centre.x, centre.y, from + (i + 0.5) * step};
    outline.push_back(ray.place({radius / std::cos(step / 2), 0}));
  }
}

int round_up(double value) { return static_cast<int>(std::ceil(value)); }
int round_down(double value) { return static_cast<int>(std::floor(value)); }

/// A set of cells within `reach` rows of row 0.
class Rows {
 public:
  explicit Rows(int reach) : reach_(reach), rows_(static_cast<std::size_t>(2 * reach + 1)) {}

  void add(int y, int first, int last) {
    if (first > last) return;
    const int index = y + reach_;
    std::vector<Box>& row = rows_[static_cast<std::size_t>(index)];
    std::erase_if(row, [&](const Box& piece) {
      if (piece.low.x > last + 1 || piece.high.x < first - 1) return false;
      first = std::min(first, piece.low.x);
      last = std::max(last, piece.high.x);
      return true;
    });
    row.push_back({{first, y}, {last, y}});
  }

  /// Adds the cells whose centres are within `near`, along both axes, of the points' convex hull.
  void add_hull(const std::array<Point, 4>& points, double near) {
    const auto [bottom, top] = std::ranges::minmax(points, {}, &Point::y);
    for (int y = round_up(bottom.y - near); y <= top.y + near; ++y) {
      double left = HUGE_VAL;
      double right = -HUGE_VAL;
      const auto take = [&](double x) {
        left = std::min(left, x);
        right = std::max(right, x);
      };
      // Within a band, the hull is widest at one of the points or where a side leaves the band.
      for (std::size_t i = 0; i < points.size(); ++i) {
        const Point a = points[i];
        if (a.y >= y - near && a.y <= y + near) take(a.x);
        for (std::size_t j = 0; j < i; ++j) {
          const Point b = points[j];
          for (const double edge : {y - near, y + near}) {
            if ((a.y > edge) != (b.y > edge)) take(a.x + (edge - a.y) / (b.y - a.y) * (b.x - a.x));
          }
        }
      }
      if (left <= right) add(y, round_up(left - near), round_down(right + near));
    }
  }

  void add_inside(const Footprint& polygon) {
    for (int y = -reach_; y <= reach_; ++y) {
      const std::vector<double> xs = crossings(polygon, y);
      for (std::size_t i = 0; i < xs.size(); i += 2) add(y, round_up(xs[i]), round_down(xs[i + 1]));
    }
  }

  [[nodiscard]] std::vector<Box> pieces() const {
    std::vector<Box> all;
    for (const std::vector<Box>& row : rows_) all.insert(all.end(), row.begin(), row.end());
    return all;
  }

 private:
  int reach_;
  std::vector<std::vector<Box>> rows_;
};

/// Enough steps from `a` to `b` that no corner turns by more than a quarter of a cell in one, and
/// that a turning robot moves by at most a cell.
int steps_between(const Pose& a, const Pose& b, double radius) {
  const double arc = radius * std::abs(turn_between(a.theta, b.theta));
  if (arc < hair) return 1;
  return round_up(std::max(4 * arc, (b.position() - a.position()).length()));
}

}  // namespace

Footprint parse_footprint(const std::string& text) {
  const auto error = [](const std::string& cause) {
    return example::InputError("--footprint", 0, cause);
  };
  std::string line = text;
  std::ranges::replace(line, '\n', ' ');
  std::string_view rest = example::trimmed(line);
  if (!rest.starts_with('[') || !rest.ends_with(']')) {
    throw error(example::in_quotes(text) + " is not [[X,Y],...]");
  }
  rest = example::trimmed(rest.substr(1, rest.size() - 2));
  Footprint polygon;
  std::vector<std::string> names;
  for (std::size_t count = 1; !rest.empty(); ++count) {
    if (count > max_corners) {
      throw error("it is past the limit of " + std::to_string(max_corners) + " corners");
    }
    const std::string name = "corner " + std::to_string(count);
    const std::size_t close = rest.find(']');
    if (!rest.starts_with('[') || close == rest.npos) {
      throw error(name + " is not [X,Y], at " + example::in_quotes(rest));
    }
    const auto xy =
        example::parse_coordinates(rest.substr(0, close + 1), "X,Y", "--footprint: " + name);
    rest = example::trimmed(rest.substr(close + 1));
    if (rest.starts_with(',')) rest = example::trimmed(rest.substr(1));
    const Point corner{xy[0], xy[1]};
    if (corner.length() > 1e9) throw error(name + " is too far from the origin");
    if (!polygon.empty() && (corner - polygon.back()).length() < hair) continue;
    polygon.push_back(corner);
    names.push_back(name);
  }
  if (polygon.size() > 1 && (polygon.front() - polygon.back()).length() < hair) polygon.pop_back();
  if (polygon.size() < 3) throw error("it needs at least three different corners");
  for (std::size_t j = 0; j < polygon.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      if (!sides_meet(polygon, i, j)) continue;
      throw error("it crosses or touches itself: the side from " + names[i] +
                  " meets the side from " + names[j]);
    }
  }
  return polygon;
}

Footprint disc_footprint(double radius) {
  constexpr int sides = 32;  // 1 / cos(π / 32) is 1.005.
  Footprint outline;
  if (radius > 0) add_bend(outline, {}, radius, 0, full_turn, sides);
  return outline;
}

Footprint padded(const Footprint& footprint, double padding) {
  if (padding < 1e3 * hair) return footprint;
  if (footprint.empty()) return disc_footprint(padding);
  Footprint polygon = footprint;
  double area = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    area += cross(polygon[i], corner_after(polygon, i));
  }
  if (area < 0) std::ranges::reverse(polygon);
  const auto outwards = [&polygon](std::size_t side) {
    const Point along = corner_after(polygon, side) - polygon[side % polygon.size()];
    return std::atan2(-along.x, along.y);
  };
  Footprint outline;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point corner = corner_after(polygon, i);
    const double turn = turn_between(outwards(i), outwards(i + 1));
    if (turn > -hair) {
      // A right angle stays one, as in Nav2. A sharper corner is cut, or it would reach far out.
      add_bend(outline, corner, padding, outwards(i), turn, turn > full_turn / 4 + hair ? 2 : 1);
      continue;
    }
    outline.push_back(Pose{corner.x, corner.y, outwards(i)}.place({padding, 0}));
    outline.push_back(corner);
    outline.push_back(Pose{corner.x, corner.y, outwards(i + 1)}.place({padding, 0}));
  }
  return outline;
}

double outer_radius(const Footprint& footprint) {
  double radius = 0;
  for (const Point corner : footprint) radius = std::max(radius, corner.length());
  return radius;
}

std::optional<double> inner_radius(const Footprint& footprint) {
  double radius = outer_radius(footprint);
  for (std::size_t i = 0; i < footprint.size(); ++i) {
    radius = std::min(radius, distance_to_side({}, footprint[i], corner_after(footprint, i)));
  }
  if (radius < hair) return 0;
  const auto to_the_left =
      std::ranges::count_if(crossings(footprint, 0), [](double x) { return x < 0; });
  return to_the_left % 2 == 1 ? std::optional(radius) : std::nullopt;
}

// A cell that the robot overlaps at some time is under it at the start, or a side passes over it.
std::vector<Box> sweep(const Footprint& footprint, const std::vector<Pose>& poses) {
  const double radius = outer_radius(footprint);
  double reach = 0;
  for (const Pose& pose : poses) reach = std::max(reach, std::abs(pose.y));
  Rows rows(round_up(reach + radius) + 2);
  const auto placed = [&footprint](const Pose& pose) {
    Footprint polygon = footprint.empty() ? Footprint(1) : footprint;
    for (Point& corner : polygon) corner = pose.place(corner);
    return polygon;
  };
  Footprint before = placed(poses.front());
  rows.add_inside(before);
  const Pose* from = &poses.front();
  for (const Pose& to : poses) {
    const int steps = steps_between(*from, to, radius);
    // In one step, no point of the robot strays farther than this from a straight line.
    const double bulge = radius * std::pow(turn_between(from->theta, to.theta) / steps, 2) / 8;
    const double near = 0.5 + bulge + (footprint.empty() ? hair : -hair);
    for (int step = 1; step <= steps; ++step) {
      Footprint after = placed(between(*from, to, 1.0 * step / steps));
      for (std::size_t i = 0; i < after.size(); ++i) {
        rows.add_hull({before[i], corner_after(before, i), after[i], corner_after(after, i)}, near);
      }
      before = std::move(after);
    }
    from = &to;
  }
  return rows.pieces();
}

double sweep_work(const Footprint& footprint, const std::vector<Pose>& poses) {
  const double radius = outer_radius(footprint);
  const auto sides = static_cast<double>(footprint.size() + 1);
  double outline = 0;
  for (std::size_t i = 0; i < footprint.size(); ++i) {
    outline += (corner_after(footprint, i) - footprint[i]).length();
  }
  double work = 0;
  const Pose* from = &poses.front();
  for (const Pose& to : poses) {
    work += steps_between(*from, to, radius) * (outline + 3 * sides) +
            sides * (to.position() - from->position()).length();
    from = &to;
  }
  return work;
}

}  // namespace lattice
