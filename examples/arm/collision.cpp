#include "arm/collision.hpp"

#include <algorithm>
#include <bit>

namespace arm {
namespace {

using Part = CollisionModel::Part;

/// Things that only touch, such as a carried box and the table under it, do not collide.
constexpr double touch = 1e-6;

/// Where the gap is too small to vouch for the way to the next pose, a motion is halved until a
/// part is never farther than this from a checked pose.
constexpr double finest_reach = 0.0007;

/// How wide a gap at a motion's end is still measured exactly, to spare the checks before it.
constexpr double worth_measuring = 0.05;

// Each of these is a lower bound on the gap that is negative only for an overlap. None looks past
// `enough`. `a_in_b` is the pose of a's frame in b's.

double spheres_to_spheres(const Part& a, const Part& b, const Pose& a_in_b, double enough) {
  for (const Sphere& sphere : a.spheres) {
    const Vector centre = a_in_b * sphere.centre;
    const auto is_within = [&](const Sphere& other) {
      const double limit = sphere.radius + other.radius + enough;
      return (centre - other.centre).squaredNorm() < limit * limit;
    };
    if (!is_within(b.bound)) continue;
    for (const Sphere& other : b.spheres) {
      if (!is_within(other)) continue;
      enough = (centre - other.centre).norm() - sphere.radius - other.radius;
      if (enough < -touch) return enough;
    }
  }
  return std::max(enough, 0.0);
}

double spheres_to_shape(const Part& a, const Shape& b, const Pose& a_in_b, double enough) {
  const Rotation turn = b.pose.linear().transpose() * a_in_b.linear();
  const Vector shift = b.to_local(a_in_b.translation());
  for (const Sphere& sphere : a.spheres) {
    enough = std::min(enough, b.excess(turn * sphere.centre + shift).norm() - sphere.radius);
  }
  return enough < -touch ? enough : std::max(enough, 0.0);
}

double shape_to_shape(const Shape& a, const Shape& b, const Pose& a_in_b, double enough) {
  const Shape moved = a.moved(a_in_b);
  if (const double apart = separation(moved, b); apart > 0) return std::min(apart, enough);
  return overlap(moved.grown(-touch), b) ? -1 : 0;
}

}  // namespace

CollisionModel::CollisionModel(const Arm& arm, const Scene& scene) : arm_(arm) {
  // As in MoveIt, the robot is inflated against the scene's objects but not against itself.
  struct Body {
    std::size_t plain;
    std::size_t inflated;
    std::size_t link;
    const Attachment* attachment;
  };
  std::vector<Body> bodies;
  const auto add_body = [&](std::size_t link, const Attachment* attachment, auto add_part) {
    const std::size_t plain = add_part(Inflation{});
    const auto found = scene.inflation.find(link);
    bodies.push_back({plain, found == scene.inflation.end() ? plain : add_part(found->second), link,
                      attachment});
  };
  const std::vector<Link>& links = arm.robot().links;
  for (std::size_t link = 0; link < links.size(); ++link) {
    if (links[link].spheres.empty()) continue;
    add_body(link, nullptr,
             [&](const Inflation& by) { return add_spheres(links[link], arm.mount(link), by); });
  }
  for (const Attachment& held : scene.attachments) {
    for (const Shape& shape : held.object.shapes) {
      add_body(held.link, &held, [&](const Inflation& by) {
        return add_shape(held.object.name, shape, arm.mount(held.link), by);
      });
    }
  }
  measure_levers();

  for (const Object& object : scene.objects) {
    for (const Shape& shape : object.shapes) {
      const std::size_t obstacle = add_shape(object.name, shape, {}, {});
      for (const Body& body : bodies) {
        if (scene.allowed.allows(parts_[body.plain].name, object.name)) continue;
        add_pair(body.inflated, obstacle);
      }
    }
  }
  for (auto b = bodies.begin(); b != bodies.end(); ++b) {
    for (auto a = bodies.begin(); a != b; ++a) {
      const std::string& name = parts_[a->plain].name;
      const bool may_touch = b->attachment != nullptr &&
                             (a->link == b->link || b->attachment->touch_links.contains(name));
      if (may_touch || scene.allowed.allows(name, parts_[b->plain].name)) continue;
      add_pair(a->plain, b->plain);
    }
  }
}

std::size_t CollisionModel::add_spheres(const Link& link, const Mount& mount,
                                        const Inflation& inflation) {
  Part part{link.name, mount.frame, {}, std::nullopt, {Vector::Zero(), 0}};
  Eigen::AlignedBox3d extent;
  for (const Sphere& sphere : link.spheres) {
    const Vector centre = mount.offset * sphere.centre;
    const double radius = sphere.radius * inflation.scale + inflation.padding;
    part.spheres.push_back({centre, radius});
    extent.extend(centre - Vector::Constant(radius)).extend(centre + Vector::Constant(radius));
  }
  part.bound.centre = extent.center();
  for (const Sphere& sphere : part.spheres) {
    part.bound.radius =
        std::max(part.bound.radius, (sphere.centre - part.bound.centre).norm() + sphere.radius);
  }
  parts_.push_back(std::move(part));
  return parts_.size() - 1;
}

std::size_t CollisionModel::add_shape(const std::string& name, const Shape& shape,
                                      const Mount& mount, const Inflation& inflation) {
  Shape placed = shape.moved(mount.offset);
  placed.half = placed.half * inflation.scale + Vector::Constant(inflation.padding);
  parts_.push_back(
      {name, mount.frame, {}, placed, {placed.pose.translation(), placed.bounding_radius()}});
  return parts_.size() - 1;
}

void CollisionModel::add_pair(std::size_t a, std::size_t b) {
  // Only the joints between the two change their distance.
  std::uint64_t moved_by = 0;
  for (std::size_t one = parts_[a].frame, other = parts_[b].frame; one != other;) {
    std::size_t& lower = one > other ? one : other;
    moved_by |= std::uint64_t{1} << arm_.frames()[lower].variable;
    lower = arm_.frames()[lower].parent;
  }
  pairs_.push_back({a, b, moved_by});
}

void CollisionModel::measure_levers() {
  // How far the points that a frame carries can get from its origin and from its axis.
  const std::vector<Arm::Frame>& frames = arm_.frames();
  std::vector<double> from_origin(frames.size());
  std::vector<double> from_axis(frames.size());
  const auto carry = [&](std::size_t frame, const Vector& centre, double radius) {
    from_origin[frame] = std::max(from_origin[frame], centre.norm() + radius);
    from_axis[frame] = std::max(from_axis[frame], centre.head<2>().norm() + radius);
  };
  for (const Part& part : parts_) {
    for (const Sphere& sphere : part.spheres) carry(part.frame, sphere.centre, 0);
    if (part.shape) carry(part.frame, part.bound.centre, part.bound.radius);
  }
  levers_.assign(arm_.size(), 0);
  for (std::size_t index = frames.size() - 1; index > 0; --index) {
    const Arm::Frame& frame = frames[index];
    const double gearing = std::abs(frame.multiplier);
    levers_[frame.variable] += gearing * (frame.prismatic ? 1 : from_axis[index]);
    const Range& limits = arm_.joint(frame.variable).limits;
    const double slide =
        frame.prismatic ? gearing * std::max(-limits.lower, limits.upper) + std::abs(frame.offset)
                        : 0;
    carry(frame.parent, frame.origin.translation(), slide + from_origin[index]);
  }
}

CollisionChecker::CollisionChecker(const CollisionModel& model)
    : model_(model), change_(model.arm().size()), joints_(model.arm().size()) {
  for (const Part& part : model.parts()) {
    if (part.frame != 0) moving_parts_.push_back(centres_.size());
    centres_.push_back(part.bound.centre);
  }
}

void CollisionChecker::place(const Joints& joints, std::uint64_t changed) {
  model_.arm().forward(joints, frames_, changed);
  for (const std::size_t index : moving_parts_) {
    const Part& part = model_.parts()[index];
    const Pose& frame = frames_[part.frame];
    centres_[index] = frame.linear() * part.bound.centre + frame.translation();
  }
}

/// As the model's lever, but for the present pose. It holds for as long as no other joint moves.
double CollisionChecker::lever_here(std::size_t variable) const {
  const std::vector<Arm::Frame>& frames = model_.arm().frames();
  const auto drives = [variable](const Arm::Frame& frame) { return frame.variable == variable; };
  const auto frame = std::find_if(frames.begin() + 1, frames.end(), drives);
  if (frame->prismatic || std::any_of(frame + 1, frames.end(), drives))
    return model_.lever(variable);
  const Pose& hinge = frames_[static_cast<std::size_t>(frame - frames.begin())];
  double lever = 0;
  for (const std::size_t index : moving_parts_) {
    const Part& part = model_.parts()[index];
    if ((frames[part.frame].moved_by >> variable & 1U) == 0) continue;
    const Vector offset = centres_[index] - hinge.translation();
    lever = std::max(lever, offset.cross(hinge.linear().col(2)).norm() + part.bound.radius);
  }
  return std::min(lever, model_.lever(variable));
}

double CollisionChecker::rough_gap(const Pair& pair) const {
  const Part& a = model_.parts()[pair.a];
  const Part& b = model_.parts()[pair.b];
  if (b.shape && b.frame == 0) return b.shape->distance(centres_[pair.a]) - a.bound.radius;
  return (centres_[pair.a] - centres_[pair.b]).norm() - a.bound.radius - b.bound.radius;
}

double CollisionChecker::gap(const Pair& pair, double enough) const {
  if (rough_gap(pair) >= enough) return enough;
  const Part& a = model_.parts()[pair.a];
  const Part& b = model_.parts()[pair.b];
  const Pose a_in_b =
      b.frame == 0 ? frames_[a.frame] : frames_[b.frame].inverse() * frames_[a.frame];
  if (!b.shape) return spheres_to_spheres(a, b, a_in_b, enough);
  if (!a.shape) return spheres_to_shape(a, *b.shape, a_in_b, enough);
  return shape_to_shape(*a.shape, *b.shape, a_in_b, enough);
}

std::optional<NamePair> CollisionChecker::find_contact(const Joints& joints) {
  place(joints);
  for (const Pair& pair : model_.pairs()) {
    if (gap(pair, 0) < 0) return NamePair{model_.parts()[pair.a].name, model_.parts()[pair.b].name};
  }
  return std::nullopt;
}

bool CollisionChecker::motion_is_free(const Joints& from, const Joints& to,
                                      const gepase::Context& context) {
  moved_ = 0;
  for (std::size_t variable = 0; variable < from.size(); ++variable) {
    change_[variable] = model_.arm().change(variable, from[variable], to[variable]);
    if (change_[variable] != 0) moved_ |= std::uint64_t{1} << variable;
  }
  place(to);
  double travel = 0;
  for (std::size_t variable = 0; variable < from.size(); ++variable) {
    const bool alone = moved_ == std::uint64_t{1} << variable;
    travel += std::abs(change_[variable]) * (alone ? lever_here(variable) : model_.lever(variable));
  }
  near_.clear();
  for (const Pair& pair : model_.pairs()) {
    if ((pair.moved_by & moved_) == 0) continue;
    double final_gap = rough_gap(pair);
    if (final_gap <= 0) final_gap = gap(pair, std::min(travel, worth_measuring));
    if (final_gap < 0) return false;
    if (final_gap < travel) near_.push_back({pair, final_gap});
  }
  if (near_.empty()) return true;

  // The middle first, then the quarters and so on, which finds an obstacle soonest.
  const double stretches = std::clamp(std::ceil(travel / max_step), 1.0, 1e15);
  const auto count = static_cast<std::size_t>(stretches);
  std::size_t checked = 0;
  for (std::size_t stride = std::bit_floor(count); stride > 0; stride /= 2) {
    for (std::size_t number = stride; number <= count; number += 2 * stride) {
      const double middle = (static_cast<double>(number) - 0.5) / stretches;
      if (!stretch_is_free(from, middle, 0.5 / stretches, travel)) return false;
      if (++checked % 256 == 0 && context.stop_requested()) return false;
    }
  }
  return true;
}

/// `middle` and `half_width` are fractions of the motion, over which no part goes beyond `travel`.
bool CollisionChecker::stretch_is_free(const Joints& from, double middle, double half_width,
                                       double travel) {
  for (std::size_t variable = 0; variable < from.size(); ++variable) {
    joints_[variable] = from[variable] + middle * change_[variable];
  }
  place(joints_, moved_);
  const double reach = half_width * travel;
  double least = reach;
  for (const auto& [pair, final_gap] : near_) {
    if (final_gap - (1 - middle) * travel >= reach) continue;
    least = gap(pair, least);
    if (least < 0) return false;
  }
  if (least >= reach || reach <= finest_reach) return true;
  return stretch_is_free(from, middle - half_width / 2, half_width / 2, travel) &&
         stretch_is_free(from, middle + half_width / 2, half_width / 2, travel);
}

std::vector<NamePair> CollisionChecker::permanent_overlaps() {
  const std::vector<Part>& parts = model_.parts();
  std::vector<Pair> always = model_.pairs();
  std::erase_if(always, [&](const Pair& pair) { return parts[pair.b].shape.has_value(); });
  std::mt19937 random(1);
  for (int trial = 0; trial < 1000 && !always.empty(); ++trial) {
    place(model_.arm().sample(random));
    std::erase_if(always, [this](const Pair& pair) { return gap(pair, 0) >= 0; });
  }
  std::vector<NamePair> names;
  names.reserve(always.size());
  for (const Pair& pair : always) names.emplace_back(parts[pair.a].name, parts[pair.b].name);
  return names;
}

}  // namespace arm
