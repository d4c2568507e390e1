#include "lattice/picture.hpp"

#include <algorithm>

#include "common/svg.hpp"

namespace lattice {
namespace {

using example::Svg;

constexpr double page_width = 900;
constexpr double page_margin = 12;
constexpr double map_top = 62;
constexpr int shades = 9;

/// 0 for a free cell and `shades` for an obstacle.
int shade_of(const CostMap& map, Cell cell) {
  const int cost = map.at(cell);
  if (cost >= map.obstacle) return shades;
  const auto part = [](int value, int full) { return (value * (shades - 1) + full - 1) / full; };
  return std::max(part(cost, map.obstacle), part(map.inflation_at(cell), 252));
}

void draw_costs(Svg& svg, const CostMap& map) {
  for (int shade = 1; shade <= shades; ++shade) {
    const std::string fill =
        shade == shades ? "fill='#3c4048'"
                        : "fill='#e08a00' fill-opacity='" + std::to_string(0.08 * shade) + "'";
    example::PathWriter runs(svg, "shape-rendering='crispEdges' " + fill);
    for (int y = 0; y < map.height; ++y) {
      for (int x = 0; x < map.width; ++x) {
        const int first = x;
        while (x < map.width && shade_of(map, {x, y}) == shade) ++x;
        if (x > first) runs.move_to(first, y) << 'h' << x - first << "v1H" << first << 'z';
      }
    }
  }
}

void draw_outline(Svg& svg, const Footprint& outline, const Pose& pose, const char* colour,
                  double opacity) {
  svg << "<polygon fill='" << colour << "' stroke='" << colour << "' fill-opacity='" << opacity
      << "' points='";
  for (const Point corner : outline) {
    svg << pose.place(corner).x << ',' << pose.place(corner).y << ' ';
  }
  svg << "'/>\n";
}

}  // namespace

std::string draw(const CostMap& map, const Footprint& footprint, const Pose& start,
                 const Pose& goal, const std::vector<Pose>& path, const std::string& caption) {
  // The cells in one pixel of the picture.
  const double pixel = std::max(map.width, map.height) / (page_width - 2 * page_margin);
  const double bottom = map_top + map.height / pixel;
  Svg svg(page_width, bottom + page_margin);
  svg.text(page_margin, 24, caption);
  svg.text(page_margin, 49,
           "From green to red. Dark grey cells are blocked. The deeper the orange, the more a cell "
           "costs.",
           "font-size='13' fill='#555'");
  svg << "<g transform='translate(" << page_margin << ' ' << bottom << ") scale(" << 1 / pixel
      << ' ' << -1 / pixel << ")' stroke-width='" << pixel << "'>\n<rect width='" << map.width
      << "' height='" << map.height << "' fill='#fafafa' stroke='#888'/>\n";
  draw_costs(svg, map);

  svg << "<g transform='translate(0.5 0.5)' stroke-opacity='0.45'>\n";
  const double radius = outer_radius(footprint);
  Pose drawn = start;
  for (const Pose& pose : path) {
    const double moved = (pose.position() - drawn.position()).length() +
                         radius * std::abs(turn_between(drawn.theta, pose.theta));
    if (footprint.empty() || moved < std::max(radius / 2, 6 * pixel)) continue;
    draw_outline(svg, footprint, drawn = pose, "#7b1fa2", 0.04);
  }
  svg << "<polyline fill='none' stroke='#7b1fa2' stroke-opacity='1' stroke-linejoin='round' "
      << "stroke-width='" << 2.5 * pixel << "' points='";
  for (const Pose& pose : path) svg << pose.x << ',' << pose.y << ' ';
  svg << "'/>\n";
  const Footprint arrow = {{10 * pixel, 0}, {-5 * pixel, 5 * pixel}, {-5 * pixel, -5 * pixel}};
  for (const auto& [pose, colour] : {std::pair(start, "#1b9e3e"), std::pair(goal, "#d62728")}) {
    if (!footprint.empty()) draw_outline(svg, footprint, pose, colour, 0.3);
    draw_outline(svg, arrow, pose, colour, 1);
  }
  svg << "</g></g>\n";
  return svg.str();
}

}  // namespace lattice
