#include "grid/picture.hpp"

#include <algorithm>
#include <utility>

#include "common/svg.hpp"

namespace grid {
namespace {

using example::PathWriter;
using example::Svg;

constexpr double page_width = 900;
constexpr double page_margin = 12;
constexpr double map_top = 62;
constexpr const char* cheap_colour = "#2b8cbe";
constexpr const char* expensive_colour = "#f08c00";
constexpr const char* path_colour = "#7b1fa2";
constexpr const char* optimal_colour = "#111111";
constexpr const char* box_colour = "#8c5a2b";
constexpr const char* start_colour = "#1b9e3e";
constexpr const char* goal_colour = "#d62728";

/// In cells of the unscaled map, a rectangle for each run along a row.
void draw_terrain(Svg& svg, const Map& map, Terrain terrain, const std::string& colour) {
  PathWriter runs(svg, "shape-rendering='crispEdges' fill='" + colour + "'");
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      const int first = x;
      while (x < map.width && map.at(x, y) == terrain) ++x;
      if (x > first) runs.move_to(first, y) << 'h' << x - first << "v1H" << first << 'z';
    }
  }
}

void draw_line(Svg& svg, const std::vector<Cell>& path, const char* colour, double width) {
  svg << "<polyline fill='none' stroke-linejoin='round' stroke='" << colour << "' stroke-width='"
      << width << "' points='";
  for (const Cell cell : path) svg << cell.x << ',' << cell.y << ' ';
  svg << "'/>\n";
}

void draw_route(Svg& svg, const std::vector<Cell>& path, int reach, double pixel) {
  const int side = 2 * reach + 1;
  svg << "<g fill='" << path_colour << "' fill-opacity='0.08' stroke='" << path_colour
      << "' stroke-opacity='0.45' stroke-width='" << 0.7 * pixel << "'>\n";
  for (const Cell cell : path) {
    svg << "<rect x='" << cell.x - side / 2.0 << "' y='" << cell.y - side / 2.0 << "' width='"
        << side << "' height='" << side << "'/>\n";
  }
  svg << "</g>\n";
  draw_line(svg, path, path_colour, 3 * pixel);
}

void draw_boxes(Svg& svg, const std::vector<Box>& boxes) {
  for (const auto& [low, high] : boxes) {
    svg << "<rect x='" << low.x - 0.5 << "' y='" << low.y - 0.5 << "' width='" << high.x - low.x + 1
        << "' height='" << high.y - low.y + 1 << "' fill='" << box_colour << "'/>\n";
  }
}

void draw_disc(Svg& svg, Cell centre, double radius, const char* colour, double opacity) {
  svg << "<circle cx='" << centre.x << "' cy='" << centre.y << "' r='" << radius << "' fill='"
      << colour << "' fill-opacity='" << opacity << "'/>\n";
}

void draw_legend(Svg& svg, bool has_boxes, bool has_optimal, std::size_t left_out) {
  std::vector<std::pair<const char*, const char*>> keys = {{cheap_colour, "cheap edge"},
                                                           {expensive_colour, "expensive edge"},
                                                           {path_colour, "path"},
                                                           {start_colour, "start"},
                                                           {goal_colour, "goal"}};
  if (has_optimal) keys.emplace_back(optimal_colour, "optimal path");
  if (has_boxes) keys.emplace_back(box_colour, "box seen");
  double x = page_margin;
  for (const auto& [colour, label] : keys) {
    svg << "<rect x='" << x << "' y='38' width='12' height='12' fill='" << colour << "'/>\n";
    svg.text(x + 17, 49, label, "font-size='13'");
    x += 34 + 7.2 * static_cast<double>(std::string_view(label).size());
  }
  std::string note = "faint edges are blocked";
  if (left_out > 0) note += "; the last " + std::to_string(left_out) + " are not drawn";
  svg.text(x, 49, note, "font-size='13' fill='#555'");
}

}  // namespace

void Picture::on_edge_end(const gepase::EdgeEvent<Environment>& event) {
  if (event.discarded) return;
  const std::lock_guard lock(mutex_);
  if (edges_.size() == max_edges) {
    ++left_out_;
  } else {
    edges_.push_back({event.state, event.action, event.expensive, event.successor != nullptr});
  }
}

std::string Picture::draw(const Environment& env, Cell start, const std::vector<Cell>& path,
                          const std::string& caption, const std::vector<Cell>& optimal) const {
  const World& world = env.world();
  // The cells in one pixel of the picture.
  const double pixel = std::max(world.width(), world.height()) / (page_width - 2 * page_margin);
  Svg svg(page_width, map_top + world.height() / pixel + page_margin);
  svg.text(page_margin, 24, caption);
  draw_legend(svg, !world.boxes().empty(), !optimal.empty(), left_out_);

  svg << "<g transform='translate(" << page_margin << ' ' << map_top << ") scale(" << 1 / pixel
      << ")'>\n<rect width='" << world.width() << "' height='" << world.height()
      << "' fill='#fafafa' stroke='#888' stroke-width='" << pixel << "'/>\n<g transform='scale("
      << world.scale() << ")'>\n";
  draw_terrain(svg, world.map(), Terrain::wall, "#3c4048");
  draw_terrain(svg, world.map(), Terrain::tree, "#5b7a5b");
  draw_terrain(svg, world.map(), Terrain::water, "#c6e2f5");
  draw_terrain(svg, world.map(), Terrain::unknown, "#c4c7cc");
  svg << "</g>\n<g transform='translate(0.5 0.5)' stroke-width='"
      << std::min(1.2 * pixel, 0.3 * env.motion().step) << "'>\n";

  for (const bool feasible : {false, true}) {
    for (const bool expensive : {false, true}) {
      PathWriter lines(svg, std::string("fill='none' stroke='") +
                                (expensive ? expensive_colour : cheap_colour) +
                                (feasible ? "'" : "' stroke-opacity='0.3'"));
      for (const SeenEdge& edge : edges_) {
        if (edge.feasible != feasible || edge.expensive != expensive) continue;
        const Cell move = env.unobstructed({0, 0}, edge.action).state;
        lines.move_to(edge.from.x, edge.from.y) << 'l' << move.x << ' ' << move.y;
      }
    }
  }
  draw_boxes(svg, world.boxes());
  draw_route(svg, path, world.reach(), pixel);
  if (!optimal.empty()) draw_line(svg, optimal, optimal_colour, 2 * pixel);
  draw_disc(svg, env.goal(), env.motion().goal_radius / world.cell_size(), goal_colour, 0.25);
  draw_disc(svg, env.goal(), 5 * pixel, goal_colour, 1);
  draw_disc(svg, start, 5 * pixel, start_colour, 1);
  svg << "</g></g>\n";
  return svg.str();
}

}  // namespace grid
