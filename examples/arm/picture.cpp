#include "arm/picture.hpp"

#include <algorithm>
#include <array>
#include <iomanip>
#include <sstream>

#include "arm/patches.hpp"
#include "common/svg.hpp"

namespace arm {
namespace {

using Point = Eigen::Vector2d;

constexpr double panel_side = 400;
constexpr double title_height = 28;
constexpr double panel_margin = 12;

constexpr std::size_t most_bytes = 950'000;

struct Paint {
  const char* name;
  std::array<int, 3> fill;
  const char* more;    ///< CSS for a whole face or a disc.
  const char* facets;  ///< CSS for a mesh's facets, whose seams must not show.
};

/// In the order of `Style`.
constexpr const char* opaque = "stroke:currentColor";
constexpr std::array<Paint, 6> paints{
    {{"object", {217, 205, 180}, "fill-opacity:.6;stroke:#7a6c50", "fill-opacity:.7"},
     {"body", {213, 216, 220}, "stroke:#9aa0a6", opaque},
     {"start", {127, 201, 143}, "stroke:#2e7d43", opaque},
     {"between", {111, 168, 220}, "fill-opacity:.16", "fill-opacity:.22"},
     {"goal", {238, 143, 134}, "stroke:#b3362b", opaque},
     {"held", {255, 200, 61}, "stroke:#8a6400", opaque}}};

constexpr int shades = 8;

/// A class for each paint, and one such as "s3" for each shade of its facets.
std::string style_sheet() {
  std::ostringstream css;
  css << "<style>circle,polygon{stroke-width:.5;stroke-linejoin:round}";
  for (std::size_t index = 0; index < paints.size(); ++index) {
    const Paint& paint = paints[index];
    const auto colour = [&paint](int per_cent) {
      const auto level = [&](std::size_t at) {
        return std::to_string(paint.fill[at] * per_cent / 100);
      };
      return "rgb(" + level(0) + "," + level(1) + "," + level(2) + ")";
    };
    css << '.' << paint.name << "{fill:" << colour(100) << ';' << paint.more << '}';
    for (int shade = 0; shade < shades; ++shade) {
      css << '.' << static_cast<char>('a' + index) << shade
          << "{fill:currentColor;color:" << colour(58 + 6 * shade) << ';' << paint.facets << '}';
    }
  }
  css << "polyline{fill:none;stroke:#1849a9;stroke-width:2;stroke-linejoin:round}</style>\n";
  return css.str();
}

/// A shape in the world, as it is to be shown.
struct Shown {
  Shape shape;
  Style style;
  std::string_view name;
};

/// The links that move and what they carry, or else those that stand still.
void add_robot(const Problem& problem, const Joints& joints, bool moving, Style style,
               std::vector<Shown>& shown) {
  const Arm& arm = problem.arm;
  for (std::size_t link = 0; link < arm.robot().links.size(); ++link) {
    if ((arm.mount(link).frame != 0) != moving) continue;
    const Pose pose = arm.pose(arm.mount(link), joints);
    for (const auto& [centre, radius] : arm.robot().links[link].spheres) {
      shown.push_back({Shape::sphere(radius, pose * Eigen::Translation3d(centre)), style, ""});
    }
    for (const Shape& shape : arm.robot().links[link].shapes) {
      shown.push_back({shape.moved(pose), style, ""});
    }
    for (const Attachment& held : problem.scene.attachments) {
      if (held.link != link) continue;
      for (const Shape& shape : held.object.shapes) {
        shown.push_back({shape.moved(pose), Style::held, held.object.name});
      }
    }
  }
}

/// `count` + 1 poses, evenly spaced along a path.
std::vector<Joints> resampled(const Arm& arm, const std::vector<Joints>& path, int count) {
  std::vector<double> covered = {0};
  for (std::size_t to = 1; to < path.size(); ++to) {
    covered.push_back(covered.back() + arm.distance(path[to - 1], path[to]));
  }
  std::vector<Joints> poses;
  for (int step = 0; step < count && covered.back() > 0; ++step) {
    const double wanted = covered.back() * step / count;
    const auto to = static_cast<std::size_t>(
        std::upper_bound(covered.begin(), covered.end(), wanted) - covered.begin());
    const double part = (wanted - covered[to - 1]) / (covered[to] - covered[to - 1]);
    Joints& pose = poses.emplace_back(path[to - 1]);
    for (std::size_t variable = 0; variable < pose.size(); ++variable) {
      pose[variable] += part * arm.change(variable, pose[variable], path[to][variable]);
    }
  }
  poses.push_back(path.back());
  return poses;
}

/// One view, scaled to fill its square.
class Panel {
 public:
  /// Looks at the middle of `patches` from the direction `towards_eye`.
  Panel(const std::vector<Patch>& patches, const Vector& towards_eye, const Vector& right,
        bool perspective)
      : patches_(patches) {
    Eigen::AlignedBox3d extent(Vector::Zero().eval());
    if (!patches.empty()) extent.setEmpty();
    for (const Patch& patch : patches) {
      for (const Vector& corner : patch.corners) extent.extend(corner);
    }
    const Vector out = towards_eye.normalized();
    camera_.linear() << right.normalized(), out.cross(right).normalized(), out;
    camera_.translation() = extent.center();
    camera_ = camera_.inverse();
    if (perspective) nearness_ = 1 / (1.5 * extent.diagonal().norm() + 0.1);

    Eigen::AlignedBox2d seen;
    Eigen::AlignedBox2d robot;
    for (const Patch& patch : patches) {
      for (const Vector& corner : patch.corners) {
        const Point reach = Point::Constant(patch.radius * zoom(corner));
        seen.extend(project(corner) - reach).extend(project(corner) + reach);
        if (patch.name.empty())
          robot.extend(project(corner) - reach).extend(project(corner) + reach);
      }
    }
    // A floor or a wall must not shrink the robot to a dot.
    const Point room = Point::Constant(robot.sizes().maxCoeff() / 2);
    if (!robot.isEmpty()) seen.clamp({robot.min() - room, robot.max() + room});
    scale_ = (panel_side - 2 * panel_margin) / std::max(seen.sizes().maxCoeff(), 1e-6);
    shift_ = Point::Constant(panel_side / 2) - scale_ * seen.center();
  }

  /// From back to front. Faces go by their farthest corner, so that a table lies behind its load.
  void draw(const std::vector<Vector>& trail, example::Svg& svg) const {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t index = 0; index < patches_.size(); ++index) {
      const Patch& patch = patches_[index];
      if (patch.radius == 0 && !is_seen(patch.corners)) continue;
      double depth = (camera_ * patch.corners[0]).z() + patch.radius / 2;
      for (const Vector& corner : patch.corners) {
        if (patch.radius == 0) depth = std::min(depth, (camera_ * corner).z());
      }
      order.emplace_back(depth, index);
    }
    std::sort(order.begin(), order.end());
    for (const auto& entry : order) draw(patches_[entry.second], svg);
    if (trail.size() > 1) svg << "<polyline points='" << points(trail) << "'/>\n";
  }

 private:
  [[nodiscard]] double zoom(const Vector& point) const {
    return scale_ / (1 - nearness_ * (camera_ * point).z());
  }

  [[nodiscard]] Point project(const Vector& point) const {
    const Vector seen = camera_ * point;
    return shift_ + zoom(point) * Point(seen.x(), -seen.y());
  }

  /// Whether a face is turned to the eye, and reaches into the panel.
  [[nodiscard]] bool is_seen(const std::vector<Vector>& corners) const {
    Eigen::AlignedBox2d extent;
    for (const Vector& corner : corners) extent.extend(project(corner));
    if (!extent.intersects({Point::Zero(), Point::Constant(panel_side)})) return false;
    const Point first = project(corners[1]) - project(corners[0]);
    const Point second = project(corners[2]) - project(corners[1]);
    return first.y() * second.x() - first.x() * second.y() > 1e-6;
  }

  [[nodiscard]] std::string points(const std::vector<Vector>& corners) const {
    std::ostringstream text;
    text << std::fixed << std::setprecision(1);
    for (const Vector& corner : corners)
      text << project(corner).x() << ',' << project(corner).y() << ' ';
    return text.str();
  }

  void draw(const Patch& patch, example::Svg& svg) const {
    const char* tag = patch.radius > 0 ? "circle" : "polygon";
    const auto paint = static_cast<std::size_t>(patch.style);
    svg << '<' << tag << " class='";
    if (patch.is_facet) {
      const std::vector<Vector>& at = patch.corners;
      const Vector normal = camera_.linear() * (at[1] - at[0]).cross(at[2] - at[1]).normalized();
      const double light = std::max(normal.dot(Vector(-0.36, 0.48, 0.8)), 0.0);
      svg << static_cast<char>('a' + paint) << std::lround(light * (shades - 1));
    } else {
      svg << paints[paint].name;
    }
    if (patch.radius > 0) {
      const Point centre = project(patch.corners[0]);
      svg << "' cx='" << centre.x() << "' cy='" << centre.y() << "' r='"
          << patch.radius * zoom(patch.corners[0]);
    } else {
      svg << "' points='" << points(patch.corners);
    }
    if (patch.name.empty()) {
      svg << "'/>\n";
    } else {
      svg << "'><title>" << example::xml_escaped(patch.name.substr(0, 200)) << "</title></" << tag
          << ">\n";
    }
  }

  const std::vector<Patch>& patches_;
  Pose camera_ = Pose::Identity();  ///< From the world to x right, y up and z towards the eye.
  double nearness_ = 0;             ///< 1 over the eye's distance.
  double scale_ = 1;
  Point shift_ = Point::Zero();
};

std::string render(const std::vector<Patch>& patches, const std::vector<Vector>& trail,
                   const std::string& caption) {
  struct View {
    const char* title;
    Vector towards_eye;
    Vector right;
    bool perspective;
  };
  const std::array<View, 3> views = {{{"From the top", {0, 0, 1}, {1, 0, 0}, false},
                                      {"From the side", {0, -1, 0}, {1, 0, 0}, false},
                                      {"In perspective", {2, -1, 1.4}, {1, 2, 0}, true}}};
  example::Svg svg(3 * panel_side, panel_side + 2 * title_height);
  svg << style_sheet() << std::fixed << std::setprecision(1);
  double left = 0;
  for (const View& view : views) {
    svg.text(left + panel_side / 2, 20, view.title, "text-anchor='middle' font-weight='bold'");
    svg << "<svg x='" << left << "' y='" << title_height << "' width='" << panel_side
        << "' height='" << panel_side << "'>\n";
    Panel(patches, view.towards_eye, view.right, view.perspective).draw(trail, svg);
    svg << "</svg>\n";
    if (left > 0) svg << "<path d='M" << left << " 8v" << panel_side << "' stroke='#ccc'/>\n";
    left += panel_side;
  }
  const double baseline = panel_side + title_height + 18;
  svg.text(panel_margin, baseline, caption);
  svg.text(left - panel_margin, baseline,
           "green: start, red: goal, blue: on the way, yellow: carried",
           "text-anchor='end' fill='#555'");
  return svg.str();
}

}  // namespace

std::string draw(const Problem& problem, const std::vector<Joints>& path,
                 const std::string& caption) {
  std::vector<Shown> shown;
  add_robot(problem, problem.start, false, Style::body, shown);
  add_robot(problem, problem.start, true, Style::start, shown);
  std::vector<Vector> trail;
  if (path.size() > 1) {
    const std::vector<Joints> poses = resampled(problem.arm, path, 4);
    for (std::size_t index = 1; index < poses.size(); ++index) {
      add_robot(problem, poses[index], true,
                index + 1 < poses.size() ? Style::between : Style::goal, shown);
    }
    const Mount tip = tip_of(problem);
    for (const Joints& pose : resampled(problem.arm, path, 100)) {
      trail.emplace_back(problem.arm.pose(tip, pose).translation());
    }
  }
  Eigen::AlignedBox3d robot(problem.arm.state().base.translation());
  for (const Shown& each : shown) robot.extend(each.shape.bounds());
  const Sphere stage{robot.center(), std::max(robot.diagonal().norm() / 2, 0.001)};
  for (const Object& object : problem.scene.objects) {
    for (const Shape& shape : object.shapes) shown.push_back({shape, Style::object, object.name});
  }

  // As much detail as fits. A patch seldom adds less than 30 bytes, so far too many are not tried.
  for (double grain = stage.radius / 400;;) {
    Patches patches(grain, stage);
    for (const auto& [shape, style, name] : shown) patches.add(shape, style, name);
    const double excess = static_cast<double>(patches.all().size()) * 30 / most_bytes;
    if (excess < 1) {
      std::string svg = render(patches.all(), trail, caption);
      if (svg.size() <= most_bytes + 6 * caption.size()) return svg;
    }
    grain *= std::max(1.25, std::sqrt(excess));
  }
}

}  // namespace arm
