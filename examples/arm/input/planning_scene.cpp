#include "arm/input/planning_scene.hpp"

#include <algorithm>

namespace arm {
namespace {

using example::in_quotes;

enum class Operation { add, remove, append, move };

Operation operation_of(const example::YamlValue& object) {
  const auto given = object.find("operation");
  return given ? static_cast<Operation>(
                     message::constant(*given, {"add", "remove", "append", "move"}))
               : Operation::add;
}

/// tf took a frame's name with or without a leading slash.
std::string frame_name(const std::string& name) {
  return name.substr(name.starts_with('/') ? 1 : 0);
}

/// Every scene that MoveIt saves has an octomap, most often one with no data.
bool has_voxels(const example::YamlValue& value, int depth) {
  if (!value.node().IsMap() || depth > 1) return !message::is_empty(value);
  const auto inner = value.find("octomap");
  const auto data = value.find("data");
  return (inner && has_voxels(*inner, depth + 1)) || (data && !message::is_empty(*data));
}

}  // namespace

PlanningScene::PlanningScene(const Robot& robot, const Semantics& semantics, Warnings& warnings)
    : robot_(robot), semantics_(semantics), warnings_(warnings), allowed_(semantics.allowed) {
  for (const Link& each : robot.links) {
    // MoveIt's default: zero if the limits allow it, and otherwise their middle.
    const auto [lower, upper] = each.joint.soft_limits;
    state_.values.push_back(lower <= 0 && upper >= 0 ? 0 : (lower + upper) / 2);
  }
  fixed_frames_["world"] = fixed_frames_[frame_name(semantics.world_frame)] = Pose::Identity();
}

void PlanningScene::warn(const YamlValue& value, const std::string& cause,
                         const std::string& subject) {
  warnings_.add(value.file(), value.line(), cause, subject);
}

void PlanningScene::read_scene(const YamlValue& scene) {
  message::expect_fields(
      scene, {"name", "robot_state", "robot_model_name", "fixed_frame_transforms",
              "allowed_collision_matrix", "link_padding", "link_scale", "object_colors", "world",
              "is_diff"});
  for (const YamlValue& transform : message::list(scene, "fixed_frame_transforms")) {
    read_fixed_frame(transform);
  }
  // The world's objects may be placed on links, and attached objects taken from the world.
  const auto state = scene.find("robot_state");
  if (state) read_posture(*state);
  if (const auto world = scene.find("world")) read_world(*world);
  if (state) read_attachments(*state);
  if (const auto matrix = scene.find("allowed_collision_matrix")) read_matrix(*matrix);
  read_inflation(scene, "padding", &Inflation::padding);
  read_inflation(scene, "scale", &Inflation::scale);
}

void PlanningScene::read_state(const YamlValue& state) {
  read_posture(state);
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
      warn(name, "ignoring joint {}, which is not in the URDF", in_quotes(name.text()));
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
    if (name.text() == semantics_.virtual_joint) {
      const Place parent = header_frame(multi_dof_state, {});
      state_.base = parent.link ? pose : parent.offset * pose;
    } else if (!pose.isApprox(Pose::Identity())) {
      throw name.error("the SRDF has no virtual joint " + in_quotes(name.text()));
    }
  }
}

void PlanningScene::read_attached(const YamlValue& attached) {
  message::expect_fields(attached,
                         {"link_name", "object", "touch_links", "detach_posture", "weight"});
  const YamlValue object = attached.at("object");
  const std::string id = message::text(object, "id");
  if (operation_of(object) == Operation::remove) {
    // Detached objects stay in the world. An empty name stands for all.
    const std::string holder = message::text(attached, "link_name");
    for (auto& [name, body] : bodies_) {
      if (!body.place.link || (!id.empty() && name != id)) continue;
      if (holder.empty() || holder == robot_.links[*body.place.link].name) {
        body.place = {std::nullopt, in_world(body.place)};
      }
    }
    return;
  }
  read_object(object, link(attached.at("link_name")));
  for (const YamlValue& name : message::list(attached, "touch_links")) {
    bodies_.at(id).touch_links.insert(name.text());
  }
}

void PlanningScene::read_object(const YamlValue& object, std::optional<std::size_t> holder) {
  message::expect_fields(object, {"header", "pose", "id", "type", "primitives", "primitive_poses",
                                  "meshes", "mesh_poses", "planes", "plane_poses", "subframe_names",
                                  "subframe_poses", "operation"});
  const Operation operation = operation_of(object);
  if (operation == Operation::remove) {
    const std::string id = message::text(object, "id");
    std::erase_if(bodies_, [&](const auto& entry) {
      return !entry.second.place.link && (id.empty() || entry.first == id);
    });
    return;
  }
  const std::string id = object.at("id").text();
  const std::string owner = "object " + in_quotes(id);
  Pose pose = in_world(header_frame(object, {holder, Pose::Identity()}));
  if (const auto own = object.find("pose")) pose = pose * message::pose(*own);
  const bool exists = bodies_.contains(id);
  Body& body = bodies_[id];
  if (operation == Operation::move) {
    if (!exists || holder || body.place.link || !object.find("pose")) {
      throw object.error("the operation 'move' needs a pose, and " + owner + " in the world");
    }
    body.place.offset = pose;
    return;
  }

  const std::vector<Shape> shapes = message::shapes(object, owner);
  if ((shape_count_ += shapes.size()) > max_shapes) {
    throw object.error("more than the limit of 10000 shapes");
  }
  // An attached object without shapes is taken from the world, where it stands.
  const bool keeps = exists && (operation == Operation::append || (holder && shapes.empty()));
  if (!keeps && shapes.empty()) throw object.error(owner + " has no primitives");
  if (exists && !keeps && !holder) {
    throw object.error(owner + " is given twice; rename one, or use the operation 'append'");
  }
  if (!keeps) body = {{std::nullopt, pose}, {}, {}, {}};
  const Pose origin = in_world(body.place);
  const Pose relative = origin.inverse() * pose;
  for (const Shape& shape : shapes) body.shapes.push_back(shape.moved(relative));
  for (const auto& [name, place] : message::zipped(object, "subframe_names", "subframe_poses")) {
    body.subframes[name.text()] = relative * message::pose(place);
  }
  if (holder) body.place = {holder, in_world({holder, Pose::Identity()}).inverse() * origin};
}

void PlanningScene::read_world(const YamlValue& world) {
  message::expect_fields(world, {"collision_objects", "octomap"});
  if (const auto octomap = world.find("octomap"); octomap && has_voxels(*octomap, 0)) {
    throw octomap->error("the scene has an octomap, which is not supported");
  }
  for (const YamlValue& object : message::list(world, "collision_objects")) {
    read_object(object, std::nullopt);
  }
}

void PlanningScene::read_fixed_frame(const YamlValue& transform) {
  message::expect_fields(transform, {"header", "child_frame_id", "transform"});
  const auto header = transform.find("header");
  const std::string parent = frame_name(header ? message::text(*header, "frame_id") : "");
  const std::string child = frame_name(message::text(transform, "child_frame_id"));
  const Pose pose = message::pose(transform.at("transform"));
  const auto known = [this](const std::string& name) -> std::optional<Pose> {
    if (name.empty() || name == robot_.links[0].name) return Pose::Identity();
    return fixed_frames_.contains(name) ? std::optional(fixed_frames_.at(name)) : std::nullopt;
  };
  // MoveIt itself writes these the other way round from tf: the child is the planning frame, and
  // the transform is the pose of the header's frame in it. The end that is known tells which.
  if (known(parent) && known(child)) {
    if (!pose.isApprox(Pose::Identity()))
      warn(transform, "ignoring a transform between known frames");
  } else if (const auto base = known(child)) {
    fixed_frames_[parent] = *base * pose;
  } else if (const auto above = known(parent)) {
    fixed_frames_[child] = *above * pose;
  } else {
    warn(transform, "ignoring a transform that does not lead to the world's frame");
  }
}

void PlanningScene::read_matrix(const YamlValue& matrix) {
  message::expect_fields(
      matrix, {"entry_names", "entry_values", "default_entry_names", "default_entry_values"});
  const auto rows = message::zipped(matrix, "entry_names", "entry_values");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto& [name, values] = rows[row];
    const auto cells = values.node().IsMap() ? message::list(values, "enabled") : values.items();
    if (cells.size() != rows.size()) {
      throw values.error("the row of " + in_quotes(name.text()) + " has " +
                         std::to_string(cells.size()) + " values and needs " +
                         std::to_string(rows.size()));
    }
    for (std::size_t column = 0; column < rows.size(); ++column) {
      const std::string other = rows[column].first.text();
      if (column < row && allowed_.allows(name.text(), other) != cells[column].flag()) {
        throw values.error("the matrix is not symmetric at " + in_quotes(name.text()) + " and " +
                           in_quotes(other));
      }
      allowed_.set(name.text(), other, cells[column].flag());
    }
  }
  for (const auto& [name, value] :
       message::zipped(matrix, "default_entry_names", "default_entry_values")) {
    allowed_.set_default(name.text(), value.flag());
  }
}

void PlanningScene::read_inflation(const YamlValue& scene, const std::string& field,
                                   double Inflation::*member) {
  for (const YamlValue& entry : message::list(scene, "link_" + field)) {
    message::expect_fields(entry, {"link_name", field});
    const double value = message::quantity(entry.at(field));
    if (value < 0 || (value == 0 && member == &Inflation::scale)) {
      throw entry.error("a link's " + field + " cannot be " + entry.at(field).text());
    }
    inflation_[link(entry.at("link_name"))].*member = value;
  }
}

std::size_t PlanningScene::link(const YamlValue& name) const {
  if (const auto found = robot_.find_link(name.text())) return *found;
  throw name.error("the URDF has no link " + in_quotes(name.text()));
}

PlanningScene::Place PlanningScene::frame(const YamlValue& name) const {
  const std::string wanted = frame_name(name.text());
  if (const auto found = robot_.find_link(wanted)) return {found, Pose::Identity()};
  if (bodies_.contains(wanted)) return bodies_.at(wanted).place;
  if (fixed_frames_.contains(wanted)) return {std::nullopt, fixed_frames_.at(wanted)};
  for (const auto& [id, body] : bodies_) {
    if (!wanted.starts_with(id + "/")) continue;
    const auto found = body.subframes.find(wanted.substr(id.size() + 1));
    if (found != body.subframes.end()) return {body.place.link, body.place.offset * found->second};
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
  return place.link ? Arm(robot_, {}, state_).mount(*place.link).offset * place.offset
                    : place.offset;
}

Scene PlanningScene::scene() const {
  Scene scene{{}, {}, allowed_, inflation_};
  for (const auto& [id, body] : bodies_) {
    Object object{id, {}};
    for (const Shape& shape : body.shapes) object.shapes.push_back(shape.moved(body.place.offset));
    if (body.place.link) {
      scene.attachments.push_back({std::move(object), *body.place.link, body.touch_links});
    } else {
      scene.objects.push_back(std::move(object));
    }
  }
  return scene;
}

}  // namespace arm
