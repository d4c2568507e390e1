/// @file
/// Changes a URDF in many small ways, and compares our reading of each with urdfdom's.

#include <console_bridge/console.h>
#include <tinyxml2.h>

#include <urdf_parser/urdf_parser.h>

#include "arm/input/urdf.hpp"
#include "tests/arm/made_shapes.hpp"
#include "tests/arm/sample.hpp"
#include "tests/support/files.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace against_urdfdom {
namespace {

using Element = tinyxml2::XMLElement;

constexpr const char* original = R"(<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">
<link name="a"><collision><origin xyz="0.1 0 0" rpy="0 0.2 0"/>
  <geometry><box size="0.1 0.2 0.3"/></geometry></collision></link>
<link name="b"><visual><geometry><sphere radius="1"/></geometry></visual>
  <collision><geometry><cylinder radius="0.1" length="0.4"/></geometry></collision>
  <collision><origin xyz="0 0 0.2"/><geometry><sphere radius="0.1"/></geometry></collision></link>
<link name="c"><collision><geometry><mesh filename="m.stl" scale="1 2 3"/></geometry></collision></link>
<link name="d"/><link name="e"/><link name="f"/>
<joint name="p" type="revolute"><parent link="a"/><child link="b"/><axis xyz="0 1 1"/>
  <origin xyz="0 0 0.3" rpy="0.1 0.2 0.3"/><limit lower="-1" upper="2" effort="1" velocity="1"/>
  <safety_controller soft_lower_limit="-0.9" soft_upper_limit="1.9" k_velocity="1"/></joint>
<joint name="q" type="prismatic"><parent link="b"/><child link="c"/><axis xyz="0 0 1"/>
  <limit lower="0.1" upper="0.4" effort="1" velocity="1"/></joint>
<joint name="r" type="revolute"><parent link="b"/><child link="d"/>
  <limit lower="-1" upper="1" effort="1" velocity="1"/><mimic joint="p" multiplier="2" offset="0.1"/></joint>
<joint name="s" type="continuous"><parent link="c"/><child link="e"/><axis xyz="0 1 0"/></joint>
<joint name="t" type="fixed"><parent link="e"/><child link="f"/><origin xyz="0.5 0 0"/></joint>
</robot>)";

void collect(Element& element, std::vector<Element*>& all) {
  for (Element* each = element.FirstChildElement(); each != nullptr;
       each = each->NextSiblingElement()) {
    all.push_back(each);
    collect(*each, all);
  }
}

bool is_below(const tinyxml2::XMLNode& node, std::string_view tag) {
  const Element* parent = node.Parent()->ToElement();
  return parent != nullptr && (parent->Name() == tag || is_below(*parent, tag));
}

/// Makes one change. Returns whether it brings in a name that means nothing where it stands.
bool change(tinyxml2::XMLDocument& document, std::mt19937& random) {
  const auto pick = [&random](const auto& items) { return items[random() % items.size()]; };
  const auto word = [&pick](const std::vector<const char*>& words) { return pick(words); };
  std::vector<Element*> all;
  collect(*document.RootElement(), all);
  Element& element = *pick(all);
  const bool is_read = !is_below(element, "visual");
  std::vector<std::string> names;
  for (const auto* each = element.FirstAttribute(); each != nullptr; each = each->Next()) {
    names.emplace_back(each->Name());
  }
  const auto kind = random() % (names.empty() ? 5 : 10);
  const std::string name = names.empty() ? "" : pick(names);
  const std::string value = names.empty() ? "" : element.Attribute(name.c_str());
  const auto other_value = [&] {
    if (name == "type")
      return word({"fixed", "continuous", "revolute", "prismatic", "planar", "ball"});
    if (name == "link") return word({"a", "b", "c", "d", "f", "z"});
    if (name == "joint" || name == "name") return word({"p", "q", "r", "t", "z"});
    if (name == "filename") return word({"", "absent.stl", "./m.stl"});
    if (value.find(' ') == std::string::npos) return word({"0", "-3", "+.5", "3e0", "x", ""});
    return word({"0 0 0", " 1  .5 3e-1 ", "-1 1 1", "2", "1 2", "1,0,0"});
  };
  if (kind == 0) {
    element.Parent()->DeleteChild(&element);
  } else if (kind == 1) {
    Element* copy = element.Parent()->InsertEndChild(element.DeepClone(&document))->ToElement();
    if (!name.empty()) copy->SetAttribute(name.c_str(), other_value());
  } else if (kind == 2) {
    element.Parent()->InsertFirstChild(&element);
  } else if (kind == 3) {
    element.SetName((std::string(element.Name()) + "s").c_str());
    return is_read;
  } else if (kind == 4) {
    element.Parent()->InsertEndChild(
        document.NewElement(word({"xacro:paint", "xacro:arg", "note"})));
    return is_read;
  } else if (kind <= 6) {
    element.DeleteAttribute(name.c_str());
    if (kind == 6) element.SetAttribute((name + "s").c_str(), value.c_str());
    return is_read && kind == 6;
  } else {
    element.SetAttribute(name.c_str(), other_value());
  }
  return false;
}

urdf::ModelInterfaceSharedPtr model_of(const std::string& text) {
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler not_ours;  // urdfdom never frees links that form a loop.
#endif
  return urdf::parseURDF(text);
}

arm::Vector vector_of(const urdf::Vector3& from) { return {from.x, from.y, from.z}; }

arm::Pose pose_of(const urdf::Pose& from) {
  const urdf::Rotation& turn = from.rotation;
  return Eigen::Translation3d(vector_of(from.position)) *
         Eigen::Quaterniond(turn.w, turn.x, turn.y, turn.z);
}

/// A mesh is the cube of m.stl, whose sides are 1.
arm::Shape shape_of(const urdf::Collision& collision) {
  const arm::Pose pose = pose_of(collision.origin);
  const urdf::Geometry* geometry = collision.geometry.get();
  if (const auto* box = dynamic_cast<const urdf::Box*>(geometry))
    return arm::Shape::box(vector_of(box->dim), pose);
  if (const auto* ball = dynamic_cast<const urdf::Sphere*>(geometry))
    return arm::Shape::sphere(ball->radius, pose);
  if (const auto* can = dynamic_cast<const urdf::Cylinder*>(geometry))
    return arm::Shape::cylinder(can->length, can->radius, pose);
  const auto& mesh = dynamic_cast<const urdf::Mesh&>(*geometry);
  const double side = mesh.filename.empty() ? 0 : 1;
  return {arm::Shape::Kind::mesh, side * vector_of(mesh.scale).cwiseAbs() / 2, pose};
}

/// Whether urdfdom has passed over a shape of the file.
bool drops_shapes(const urdf::ModelInterface& model, tinyxml2::XMLDocument& document) {
  std::vector<Element*> all;
  collect(*document.RootElement(), all);
  const auto in_file = std::count_if(all.begin(), all.end(), [](const Element* each) {
    const std::string tag = each->Name();
    return is_below(*each, "collision") && (tag.starts_with("box") || tag.starts_with("sphere") ||
                                            tag.starts_with("cylinder") || tag.starts_with("mesh"));
  });
  std::size_t in_model = 0;
  for (const auto& [name, link] : model.links_) in_model += link->collision_array.size();
  return in_model < static_cast<std::size_t>(in_file);
}

/// Whether the model holds a shape that cannot be made, or a joint that has no place in a tree.
bool is_unusable(const urdf::ModelInterface& model) {
  for (const auto& [name, link] : model.links_) {
    for (const auto& collision : link->collision_array) {
      const auto* mesh = dynamic_cast<const urdf::Mesh*>(collision->geometry.get());
      if (shape_of(*collision).half.minCoeff() < 0) return true;
      if (mesh != nullptr && mesh->filename == "absent.stl") return true;
    }
    auto above = link;
    for (std::size_t depth = 0; above && depth < model.links_.size(); ++depth)
      above = above->getParent();
    if (above) return true;
  }
  return model.joints_.size() + 1 != model.links_.size();
}

void check_shapes(const arm::Link& ours, const urdf::Link& theirs) {
  std::size_t spheres = 0;
  std::size_t shapes = 0;
  for (const auto& collision : theirs.collision_array) {
    const arm::Shape shape = shape_of(*collision);
    if (shape.half.isZero(0)) continue;
    if (shape.kind == arm::Shape::Kind::sphere) {
      const arm::Sphere& ball = ours.spheres.at(spheres++);
      REQUIRE((ball.radius == shape.half.x() && ball.centre.isApprox(shape.pose.translation())));
    } else {
      const arm::Shape& own = ours.shapes.at(shapes++);
      REQUIRE((own.kind == shape.kind && own.half.isApprox(shape.half) &&
               own.pose.isApprox(shape.pose)));
    }
  }
  REQUIRE(spheres + shapes == ours.spheres.size() + ours.shapes.size());
}

void check_joint(const arm::Robot& robot, const arm::Link& link,
                 const urdf::ModelInterface& model) {
  using Type = arm::Joint::Type;
  const arm::Joint& ours = link.joint;
  const urdf::Joint& theirs = *model.getLink(link.name)->parent_joint;
  REQUIRE((ours.name == theirs.name && robot.links[link.parent].name == theirs.parent_link_name));
  REQUIRE(ours.origin.isApprox(pose_of(theirs.parent_to_joint_origin_transform)));
  // Without xyz, urdfdom leaves an axis at 0, and URDF's own default is x.
  const arm::Vector axis = vector_of(theirs.axis);
  if (theirs.type == urdf::Joint::FIXED || theirs.type == urdf::Joint::PLANAR ||
      (axis.isZero() && ours.axis.isZero())) {
    REQUIRE(ours.type == Type::fixed);
    REQUIRE(ours.refusal.empty() == (theirs.type == urdf::Joint::FIXED));
    return;
  }
  REQUIRE(ours.axis.isApprox(axis.isZero() ? arm::Vector::UnitX() : axis.normalized()));
  const bool follows = theirs.mimic && theirs.mimic->joint_name != ours.name &&
                       model.getJoint(theirs.mimic->joint_name);
  REQUIRE(ours.mimic.has_value() == follows);
  if (ours.mimic && !model.getJoint(theirs.mimic->joint_name)->mimic) {
    REQUIRE(robot.links[ours.mimic->leader].joint.name == theirs.mimic->joint_name);
    REQUIRE((ours.mimic->multiplier == theirs.mimic->multiplier &&
             ours.mimic->offset == theirs.mimic->offset));
  }
  REQUIRE(ours.type == (theirs.type == urdf::Joint::CONTINUOUS  ? Type::continuous
                        : theirs.type == urdf::Joint::PRISMATIC ? Type::prismatic
                                                                : Type::revolute));
  if (ours.type == Type::continuous) return;
  arm::Range range{theirs.limits->lower, theirs.limits->upper};
  if (range.lower > range.upper) {
    REQUIRE_THAT(ours.refusal, mentions("lower limit above"));
    return;
  }
  REQUIRE((ours.limits.lower == range.lower && ours.limits.upper == range.upper));
  if (theirs.safety) {
    const arm::Range soft{std::max(range.lower, theirs.safety->soft_lower_limit),
                          std::min(range.upper, theirs.safety->soft_upper_limit)};
    if (soft.lower < soft.upper) range = soft;
  }
  REQUIRE((ours.soft_limits.lower == range.lower && ours.soft_limits.upper == range.upper));
}

/// Checks the two readings against each other, and names the outcome.
std::string compare(const arm::Source& source, tinyxml2::XMLDocument& document, bool must_warn) {
  const auto model = model_of(source.text);
  arm::Warnings warnings;
  arm::Robot robot;
  try {
    robot = arm::read_urdf(source, warnings);
  } catch (const example::InputError& error) {
    if (!model) return "both refuse";
    CAPTURE(error.what());
    if (drops_shapes(*model, document)) return "we refuse what urdfdom drops";
    REQUIRE(is_unusable(*model));
    return "we refuse an unusable model";
  }
  if (must_warn) REQUIRE_FALSE(warnings.lines().empty());
  if (!model) return "only we read";
  REQUIRE(robot.links.size() == model->links_.size());
  const bool has_dropped = drops_shapes(*model, document);
  for (const arm::Link& link : robot.links) {
    CAPTURE(link.name);
    if (!has_dropped) check_shapes(link, *model->getLink(link.name));
    if (&link != robot.links.data()) check_joint(robot, link, *model);
  }
  if (has_dropped) return "we keep what urdfdom drops";
  return warnings.lines().empty() ? "the same" : "the same, with a warning";
}

}  // namespace

TEST_CASE("what urdfdom reads is read with the same meaning, unless a shape or a joint is lost") {
  console_bridge::noOutputHandler();
  const testing::ScratchFolder folder;
  folder.write("m.stl", testing::binary_stl(testing::box_triangles({1, 1, 1})));
  const std::string file = folder.write("robot.urdf", original);
  std::mt19937 random(1);
  std::map<std::string, int> outcomes;
  for (int trial = 0; trial < 2000; ++trial) {
    tinyxml2::XMLDocument document;
    document.Parse(original);
    bool must_warn = change(document, random);
    if (trial % 4 == 0) {
      change(document, random);
      must_warn = false;  // The second change may hide the first.
    }
    tinyxml2::XMLPrinter printer;
    document.Print(&printer);
    const std::string before = trial % 5 == 0 ? "<!-- A licence -->\n<?xml version='1.0'?>\n" : "";
    const std::string after = trial % 7 == 0 ? "<gazebo/>\nthe end" : "";
    const arm::Source source{file, (before + printer.CStr()).append(after)};
    CAPTURE(trial, source.text);
    ++outcomes[compare(source, document, must_warn && after.empty())];
  }
  console_bridge::restorePreviousOutputHandler();
  CHECK(outcomes["the same"] > 300);
  CHECK(outcomes["the same, with a warning"] > 300);
  CHECK(outcomes["both refuse"] > 300);
  CHECK(outcomes["only we read"] > 10);
  CHECK(outcomes["we keep what urdfdom drops"] > 30);
  CHECK(outcomes["we refuse what urdfdom drops"] > 100);
  CHECK(outcomes["we refuse an unusable model"] > 20);
}

}  // namespace against_urdfdom
