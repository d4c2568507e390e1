#include <octomap/OcTree.h>

#include "tests/arm/gantry.hpp"
#include "tests/support/resaved.hpp"

namespace {

using testing::gantry;
using testing::hits;
using testing::objects;

/// A square of 20 cm across x.
constexpr const char* square_mesh =
    "meshes: [{vertices: [{y: -0.1, z: -0.1}, {y: 0.1, z: -0.1}, [0, 0.1, 0.1], [0, -0.1, 0.1]],"
    " triangles: [{vertex_indices: [0, 1, 2]}, [0, 2, 3]]}]";

std::string octomap_scene(const std::string& bytes, bool binary) {
  std::string data;
  for (const char byte : bytes) data += std::to_string(static_cast<signed char>(byte)) + ", ";
  return "world:\n  octomap:\n    header: {frame_id: base}\n    origin: {position: [0, 0, 0.5]}\n"
         "    octomap: {id: OcTree, resolution: 0.1, binary: " +
         std::string(binary ? "true" : "false") + ", data: [" + data + "]}\n";
}

constexpr const char* exported_scene =
    "(noname)+\n* long wall\n0.3 0 0\n0 0 0 1\n2\n"
    "box\n0.05 0.4 0.4\n0 0 0\n0 0 0 1\n0 0 0 0\n"
    "cylinder\n0.05 0.6\n0 0.7 0\n0 0 0 1\n0 0 0 0\n"
    "1\ntop\n0 0 0.3\n0 0 0 1\n"
    "* rest\n0 0 0\n0 0 0 1\n4\n"
    "sphere\n0.1\n-0.5 0 0\n0 0 0 1\n0 0 0 0\n"
    "cone\n0.1 0.6\n-0.5 0.7 0\n0 0 0 1\n0 0 0 0\n"
    "plane\n0 0 1 0.8\n0 0 0\n0 0 0 1\n0 0 0 0\n"
    "mesh\n3 1\n0 0 0\n0 0.2 0\n0 0 0.2\n0 1 2\n0.8 0 0\n0 0 0 1\n0 0 0 0\n"
    "0\n.\n";

}  // namespace

TEST_CASE("a scene's meshes, planes and cones stand where its message says") {
  const arm::Sources sources = gantry(
      objects("{id: sheet, " + std::string(square_mesh) +
              ", mesh_poses: [{position: [0.3, 0, 0]}]},"
              "{id: floor, planes: [{coef: [0, 0, 2, 1]}], plane_poses: [{position: [0, 0, 0.1]}]},"
              "{id: cone, primitives: [{type: 4, dimensions: [0.4, 0.1]}], pose: {position: [0, "
              "0.5, 0]}}"));
  CHECK(hits(sources, 0.271));
  CHECK_FALSE(hits(sources, 0.269));
  CHECK_FALSE(hits(sources, 0.3, 0.131));
  CHECK(hits(sources, 0, 0, -0.371));
  CHECK_FALSE(hits(sources, 0, 0, -0.369));
  CHECK_FALSE(hits(sources, 0, 0, -0.431));
  CHECK(hits(sources, 0.12, 0.5, -0.2));
  CHECK_FALSE(hits(sources, 0.04, 0.5, 0.2));
  CHECK(hits(sources, 0, 0.5, 0.229));
  const arm::Problem problem = testing::problem_of(sources);
  testing::check_path(problem, testing::plan_repeatably(problem).path);
}

TEST_CASE("a carried mesh or plane collides") {
  const std::string shape =
      GENERATE(as<std::string>(), square_mesh, "planes: [{coef: [1, 0, 0, 0]}]");
  const arm::Sources sources =
      gantry(objects("{id: crate, " + testing::cube_at("0.5, 0, 0") + "}") +
             "robot_state: {attached_collision_objects: [{link_name: tool, object: {id: sheet, "
             "pose: {position: [0.2, 0, 0]}, " +
             shape + "}}]}");
  CHECK(hits(sources, 0.251));
  CHECK_FALSE(hits(sources, 0.249));
}

TEST_CASE("an octomap's occupied voxels collide, whether it is binary or full") {
  octomap::OcTree tree(0.1);
  tree.updateNode(0.35, 0.05, -0.45, true);
  tree.updateNode(-0.35, 0.05, -0.45, false);
  // Eight that liboctomap merges into one.
  for (int corner = 0; corner < 8; ++corner) {
    tree.updateNode(0.05 + 0.1 * (corner & 1), 0.45 + 0.05 * (corner & 2),
                    0.05 + 0.025 * (corner & 4), true);
  }
  const bool binary = GENERATE(true, false);
  std::ostringstream stream;
  binary ? tree.writeBinaryData(stream) : tree.writeData(stream);
  const std::string bytes = stream.str();
  arm::Sources sources = gantry(octomap_scene(bytes, binary));
  CHECK(hits(sources, 0.271, 0.05, 0.05));
  CHECK_FALSE(hits(sources, 0.269, 0.05, 0.05));
  CHECK_FALSE(hits(sources, -0.35, 0.05, 0.05));
  CHECK(hits(sources, 0.229, 0.59, 0.69));
  CHECK_FALSE(hits(sources, 0.231, 0.59, 0.69));
  sources.scene->text +=
      "allowed_collision_matrix: {default_entry_names: [<octomap>], default_entry_values: [true]}";
  CHECK_FALSE(hits(sources, 0.35, 0.05, 0.05));

  for (const auto& [damaged, cause] : {std::pair{bytes.substr(0, bytes.size() - 1), "is cut short"},
                                       {bytes + bytes, "goes on after"},
                                       {std::string(500, '\3'), "is deeper than 16"}}) {
    CHECK_THAT(testing::refusal_of(gantry(octomap_scene(damaged, binary))),
               mentions(std::string("scene.yaml:5: the octomap's data ") + cause));
  }
  CHECK(testing::problem_of(gantry(octomap_scene({0, 0}, true))).scene.objects.empty());
}

TEST_CASE("RViz's export is read with every shape and its subframes, however it was saved") {
  auto variants = testing::resaved(exported_scene);
  variants.emplace_back("plain", exported_scene);
  for (const auto& [name, bytes] : variants) {
    CAPTURE(name);
    const arm::Sources sources = gantry(example::decode_text(bytes, "a.scene"));
    CHECK(hits(sources, 0.246));
    CHECK_FALSE(hits(sources, 0.244));
  }
  arm::Sources sources = gantry(exported_scene);
  CHECK(hits(sources, 0.3, 0.7, 0.32));
  CHECK_FALSE(hits(sources, 0.3, 0.781, 0));
  CHECK(hits(sources, -0.371));
  CHECK(hits(sources, -0.5, 0.7, 0.32));
  CHECK(hits(sources, 0, 0, -0.8));
  CHECK(hits(sources, 0.8, 0.1, 0.05));
  CHECK_FALSE(hits(sources, 0.8, 0.15, 0.15));
  testing::edit(sources.request, "joint_constraints: [{joint_name: x, position: 0.6}]",
                "position_constraints: [{link_name: tool, header: {frame_id: long wall/top}, "
                "constraint_region: {" +
                    testing::cube_at("0, 0, 0") + "}}]");
  CHECK(testing::problem_of(sources).goals[0].positions[0].region[0].pose.translation() ==
        arm::Vector(0.3, 0, 0.3));
}

TEST_CASE("an older export has neither objects' poses nor subframes") {
  const arm::Sources sources =
      gantry("old\n* ball\n1\nsphere\n0.1\n0.4 0 0\n0 0 0 1\n0 0 0 0\n.\n");
  CHECK(hits(sources, 0.271));
  CHECK_FALSE(hits(sources, 0.269));
  CHECK(testing::problem_of(gantry("empty\n.\n")).scene.objects.empty());
}

TEST_CASE("a damaged export is refused with its line and the cause") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"0.05 0.4 0.4", "0,05 0.4 0.4",
        "scene.yaml:7: a box's size is '0,05', with a decimal comma"},
       {"0.05 0.4 0.4", "0.05 0.4", "scene.yaml:7: a box's size has 2 numbers and needs 3"},
       {"cylinder", "torus", "scene.yaml:11: object 'long wall' has a 'torus'"},
       {"* rest", "* long wall", "scene.yaml:20: object 'long wall' is given twice"},
       {"0 1 2", "0 1 3", "names a vertex that is not among its 3"},
       {"3 1\n", "3 2000000\n", "more than the limit of 1000000 triangles"},
       {"0 0 1 0.8", "0 0 0 0.8", "has a plane without a normal"},
       {"\n.\n", "\n", "the file is cut short"},
       {"\n.\n", "\n.\n* more\n", "there is more after the last line"}}));
  arm::Sources sources = gantry(exported_scene);
  testing::edit(*sources.scene, from, to);
  CHECK_THAT(testing::refusal_of(sources), mentions(message));
}
