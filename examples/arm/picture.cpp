#include "arm/picture.hpp"

#include <algorithm>
#include <array>
#include <iomanip>
#include <numbers>
#include <sstream>

#include "common/svg.hpp"

namespace arm {
namespace {

using Point = Eigen::Vector2d;

constexpr double panel_side = 400;
constexpr double title_height = 28;
constexpr double panel_margin = 12;

constexpr const char* styles =
    "<style>circle,polygon{stroke-width:.5;stroke-linejoin:round}"
    ".object{fill:#d9cdb4;fill-opacity:.6;stroke:#7a6c50}"
    ".body{fill:#d5d8dc;stroke:#9aa0a6}"
    ".start{fill:#7fc98f;stroke:#2e7d43}"
    ".between{fill:#6fa8dc;fill-opacity:.16}"
    ".goal{fill:#ee8f86;stroke:#b3362b}"
    ".held{fill:#ffc83d;stroke:#8a6400}"
    "polyline{fill:none;stroke:#1849a9;stroke-width:2;stroke-linejoin:round}</style>\n";

/// A sphere, or a flat face of a box or a cylinder.
struct Patch {
  std::vector<Vector> corners;  ///< For a sphere, its centre.
  double radius;                ///< 0 for a face.
  const char* style;
  std::string name;  ///< Of its object. Empty for a part of the robot.
};

void add_patches(const Shape& shape, const char* style, const std::string& name,
                 std::vector<Patch>& patches) {
  if (shape.kind == Shape::Kind::sphere) {
    patches.push_back({{shape.pose.translation()}, shape.half.x(), style, name});
    return;
  }
  // A box is a prism with four sides, and a cylinder one with many.
  const std::size_t sides = shape.kind == Shape::Kind::box ? 4 : 10;
  const double stretch = shape.kind == Shape::Kind::box ? std::numbers::sqrt2 : 1;
  std::vector<Vector> top;
  std::vector<Vector> bottom;
  for (std::size_t side = 0; side < sides; ++side) {
    const double angle =
        std::numbers::pi * static_cast<double>(2 * side + 1) / static_cast<double>(sides);
    const Point rim = stretch * Point(std::cos(angle), std::sin(angle));
    top.emplace_back(shape.pose * Vector(rim.x(), rim.y(), 1).cwiseProduct(shape.half).eval());
    bottom.emplace_back(shape.pose * Vector(rim.x(), rim.y(), -1).cwiseProduct(shape.half).eval());
  }
  // Every face runs anticlockwise, seen from outside.
  for (std::size_t side = 0; side < sides; ++side) {
    const std::size_t next = (side + 1) % sides;
    patches.push_back({{top[side], bottom[side], bottom[next], top[next]}, 0, style, name});
  }
  patches.push_back({top, 0, style, name});
  patches.push_back({{bottom.rbegin(), bottom.rend()}, 0, style, name});
}

/// The links that move and what they carry, or else those that stand still.
void add_robot(const Problem& problem, const Joints& joints, bool moving, const char* style,
               std::vector<Patch>& patches) {
  const Arm& arm = problem.arm;
  for (std::size_t link = 0; link < arm.robot().links.size(); ++link) {
    if ((arm.mount(link).frame != 0) != moving) continue;
    const Pose pose = arm.pose(arm.mount(link), joints);
    for (const Sphere& sphere : arm.robot().links[link].spheres) {
      patches.push_back({{pose * sphere.centre}, sphere.radius, style, ""});
    }
    for (const Attachment& held : problem.scene.attachments) {
      if (held.link != link) continue;
      for (const Shape& shape : held.object.shapes) {
        add_patches(shape.moved(pose), "held", held.object.name, patches);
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
      if (patch.radius == 0 && !faces_eye(patch.corners)) continue;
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

  [[nodiscard]] bool faces_eye(const std::vector<Vector>& corners) const {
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
    svg << '<' << tag << " class='" << patch.style;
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
      svg << "'><title>" << example::xml_escaped(patch.name) << "</title></" << tag << ">\n";
    }
  }

  const std::vector<Patch>& patches_;
  Pose camera_ = Pose::Identity();  ///< From the world to x right, y up and z towards the eye.
  double nearness_ = 0;             ///< 1 over the eye's distance.
  double scale_ = 1;
  Point shift_ = Point::Zero();
};

}  // namespace

std::string draw(const Problem& problem, const std::vector<Joints>& path,
                 const std::string& caption) {
  std::vector<Patch> patches;
  for (const Object& object : problem.scene.objects) {
    for (const Shape& shape : object.shapes) add_patches(shape, "object", object.name, patches);
  }
  add_robot(problem, problem.start, false, "body", patches);
  add_robot(problem, problem.start, true, "start", patches);
  std::vector<Vector> trail;
  if (path.size() > 1) {
    const std::vector<Joints> poses = resampled(problem.arm, path, 4);
    for (std::size_t index = 1; index < poses.size(); ++index) {
      add_robot(problem, poses[index], true, index + 1 < poses.size() ? "between" : "goal",
                patches);
    }
    const Mount tip = tip_of(problem);
    for (const Joints& pose : resampled(problem.arm, path, 100)) {
      trail.emplace_back(problem.arm.pose(tip, pose).translation());
    }
  }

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
  svg << styles << std::fixed << std::setprecision(1);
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

}  // namespace arm
