#include <bit>
#include <cstdlib>

#include "arm/input/mesh_file.hpp"
#include "arm/input/polygon.hpp"
#include "tests/arm/gantry.hpp"
#include "tests/arm/made_shapes.hpp"
#include "tests/support/files.hpp"
#include "tests/support/resaved.hpp"

namespace {

/// It reaches from 0.05 to 0.15 in x, and 0.1 and 0.15 either way in y and z.
std::vector<arm::Triangle> brick() { return testing::box_triangles({0.1, 0.2, 0.3}, {0.1, 0, 0}); }

/// The gantry with a mesh for a tool, as if its URDF were src/robot/urdf/robot.urdf in `folder`.
arm::Sources with_mesh(const testing::ScratchFolder& folder, const std::string& address,
                       const std::string& scale = "1 1 1") {
  arm::Sources sources =
      testing::gantry("", "<mesh filename='" + address + "' scale='" + scale + "'/>");
  sources.urdf.file = folder.write("src/robot/urdf/robot.urdf", sources.urdf.text);
  return sources;
}

bool tool_spans(const arm::Sources& sources, const arm::Vector& lowest = {0.05, -0.1, -0.15},
                const arm::Vector& highest = {0.15, 0.1, 0.15}) {
  const Eigen::AlignedBox3d bounds = testing::problem_of(sources).arm.robot().links.back().bounds();
  return bounds.min().isApprox(lowest, 1e-6) && bounds.max().isApprox(highest, 1e-6);
}

/// With a colour that stands between the coordinates.
std::string brick_ply(const std::string& format) {
  std::string ply =
      "ply\nformat " + format +
      " 1.0\nelement vertex 36\nproperty float x\nproperty uchar red\nproperty float32 y\nproperty "
      "double z\nelement face 12\nproperty list uint8 int vertex_indices\nend_header\n";
  const auto add = [&](auto value) {
    auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
    if ((format == "binary_big_endian") != (std::endian::native == std::endian::big))
      std::reverse(bytes.begin(), bytes.end());
    ply +=
        format == "ascii" ? std::to_string(value) + " " : std::string(bytes.begin(), bytes.end());
  };
  const auto add_row = [&add](auto... values) { (add(values), ...); };
  for (const arm::Triangle& triangle : brick()) {
    for (const arm::Vector& at : triangle)
      add_row(static_cast<float>(at.x()), std::uint8_t{200}, static_cast<float>(at.y()), at.z());
  }
  for (int first = 0; first < 36; first += 3) add_row(std::uint8_t{3}, first, first + 1, first + 2);
  return ply;
}

}  // namespace

TEST_CASE("a link may mix boxes, cylinders, spheres and meshes") {
  const testing::ScratchFolder folder;
  arm::Sources sources = with_mesh(folder, folder.write("a.stl", testing::binary_stl(brick())));
  testing::edit(
      sources.urdf, "</link>",
      "<collision><origin xyz='0 -0.5 0'/><geometry><box size='0.1 0.2 "
      "0.3'/></geometry></collision>"
      "<collision><origin xyz='0 0.5 0' rpy='0 1.5707963 0'/><geometry><cylinder radius='0.1' "
      "length='0.8'/></geometry></collision>"
      "<collision><origin xyz='0 0 1'/><geometry><sphere radius='0.2'/></geometry></collision>"
      "<collision><origin xyz='9 9 9'/><geometry><sphere radius='0'/></geometry></collision>"
      "<visual><geometry><mesh "
      "filename='package://absent/never_opened.dae'/></geometry></visual></link>");
  CHECK(tool_spans(sources, {-0.4, -0.6, -0.15}, {0.4, 0.6, 1.2}));
  CHECK(testing::warnings_of(sources).empty());
}

TEST_CASE("STL, OBJ, COLLADA and PLY give the same mesh, however they were saved") {
  const testing::ScratchFolder folder;
  const auto check = [&](const std::string& name, const std::string& bytes) {
    CAPTURE(name);
    CHECK(tool_spans(with_mesh(folder, folder.write(name, bytes))));
    arm::Warnings warnings;
    CHECK(arm::read_mesh(folder.path(name), warnings).size() == 12);
  };
  check("binary.STL", testing::binary_stl(brick()));
  check("padded.stl", testing::binary_stl(brick()) + "\r\n");
  check("zeros.stl", testing::binary_stl(brick()) + std::string(100, '\0'));
  check("uncounted.stl", testing::binary_stl(brick()).replace(80, 4, 4, '\0'));
  for (const char* format : {"ascii", "binary_little_endian", "binary_big_endian"}) {
    check(std::string(format) + ".ply", brick_ply(format));
  }
  check("windows.ply", testing::replaced(brick_ply("ascii"), "\n", "\r\n"));
  const std::string dae = testing::collada(testing::box_triangles({100, 200, 300}));
  for (const char* unit : {" 0.001", "0,001 ", "+.1E-2"})
    check("unit.dae", testing::replaced(dae, "0.001", unit));
  check("empty-part.dae",
        testing::replaced(testing::replaced(dae, "</node>", "<instance_geometry url='#e'/></node>"),
                          "</library_geometries>", "<geometry id='e'/></library_geometries>"));
  // The scene that is not shown may name anything.
  check("instanced.dae",
        testing::replaced(
            testing::replaced(dae, "<instance_geometry url='#g'/>", "<instance_node url='#l'/>"),
            "<library_visual_scenes>",
            "<library_nodes><node id='l'><instance_geometry "
            "url='#g'/></node></library_nodes><library_visual_scenes><visual_scene "
            "id='u'><node><instance_geometry url='#h'/></node></visual_scene>"));
  for (const auto& [extension, text] : {std::pair{".stl", testing::text_stl(brick())},
                                        {".obj", testing::obj(brick())},
                                        {".DAE", dae}}) {
    check(std::string("plain") + extension, text);
    for (const auto& [name, bytes] : testing::resaved(text)) check(name + extension, bytes);
  }
}

TEST_CASE("a PLY file's vertices keep every digit and their sign, even after the faces") {
  const testing::ScratchFolder folder;
  const auto read = [&](const std::string& format, const std::string& type,
                        const std::string& body) {
    const std::string header =
        "ply\nformat " + format +
        " 1.0\nelement face 1\nproperty list uchar uchar vertex_index\n"
        "element vertex 3\nproperty T x\nproperty T y\nproperty T z\nend_header\n";
    arm::Warnings warnings;
    return arm::read_mesh(folder.write("a.ply", testing::replaced(header, "T", type) + body),
                          warnings)
        .at(0)[0];
  };
  CHECK(read("ascii", "double", "3 0 1 2\n1000.123456789012 0.1 -2\n0 1 0\n0 0 1\n") ==
        arm::Vector(1000.123456789012, 0.1, -2));
  const std::string body = std::string{3, 0, 1, 2, '\xFF', '\xFE', 0, 1} + std::string(14, '\0');
  CHECK(read("binary_big_endian", "short", body) == arm::Vector(-2, 1, 0));
  CHECK(read("binary_big_endian", "ushort", body) == arm::Vector(65534, 1, 0));
}

TEST_CASE("a face with dents is cut into triangles that cover it and no more") {
  // A comb with a corner in the middle of its back, and a frame that is slit to its hole.
  using Outline = std::vector<std::array<double, 2>>;
  const auto [outline, area] = GENERATE(table<Outline, double>(
      {{Outline{{0, 0},
                {2, 0},
                {5, 0},
                {5, 3},
                {4, 3},
                {4, 1},
                {3, 1},
                {3, 3},
                {2, 3},
                {2, 1},
                {1, 1},
                {1, 3},
                {0, 3}},
        11},
       {Outline{{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}},
        8}}));
  std::vector<arm::Vector> corners;
  const int axis = GENERATE(0, 1, 2);
  for (const auto& [x, y] : outline) {
    corners.emplace_back(x * arm::Vector::Unit(axis) + y * arm::Vector::Unit((axis + 1) % 3));
  }
  if (GENERATE(false, true)) std::reverse(corners.begin(), corners.end());
  for (std::size_t first = 0; first < corners.size(); ++first) {
    std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    std::vector<arm::Triangle> triangles;
    arm::cut_polygon(corners, triangles);
    double sum = 0;
    for (const auto& [a, b, c] : triangles) sum += (b - a).cross(c - a).norm() / 2;
    CHECK(sum == area);
  }
}

TEST_CASE("a mesh's scale applies along each axis, and may mirror it") {
  const testing::ScratchFolder folder;
  const std::string file = folder.write("a.obj", testing::obj(brick()));
  CHECK(tool_spans(with_mesh(folder, file, "-2 1 0.5"), {-0.3, -0.1, -0.075}, {-0.1, 0.1, 0.075}));
  CHECK(tool_spans(with_mesh(folder, file, "2"), {0.1, -0.2, -0.3}, {0.3, 0.2, 0.3}));
  CHECK_THAT(testing::refusal_of(with_mesh(folder, file, "1 0 1")), mentions("its scale has a 0"));
}

TEST_CASE("an STL file that says it has no triangles is left out, with a warning") {
  const testing::ScratchFolder folder;
  for (const std::string& bytes :
       {testing::binary_stl({}), testing::binary_stl({}).substr(0, 80), testing::text_stl({})}) {
    CHECK_THAT(testing::warnings_of(with_mesh(folder, folder.write("a.stl", bytes))).at(0),
               mentions("link 'tool', which has no triangles"));
  }
}

TEST_CASE("a mesh is found by a path, or in a package at or above the URDF") {
  const testing::ScratchFolder folder;
  folder.write("src/robot/meshes/my part.stl", testing::text_stl(brick()));
  folder.write("src/robot/package.xml", "<package><name> acme_description </name></package>");
  folder.write("src/robot/urdf/near.stl", testing::text_stl(brick()));
  folder.write("src/other/part.stl", testing::text_stl(brick()));
  folder.write("src/other/package.xml", "<package><name>acme_gripper</name></package>");
  for (const std::string& address : std::vector<std::string>{
           "../meshes/my part.stl", "file://" + folder.path("src/robot/meshes/my%20part.stl"),
           "package://robot/meshes/my part.stl", "package://acme_description/meshes/my part.stl",
           "package://meshes/my part.stl", "package://acme_gripper//part.stl",
           "package:///acme_gripper/part.stl", "package:///near.stl", "package://near.stl"}) {
    CAPTURE(address);
    CHECK(tool_spans(with_mesh(folder, address)));
  }
}

TEST_CASE(
    "--package-path outranks AMENT_PREFIX_PATH, that ROS_PACKAGE_PATH, and that the URDF's "
    "folders") {
  const testing::ScratchFolder folder;
  arm::Sources sources = with_mesh(folder, "package://acme/a.obj");
  const auto is_found_in = [&](const std::string& package) {
    const std::string file = folder.write(package + "/a.obj", testing::obj(brick()));
    return testing::problem_of(sources).arm.robot().mesh_files.at(0) == file;
  };
  CHECK(is_found_in("src/acme"));
  setenv("ROS_PACKAGE_PATH", ("/absent::" + folder.path("ros")).c_str(), 1);
  folder.write("ros/vendor/arms/renamed/package.xml", "<package><name>acme</name></package>");
  CHECK(is_found_in("ros/vendor/arms/renamed"));
  setenv("AMENT_PREFIX_PATH", folder.path("install").c_str(), 1);
  CHECK(is_found_in("install/share/acme"));
  sources.package_paths = {folder.path("mine/acme/")};
  CHECK(is_found_in("mine/acme"));
  unsetenv("ROS_PACKAGE_PATH");
  unsetenv("AMENT_PREFIX_PATH");
}

TEST_CASE("a missing mesh is refused with the link, the name and where it was looked for") {
  const testing::ScratchFolder folder;
  const std::string address =
      "package://a_vendor_with_a_long_name_description/meshes/collision/tool.stl";
  arm::Sources sources = with_mesh(folder, address);
  sources.package_paths = {folder.path("mine")};
  const std::string refusal = testing::refusal_of(sources);
  CHECK_THAT(refusal, mentions("robot.urdf:2: link 'tool' needs the mesh '" + address + "'"));
  CHECK_THAT(refusal, mentions("--package-path (" + folder.path("mine") + "), AMENT_PREFIX_PATH"));
  CHECK_THAT(refusal, mentions("at and above " + folder.path("src/robot/urdf")));
  CHECK_THAT(testing::refusal_of(with_mesh(folder, "package://robot/b.stl")),
             mentions("there is no file " + folder.path("src/robot/b.stl")));
  CHECK_THAT(testing::refusal_of(with_mesh(folder, "model://robot/b.stl")),
             mentions("only package://, file:// and paths"));
  CHECK_THAT(testing::refusal_of(with_mesh(folder, "$(find robot)/b.stl")),
             mentions("expand it with --urdf <(xacro "));
}

TEST_CASE("a broken mesh is refused with the link, the file and the cause") {
  const std::string text = testing::text_stl(brick());
  const std::string dae = testing::collada(brick());
  const std::string ply = brick_ply("ascii");
  const auto [name, bytes, cause] = GENERATE_COPY(table<std::string, std::string, std::string>(
      {{"a.stl", "", "it is empty"},
       {"a.stl", testing::binary_stl(brick()).substr(0, 300), "it is cut short"},
       {"a.stl", testing::binary_stl(brick()) + std::string(50, 'x'),
        "it declares 12 triangles and has room for 13"},
       {"a.stl", text.substr(0, text.size() / 2), "it is cut short"},
       {"a.stl", "version https://git-lfs.github.com/spec/v1\n", "it is a Git LFS pointer"},
       {"a.stl", testing::binary_stl(testing::box_triangles({1, 1, std::nan("")})),
        "a vertex is not finite"},
       {"a.stl", testing::binary_stl(testing::box_triangles({1, 1, 1e6})),
        "a vertex is beyond the limit"},
       {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 7\n", "a face names the vertex '7'"},
       {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nl 1 2\n", "it has no triangles"},
       {"a.dae", dae.substr(0, dae.size() / 2), "not valid XML, or cut short"},
       {"a.dae", testing::replaced(dae, "</node>", "<instance_node url='#n'/></node>"),
        "its nodes contain themselves"},
       {"a.dae", testing::replaced(dae, "count='108'", "count=''"),
        "the counts of a <source> do not fit"},
       {"a.dae", testing::replaced(dae, "p>", "q>"), "the counts of a <triangles> do not fit"},
       {"a.dae", testing::replaced(dae, "url='#g'", "url='#h'"), "'#h' is no mesh"},
       {"a.dae", testing::replaced(dae, "</node>", "<instance_node url='b.dae#n'/></node>"),
        "'b.dae#n' is no mesh"},
       {"a.dae", testing::replaced(dae, "</node>", "<instance_controller url='#c'/></node>"),
        "'#c' is no mesh"},
       {"a.dae", testing::replaced(dae, "0.001", "mm"), "the unit is not a number"},
       {"a.ply", ply.substr(0, 40), "it is cut short"},
       {"a.ply", ply.substr(0, ply.size() - 4), "it is cut short"},
       {"a.ply", ply + "3 0 1 2\n", "it holds more than its header declares"},
       {"a.ply", testing::replaced(ply, "3 0 1 2", "3 0 1 -1"), "a face names the vertex -1,"},
       {"a.ply", testing::replaced(ply, "3 0 1 2", "3 0 1 36"), "a face names the vertex 36,"},
       {"a.ply", testing::replaced(ply, "3 0 1 2", "x 0 1 2"), "the length of a list"},
       {"a.ply", testing::replaced(ply, "float x", "float u"), "a vertex is not finite"},
       {"a.step", text, "only .stl, .obj, .dae and .ply"}}));
  const testing::ScratchFolder folder;
  const std::string file = folder.write(name, bytes);
  CHECK_THAT(
      testing::refusal_of(with_mesh(folder, file)),
      mentions("link 'tool' needs the mesh '" + file + "': " + file + ":") && mentions(cause));
}

TEST_CASE("every use of a mesh counts against the limit on triangles") {
  const testing::ScratchFolder folder;
  const std::string file =
      folder.write("a.stl", testing::binary_stl(testing::ring_triangles(1, 0.1, 50)));
  arm::Sources sources = with_mesh(folder, file);
  const auto add_use = [&] {
    testing::edit(
        sources.urdf, "</link>",
        "<collision><geometry><mesh filename='" + file + "'/></geometry></collision></link>");
  };
  for (int uses = 1; uses < 200; ++uses) add_use();
  CHECK_NOTHROW(testing::problem_of(sources));
  add_use();
  CHECK_THAT(testing::refusal_of(sources), mentions("more than the limit of 1000000 triangles"));
}
