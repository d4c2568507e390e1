#include "arm/input/planning_scene.hpp"

#include <algorithm>
#include <utility>

namespace arm {
namespace {

using example::in_quotes;

enum class Operation { add, remove, append, move };

Operation operation_of(const example::YamlValue& object) {
  const auto given = object.find_filled("operation");
  return given ? static_cast<Operation>(
                     message::constant(*given, {"add", "remove", "append", "move"}))
               : Operation::add;
}

/// What a joint can take of `pose`. A planar one has x, y and the turn about z.
Pose within_freedom(Freedom base, const Pose& pose) {
  if (base == Freedom::floating) return pose;
  if (base == Freedom::fixed) return Pose::Identity();
  const Eigen::AngleAxisd turn(pose.linear());
  return translation(pose.translation().x(), pose.translation().y(), 0) *
         rotation(turn.angle() * turn.axis().z(), Vector::UnitZ());
}

/// No bound on the speed of a plane's points holds while it turns, so a carried one is cut to size.
Shape carried(const Shape& shape) {
  return shape.kind == Shape::Kind::plane ? Shape::box({20, 20, 0}, shape.pose) : shape;
}

}  // namespace

PlanningScene::PlanningScene(const Robot& robot, const Semantics& semantics, Warnings& warnings)
    : robot_(robot),
      semantics_(semantics),
      warnings_(warnings),
      placed_(robot),
      maker_(warnings),
      allowed_(semantics.allowed) {
  for (const Link& each : robot.links) {
    // MoveIt's default: zero if the limits allow it, and otherwise their middle.
    const auto [lower, upper] = each.joint.soft_limits;
    state_.values.push_back(lower <= 0 && upper >= 0 ? 0 : (lower + upper) / 2);
  }
  fixed_frames_ = fixed_frames({}, robot, semantics, warnings);
}

void PlanningScene::warn(const YamlValue& value, const std::string& cause,
                         const std::string& subject) const {
  warnings_.add(value.file(), value.line(), cause, in_quotes(subject));
}

void PlanningScene::read_scene(const Source& source) {
  if (is_dot_scene(source)) {
    for (auto& [id, pose, parts] : read_dot_scene(source, maker_)) {
      world_[id] = {{std::nullopt, pose}, std::move(parts), {}};
    }
    return;
  }
  const YamlValue scene = message::parse(source);
  if (const auto limits = scene.find("joint_limits")) {
    throw limits->error("this is not a scene; give it with --joint-limits");
  }
  message::expect_fields(
      scene, {"name", "robot_state", "robot_model_name", "fixed_frame_transforms",
              "allowed_collision_matrix", "link_padding", "link_scale", "object_colors", "world",
              "is_diff"});
  fixed_frames_ =
      fixed_frames(message::list(scene, "fixed_frame_transforms"), robot_, semantics_, warnings_);
  // The world's objects may be placed on links, and attached objects taken from the world.
  const auto state = scene.find("robot_state");
  if (state) read_posture(*state);
  if (const auto world = scene.find("world")) read_world(*world);
  if (state) read_attachments(*state);
  if (const auto matrix = scene.find("allowed_collision_matrix")) {
    message::read_matrix(*matrix, allowed_);
    for (const char* field : {"entry_names", "default_entry_names"}) {
      for (const YamlValue& name : message::list(*matrix, field)) may_touch_.push_back(name);
    }
  }
  read_inflation(scene, "padding", &Inflation::padding);
  read_inflation(scene, "scale", &Inflation::scale);
}

void PlanningScene::read_state(const YamlValue& state) {
  read_posture(state);
  const auto names = [&state](std::string_view part, std::string_view field) {
    const auto found = state.find(part);
    return found ? message::list(*found, field).size() : 0;
  };
  // A state without joints is one that nobody set, and MoveIt then keeps the scene's.
  const bool is_set =
      names("joint_state", "name") + names("multi_dof_joint_state", "joint_names") > 0;
  if (const auto is_diff = state.find_filled("is_diff"); is_diff && !is_diff->flag() && is_set) {
    attached_.clear();
  }
  read_attachments(state);
}

void PlanningScene::read_posture(const YamlValue& state) {
  message::expect_fields(
      state, {"joint_state", "multi_dof_joint_state", "attached_collision_objects", "is_diff"});
  if (const auto joints = state.find("joint_state")) read_joints(*joints);
  if (const auto base = state.find("multi_dof_joint_state")) read_base(*base);
}

void PlanningScene::read_attachments(const YamlValue& state) {
  for (const YamlValue& attached : message::list(state, "attached_collision_objects")) {
    read_attached(attached);
  }
}

void PlanningScene::read_joints(const YamlValue& joint_state) {
  message::expect_fields(joint_state, {"header", "name", "position", "velocity", "effort"});
  std::set<std::size_t> seen;
  for (const auto& [name, position] : message::zipped(joint_state, "name", "position")) {
    const auto joint = robot_.find_joint(name.text());
    if (!joint) {
      warn(name, "ignoring joint {}, which is not in the URDF", name.text());
      continue;
    }
    if (!seen.insert(*joint).second) throw name.error(in_quotes(name.text()) + " is given twice");
    state_.values[*joint] = message::quantity(position);
    given_.insert(*joint);
  }
  for (const YamlValue& velocity : message::list(joint_state, "velocity")) {
    if (example::to_number(velocity.text()).value_or(0) == 0) continue;
    return warn(velocity, "ignoring the joints' velocities: a path has no timing");
  }
}

void PlanningScene::read_base(const YamlValue& multi_dof_state) {
  message::expect_fields(multi_dof_state,
                         {"header", "joint_names", "transforms", "twist", "wrench"});
  for (const auto& [name, transform] :
       message::zipped(multi_dof_state, "joint_names", "transforms")) {
    const Pose pose = message::pose(transform);
    const auto joint = robot_.find_joint(name.text());
    Freedom freedom = joint ? robot_.links[*joint].joint.freedom : Freedom::fixed;
    Pose wanted = pose;
    if (name.text() == semantics_.virtual_joint) {
      const Place parent = header_frame(multi_dof_state, {});
      if (!parent.link) wanted = parent.offset * pose;
      freedom = semantics_.base;
      state_.base = within_freedom(freedom, wanted);
    } else if (joint && freedom != Freedom::fixed) {
      placed_.links[*joint].joint.origin =
          robot_.links[*joint].joint.origin * within_freedom(freedom, pose);
    } else if (!pose.isApprox(Pose::Identity())) {
      throw name.error("the SRDF has no virtual joint " + in_quotes(name.text()) +
                       ", nor the URDF a planar or floating one");
    } else if (!joint) {
      warn(name, "ignoring joint {}, which is not in the URDF", name.text());
    }
    if (within_freedom(freedom, wanted).isApprox(wanted, 1e-6)) continue;
    warn(transform,
         freedom == Freedom::planar
             ? "ignoring the height and the tilt of {}, which is a planar joint"
             : "ignoring the transform of {}, which is a fixed joint",
         name.text());
  }
}

/// Detached objects stay in the world, unless it has one of that id. An empty name stands for all.
std::size_t PlanningScene::detach(const std::string& id, const std::string& holder) {
  return std::erase_if(attached_, [&](const auto& entry) {
    const auto& [name, body] = entry;
    if (!id.empty() && name != id) return false;
    if (!holder.empty() && holder != robot_.links[body.place.link.value()].name) return false;
    world_.emplace(name, Body{{std::nullopt, in_world(body.place)}, body.parts, {}});
    return true;
  });
}

void PlanningScene::read_attached(const YamlValue& attached) {
  message::expect_fields(attached,
                         {"link_name", "object", "touch_links", "detach_posture", "weight"});
  const YamlValue object = attached.at("object");
  const std::string id = message::text(object, "id");
  if (operation_of(object) == Operation::remove) {
    if (detach(id, message::text(attached, "link_name")) > 0 || id.empty()) return;
    return warn(object, "there is no attached object {} to remove", id);
  }
  if (operation_of(object) == Operation::move)
    throw object.error("an attached object cannot 'move'");
  const YamlValue link = attached.at("link_name");
  const auto holder = robot_.find_link(link.text());
  if (!holder) throw link.error("the URDF has no link " + in_quotes(link.text()));
  read_object(object, holder);
  for (const YamlValue& name : message::list(attached, "touch_links")) {
    attached_.at(id).touch_links.insert(name.text());
    may_touch_.push_back(name);
  }
}

void PlanningScene::read_object(const YamlValue& object, std::optional<std::size_t> holder) {
  message::expect_fields(object, {"header", "pose", "id", "type", "primitives", "primitive_poses",
                                  "meshes", "mesh_poses", "planes", "plane_poses", "subframe_names",
                                  "subframe_poses", "operation"});
  const Operation operation = operation_of(object);
  if (operation == Operation::remove) {
    const std::string id = message::text(object, "id");
    if (id.empty()) return world_.clear();
    if (world_.erase(id) == 0) warn(object, "there is no object {} to remove", id);
    return;
  }
  const std::string id = object.at("id").text();
  const std::string owner = "object " + in_quotes(id);
  const Pose own = object.find("pose") ? message::pose(object.at("pose")) : Pose::Identity();
  Pose pose = in_world(header_frame(object, {holder, Pose::Identity()})) * own;
  if (operation == Operation::move) return move_object(object, pose);

  std::vector<PlacedShape> shapes = message::shapes(object, owner, maker_);
  // A message cannot tell a pose that was left out from the identity.
  if (shapes.size() == 1 && own.isApprox(Pose::Identity(), 0)) {
    pose = pose * std::exchange(shapes[0].pose, Pose::Identity());
  }
  if (holder && shapes.empty() && !attached_.contains(id)) {
    // An attached object without shapes is taken from the world, where it stands.
    attached_.insert(world_.extract(id));
  } else if (holder && !shapes.empty()) {
    warn_of_attached(object, *holder);
  }
  std::map<std::string, Body>& bodies = holder ? attached_ : world_;
  const bool exists = bodies.contains(id);
  Body& body = bodies[id];
  const bool keeps = exists && (operation == Operation::append || (holder && shapes.empty()));
  if (!keeps && shapes.empty()) throw object.error(owner + " has no shapes");
  if (exists && !keeps && !holder) {
    throw object.error(owner + " is given twice; rename one, or use the operation 'append'");
  }
  if (!keeps) body = {{std::nullopt, pose}, {}, {}};
  const Pose origin = in_world(body.place);
  const Pose relative = shapes.empty() ? Pose::Identity() : origin.inverse() * pose;
  for (const auto& [shape, place] : shapes) body.parts.shapes.push_back({shape, relative * place});
  for (const auto& [name, place] : message::zipped(object, "subframe_names", "subframe_poses")) {
    body.parts.subframes[name.text()] = relative * message::pose(place);
  }
  if (holder) body.place = {holder, in_world({holder, Pose::Identity()}).inverse() * origin};
}

void PlanningScene::warn_of_attached(const YamlValue& object, std::size_t holder) {
  const std::string id = object.at("id").text();
  if (world_.contains(id)) {
    warn(object,
         "object {} is attached and also stays in the world, as in MoveIt; to take it from the "
         "world, attach it without shapes",
         id);
  }
  const bool has_frame = header_frame(object, {holder}).link == header_frame(object, {}).link;
  if (!has_frame && !in_world({holder}).isApprox(Pose::Identity(), 1e-9)) {
    warn(object,
         "attached object {} has no frame_id, which is read as its link; MoveIt reads it as the "
         "planning frame",
         id);
  }
}

void PlanningScene::move_object(const YamlValue& object, const Pose& pose) {
  const auto found = world_.find(object.at("id").text());
  const std::string owner = "object " + in_quotes(object.at("id").text());
  const std::vector<Pose> poses = message::shape_poses(object);
  if (found == world_.end() || (!object.find("pose") && poses.empty())) {
    throw object.error("the operation 'move' needs a pose, and " + owner + " in the world");
  }
  std::vector<PlacedShape>& shapes = found->second.parts.shapes;
  if (!poses.empty() && poses.size() != shapes.size()) {
    throw object.error("the move has " + std::to_string(poses.size()) + " shape poses, and " +
                       owner + " has " + std::to_string(shapes.size()) + " shapes");
  }
  found->second.place.offset = pose;
  for (std::size_t index = 0; index < poses.size(); ++index) shapes[index].pose = poses[index];
}

void PlanningScene::read_world(const YamlValue& world) {
  message::expect_fields(world, {"collision_objects", "octomap"});
  for (const YamlValue& object : message::list(world, "collision_objects")) {
    read_object(object, std::nullopt);
  }
  const auto placed = world.find("octomap");
  if (!placed || placed->is_empty()) return;
  message::expect_fields(*placed, {"header", "origin", "octomap"});
  const auto map = placed->find("octomap");
  if (!map || map->is_empty()) return;
  std::vector<Cube> cubes = message::read_octomap(*map);
  if (cubes.empty()) return;
  const Pose frame = in_world(header_frame(*placed, {}));
  const auto origin = placed->find("origin");
  const PlacedShape voxels{Shape::voxels(std::move(cubes), Pose::Identity()),
                           origin ? message::pose(*origin) : Pose::Identity()};
  // MoveIt's name for it, which the allowed collision matrix may use.
  world_["<octomap>"] = {{std::nullopt, frame}, {{voxels}, {}}, {}};
}

void PlanningScene::read_inflation(const YamlValue& scene, const std::string& field,
                                   double Inflation::*member) {
  for (const YamlValue& entry : message::list(scene, "link_" + field)) {
    message::expect_fields(entry, {"link_name", field});
    const double value = message::quantity(entry.at(field));
    if (value < 0 || (value == 0 && member == &Inflation::scale)) {
      throw entry.error("a link's " + field + " cannot be " + entry.at(field).text());
    }
    const std::string name = entry.at("link_name").text();
    const auto index = robot_.find_link(name);
    if (index) inflation_[*index].*member = value;
    if (!index) warn(entry, "ignoring a " + field + ": the URDF has no link {}", name);
  }
}

PlanningScene::Place PlanningScene::frame(const YamlValue& name) const {
  const std::string wanted = frame_name(name.text());
  if (const auto found = robot_.find_link(wanted)) return {found, Pose::Identity()};
  for (const auto* bodies : {&attached_, &world_}) {
    if (bodies->contains(wanted)) return bodies->at(wanted).place;
  }
  if (fixed_frames_.contains(wanted)) return {std::nullopt, fixed_frames_.at(wanted)};
  for (const auto* bodies : {&attached_, &world_}) {
    for (const auto& [id, body] : *bodies) {
      if (!wanted.starts_with(id + "/")) continue;
      const auto found = body.parts.subframes.find(wanted.substr(id.size() + 1));
      if (found != body.parts.subframes.end()) {
        return {body.place.link, body.place.offset * found->second};
      }
    }
  }
  throw name.error("no link, object or fixed frame is called " + in_quotes(wanted));
}

PlanningScene::Place PlanningScene::header_frame(const YamlValue& stamped,
                                                 const Place& fallback) const {
  const auto header = stamped.find("header");
  if (!header) return fallback;
  message::expect_fields(*header, {"seq", "stamp", "frame_id"});
  return message::text(*header, "frame_id").empty() ? fallback : frame(header->at("frame_id"));
}

Pose PlanningScene::in_world(const Place& place) const {
  return place.link ? Arm(placed_, {}, state_).mount(*place.link).offset * place.offset
                    : place.offset;
}

Scene PlanningScene::scene() const {
  for (const YamlValue& value : may_touch_) {
    const std::string name = value.text();
    if (robot_.find_link(name) || world_.contains(name) || attached_.contains(name)) continue;
    warn(value, "ignoring the contacts of {}, which is no link or object", name);
  }
  Scene scene{{}, {}, allowed_, inflation_};
  const auto object_of = [](const std::string& id, const Body& body) {
    Object object{id, {}};
    for (const PlacedShape& each : body.parts.shapes) {
      const Shape shape = each.in(body.place.offset);
      object.shapes.push_back(body.place.link ? carried(shape) : shape);
    }
    return object;
  };
  for (const auto& [id, body] : world_) scene.objects.push_back(object_of(id, body));
  for (const auto& [id, body] : attached_) {
    scene.attachments.push_back({object_of(id, body), body.place.link.value(), body.touch_links});
  }
  return scene;
}

}  // namespace arm
