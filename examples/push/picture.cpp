#include "push/picture.hpp"

#include "common/svg.hpp"

namespace push {
namespace {

constexpr double pixels_per_metre = 640;
constexpr double margin = 32;
constexpr double caption_height = 44;

Point on_page(Point point) {
  return {margin + point.x * pixels_per_metre,
          margin + (table_size.y - point.y) * pixels_per_metre};
}

void draw_disc(example::Svg& svg, Point centre, double radius, const char* style) {
  svg << "<circle cx='" << on_page(centre).x << "' cy='" << on_page(centre).y << "' r='"
      << radius * pixels_per_metre << "' " << style << "/>\n";
}

void draw_polygon(example::Svg& svg, const std::array<Point, 4>& corners, const char* style) {
  svg << "<polygon points='";
  for (const Point corner : corners) svg << on_page(corner).x << ',' << on_page(corner).y << ' ';
  svg << "' " << style << "/>\n";
}

void draw_box(example::Svg& svg, const Pose& box, const char* style) {
  constexpr double half = box_half_side;
  draw_polygon(svg,
               {box.at(half, half), box.at(-half, half), box.at(-half, -half), box.at(half, -half)},
               style);
}

}  // namespace

std::string draw(const Table& table, const std::vector<Placement>& path,
                 const std::vector<Placement>& reached, Point target, const std::string& caption) {
  const Point corner = on_page({table_size.x, 0});
  example::Svg svg(corner.x + margin, corner.y + margin + caption_height);
  for (const auto& [low, high] : table.walls()) {
    draw_polygon(svg, {low, {high.x, low.y}, high, {low.x, high.y}}, "fill='#444'");
  }
  draw_disc(svg, target, target_radius, "fill='#b7e4c7' stroke='#2d6a4f'");
  for (const Placement& at : reached) draw_disc(svg, at.pose().centre, 0.003, "fill='#aaa'");
  draw_box(svg, path.front().pose(), "fill='#9ecae1'");
  for (const Placement& at : path) {
    draw_box(svg, at.pose(), "fill='#3182bd' fill-opacity='0.1' stroke='#3182bd'");
  }
  for (const Placement& at : path) draw_disc(svg, at.pusher(), pusher_radius, "fill='#e6550d'");
  svg.text(margin, corner.y + margin + 10, caption);
  svg.text(margin, corner.y + margin + 30,
           "Blue: the box, darker at the start. Orange: the pusher. Green: the target. Grey: where "
           "simulated pushes ended.",
           "font-size='12' fill='#555'");
  return svg.str();
}

}  // namespace push
