/// @file
/// What real robots' files hold, and where MoveIt reads them in its own way.

#include "arm/input/mesh_file.hpp"
#include "tests/arm/gantry.hpp"
#include "tests/arm/made_shapes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/resaved.hpp"

namespace {

std::string all_warnings(const arm::Sources& sources) {
  std::string all;
  for (const std::string& line : testing::warnings_of(sources)) all += line;
  return all;
}

/// "AREA in N triangles", then any warnings; or else the refusal.
std::string reading_of(const std::string& name, const std::string& text) {
  const testing::ScratchFolder folder;
  arm::Warnings warnings;
  try {
    double area = 0;
    const auto triangles = arm::read_mesh(folder.write(name, text), warnings);
    for (const auto& [a, b, c] : triangles) area += (b - a).cross(c - a).norm() / 2;
    std::string reading = std::to_string(area) + " in " + std::to_string(triangles.size());
    for (const std::string& line : warnings.lines()) reading += line;
    return reading;
  } catch (const example::InputError& error) {
    return error.what();
  }
}

/// The gantry with a second branch: a table that `spin` turns about z at y = 0.5.
arm::Sources with_table(const std::string& type, const std::string& more = "") {
  arm::Sources sources = testing::gantry();
  testing::edit(sources.urdf, "</robot>",
                "<link name='table'><collision><geometry><sphere "
                "radius='0.05'/></geometry></collision></link>"
                "<joint name='spin' type='" +
                    type +
                    "'><parent link='base'/><child link='table'/>"
                    "<origin xyz='0 0.5 0'/><axis xyz='0 0 1'/></joint>" +
                    more + "</robot>");
  return sources;
}

arm::Sources holding(const std::string& scene, const std::string& object) {
  arm::Sources sources = testing::gantry(scene);
  testing::edit(
      sources.request, "start_state:\n",
      "start_state:\n  attached_collision_objects: [{link_name: tool, object: {id: box, " + object +
          "}}]\n");
  return sources;
}

}  // namespace

TEST_CASE("every facet of a text STL is read, or the file is refused by its line") {
  const std::string facet =
      "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 .5 "
      "0\nendloop\nendfacet\n";
  const std::string solid = "solid a vertex\n" + facet + "endsolid a";
  for (const char* joint : {"", "\n\xEF\xBB\xBF", "\n# vertex list 2\n", "\nthe next part\n"}) {
    CHECK(reading_of("a.stl", std::string(solid).append(joint).append(solid)) == "0.500000 in 2");
  }
  for (const char* normal : {"-nan(ind) -nan(ind) -nan(ind)", "-1.#IND00 1.#QNAN 0", ""}) {
    CHECK(reading_of("a.stl", testing::replaced(solid, "0 0 1", normal)) == "0.250000 in 1");
  }
  CHECK(reading_of("a.stl", "solid a " + testing::replaced(facet, "\n", " ") + "endsolid") ==
        "0.250000 in 1");
  CHECK(reading_of("a.stl", testing::replaced(solid, ".5", "0,5")) == "0.250000 in 1");
  CHECK_THAT(reading_of("a.stl", testing::replaced(solid, ".5", "nan")),
             mentions("a.stl:6: a vertex has 'nan'"));
  CHECK_THAT(reading_of("a.stl", testing::replaced(solid, "vertex 1", "vertx 1")),
             mentions("a.stl:8: a facet has 2 vertices"));
  CHECK_THAT(reading_of("a.stl", testing::replaced(solid, "endloop", "vertex 1 1 1")),
             mentions("a.stl:8: a facet has 4 vertices"));
}

TEST_CASE("every vertex and face of an OBJ is read, or the file is refused by its line") {
  const auto with = [](const std::string& rest) {
    return reading_of("a.obj", "v 0 0 0\nv 1 0 0\n" + rest);
  };
  for (const char* rest : {"v 0 .5 0\nf -3 -2 -1", "v 0 +5E-1 0 # top\nf 1 2 3 # side 2\n",
                           "v 0 0.5 0 1 1 1 1\nf 1/1 2/1/1 3//1",
                           "\xEF\xBB\xBFv 0 1 0 2\n  f 1 \\\n2 3", "f 1 2 3\n# C:\\\nv 0 0,5 0"}) {
    CAPTURE(rest);
    CHECK(with(rest) == "0.250000 in 1");
  }
  CHECK(with("v 1 0.5 0\nv 0.5 0.5 0\nv 0.5 1 0\nv 0 1 0\nf 3 4 5 6 1 2") == "0.750000 in 4");
  CHECK_THAT(with("v 0 1 0\nf 1 2 3\nf 1 2"), mentions("a.obj:5: ignoring a face"));
  CHECK_THAT(with("v 0 1\nf 1 2 3"), mentions("a.obj:3: a vertex has 2 numbers"));
  CHECK_THAT(with("v0 1 0\nf 1 2 3"), mentions("a.obj:3: 'v0' is not a statement"));
  CHECK_THAT(with("v 0 1 0\nf 1 2 3v 0 0 0"), mentions("a.obj:4: a face names the vertex '3v'"));
}

TEST_CASE("a mesh's triangles are counted before any is read") {
  std::string face = "f";
  while (face.size() < 2'000'010) face += " x";
  CHECK_THAT(reading_of("a.obj", face), mentions("limit of 1000000 triangles"));
}

TEST_CASE("COLLADA's units bring a warning, and its holes a refusal") {
  const std::string dae = testing::collada(testing::box_triangles({100, 100, 100}));
  CHECK_THAT(reading_of("a.dae", dae), mentions("MoveIt drops the unit"));
  CHECK_THAT(reading_of("a.dae",
                        testing::replaced(dae, "<mesh>", "<asset><unit meter='2'/></asset><mesh>")),
             mentions("ignoring the unit of a part of the file, '2' m"));
  CHECK_THAT(reading_of("a.dae", testing::replaced(dae, "</mesh>",
                                                   "<polygons count='1'><ph/></polygons></mesh>")),
             mentions("polygons with holes"));
}

TEST_CASE("a capsule has round ends, and a simulator's note may stand beside a shape") {
  const arm::Sources sources =
      testing::gantry(testing::objects("{id: cube, " + testing::cube_at("0.3, 0, 0") + "}"),
                      "<capsule radius='0.05' length='0.2'/><drake:declare_convex/>");
  CHECK(testing::warnings_of(sources).empty());
  CHECK(testing::hits(sources, 0.201));
  CHECK(testing::hits(sources, 0.3, 0, 0.199));
  CHECK_FALSE(testing::hits(sources, 0.3, 0, -0.201));
  CHECK_FALSE(testing::hits(sources, 0.21, 0, 0.19));
}

TEST_CASE("a floating joint outside the group stays where the state puts it") {
  arm::Sources sources = with_table("floating");
  CHECK(testing::hits(sources, 0, 0.5));
  testing::edit(sources.request, "start_state:\n",
                "start_state:\n  multi_dof_joint_state: {joint_names: [spin], transforms: "
                "[{translation: [0, 0, 0.3]}]}\n");
  CHECK_FALSE(testing::hits(sources, 0, 0.5));
  CHECK(testing::hits(sources, 0, 0.5, 0.3));
}

TEST_CASE("a gear may follow a continuous joint that is outside the group") {
  CHECK(testing::refusal_of(with_table("continuous",
                                       "<link name='gear'/><joint name='gear' "
                                       "type='continuous'><parent link='base'/><child link='gear'/>"
                                       "<mimic joint='spin' multiplier='0.5'/></joint>"))
            .empty());
}

TEST_CASE("a chain may cross branches, and a goal in a moving frame holds at the end") {
  arm::Sources sources = with_table("continuous");
  testing::edit(*sources.srdf, "base_link='base'", "base_link='table'");
  sources.request.text =
      "start_state: {joint_state: {name: [spin, x, y, z, rx, ry, rz], position: [0, 0, 0, 0, 0, 0, "
      "0]}}\n"
      "goal_constraints:\n- joint_constraints: [{joint_name: rz, position: 1}]\n"
      "  orientation_constraints: [{link_name: tool, header: {frame_id: table}, orientation: [0, "
      "0, 0, 1]}]\n"
      "  position_constraints: [{link_name: tool, header: {frame_id: table}, constraint_region:\n"
      "    {primitives: [{type: sphere, dimensions: [0.001]}], primitive_poses: [{position: [0.3, "
      "0, 0]}]}}]\n";
  const arm::Problem problem = testing::problem_of(sources);
  REQUIRE(problem.arm.size() == 7);
  const arm::Joints end = testing::plan_repeatably(problem).path.at(1);
  CHECK(end[0] == Approx(1).margin(0.001));
  CHECK(end[1] == Approx(0.3 * std::cos(1)).margin(0.002));
  CHECK(end[2] == Approx(0.5 + 0.3 * std::sin(1)).margin(0.002));
}

TEST_CASE("an attached object leaves the world's object of the same id where it is") {
  const arm::Sources sources =
      holding(testing::objects("{id: box, " + testing::cube_at("0.3, 0, 0") + "}"),
              testing::cube_at("0, 0, 0.3"));
  CHECK(testing::hits(sources, 0.3));
  CHECK(testing::hits(sources, 0.3, 0, -0.3));
  CHECK_THAT(all_warnings(sources), mentions("'box' is attached and also stays in the world"));
}

TEST_CASE("a reading that differs from MoveIt's brings a warning only where it matters") {
  arm::Sources held = holding("", testing::cube_at("0, 0, 0.3"));
  CHECK(all_warnings(held).empty());
  testing::edit(held.request, "position: [0, 0, 0, 0", "position: [0.1, 0, 0, 0");
  CHECK_THAT(all_warnings(held), mentions("MoveIt reads it as the planning frame"));

  const auto plane = [](const std::string& d) {
    return all_warnings(
        testing::gantry(testing::objects("{id: floor, planes: [{coef: [0, 0, 1, " + d + "]}]}")));
  };
  CHECK(plane("0").empty());
  CHECK_THAT(plane("0.5"), mentions("MoveIt's checker takes d with the other sign"));

  arm::Sources limited = testing::gantry();
  limited.joint_limits = {"limits.yaml",
                          "joint_limits: {x: {has_position_limits: false, max_position: 0.1}}"};
  CHECK_THAT(all_warnings(limited), mentions("MoveIt would apply them"));
}

TEST_CASE("a joint or a limit that has lost its indentation is refused by its line") {
  arm::Sources sources = testing::gantry();
  const auto with = [&sources](const std::string& rest) {
    sources.joint_limits = {"limits.yaml", "joint_limits:\n  x:\n    max_velocity: 1\n" + rest};
    return sources;
  };
  CHECK_THAT(testing::refusal_of(with("y:\n  max_position: 1")),
             mentions("limits.yaml:4: 'y' stands outside"));
  CHECK_THAT(testing::refusal_of(with("  max_position: 1")),
             mentions("limits.yaml:4: 'max_position' stands outside"));
  CHECK_THAT(all_warnings(with("y:\n  max_velocity: 1")),
             mentions("limits.yaml:4: ignoring joint 'y'"));
  CHECK(all_warnings(with("cartesian_limits:\n  max_trans_vel: 1")).empty());
}
