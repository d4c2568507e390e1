#include <Magick++.h>

#include "common/maps/ros_map.hpp"
#include "grid/map.hpp"
#include "tests/grid/run_grid.hpp"
#include "tests/support/resaved.hpp"

using namespace testing;

namespace {

const std::string room_yaml =
    "image: images/room.pgm\nresolution: 0.5\norigin: [-1.0, 10.0, 0]\nnegate: 0\n"
    "occupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// The top row is free, the middle one has an unknown cell, and the bottom one a wall.
const std::string room_p2 = "P2\n# a comment\n3 3\n255\n254 254 254\n254 205 254\n254 0 254\n";

/// One character a cell: `.` free, `?` unknown, `@` blocked.
std::string cells_of(const std::string& yaml, const std::string& image) {
  const ScratchFolder folder;
  folder.write("images/room.pgm", image);
  std::string cells;
  for (const grid::Terrain terrain : grid::read_map(folder.write("é room.yaml", yaml)).cells) {
    cells += terrain == grid::Terrain::land ? '.' : terrain == grid::Terrain::wall ? '@' : '?';
  }
  return cells;
}

/// A plain PGM or PPM in another format.
std::string converted(const std::string& image, const std::string& format, bool cmyk = false) {
  Magick::InitializeMagick(nullptr);
  Magick::Image picture(Magick::Blob(image.data(), image.size()));
  if (cmyk) picture.colorSpace(Magick::CMYKColorspace);
  picture.quality(100);
  Magick::Blob blob;
  picture.write(&blob, format);
  return {static_cast<const char*>(blob.data()), blob.length()};
}

}  // namespace

TEST_CASE("a ROS map's pixels are classed by its thresholds, negate and mode") {
  CHECK(cells_of(room_yaml, room_p2) == "....?..@.");
  CHECK(cells_of(replaced(room_yaml, "negate: 0", "negate: true"), room_p2) == "@@@@@@@.@");
  CHECK(cells_of(replaced(room_yaml, "0.196", "0.25"), room_p2) == ".......@.");
  CHECK(cells_of(room_yaml + "mode: raw\n", "P2 4 1 255 0 50 100 255") == ".?@?");
  CHECK(cells_of(room_yaml, "P5\n# a comment\n3 1\n255\n\xFE\xCD\x01") == ".?@");
  CHECK(cells_of(room_yaml, "P2 3 1 10 10 5 0") == ".?@");
  // White, grey and black, then white that is transparent.
  const std::string png(
      "\x89\x50\x4E\x47\x0D\x0A\x1A\x0A\x00\x00\x00\x0D\x49\x48\x44\x52\x00\x00\x00\x04\x00\x00"
      "\x00\x01\x08\x04\x00\x00\x00\x53\x35\xC7\x46\x00\x00\x00\x11\x49\x44\x41\x54\x78\x9C\x63"
      "\xF8\xFF\xBF\xE1\x3F\xC3\xFF\xFF\x0C\x00\x1B\xF0\x05\x7C\xF7\xD4\x04\x4A\x00\x00\x00\x00"
      "\x49\x45\x4E\x44\xAE\x42\x60\x82",
      74);
  CHECK(cells_of(room_yaml, png) == ".?@?");
}

TEST_CASE("a PGM's grey is its value over its maxval, at every depth") {
  const std::string yaml = replaced(room_yaml, "0.196", "0.2");
  for (const int maxval : {5, 15, 100, 255, 1000, 4095, 65535}) {
    const std::string header = "\n4 1\n" + std::to_string(maxval) + '\n';
    std::string plain = "P2" + header;
    std::string binary = "P5" + header;
    // The second lies on the threshold.
    for (const int value : {maxval, maxval * 4 / 5, maxval * 4 / 5 - 1, 0}) {
      plain += std::to_string(value) + ' ';
      if (maxval > 255) binary += static_cast<char>(value / 256);
      binary += static_cast<char>(value % 256);
    }
    CAPTURE(maxval);
    CHECK(cells_of(yaml, plain) == "..?@");
    CHECK(cells_of(yaml, binary) == "..?@");
  }
  CHECK(cells_of(yaml, "P6 2 1 100 ddd\x01\x01\x01") == ".@");
  CHECK(cells_of(yaml, "P5\r\n2 1\r\n255\r\n\xFE\x01") == ".@");
  CHECK(cells_of(yaml, "P1 2 1 0 1") == ".@");
}

TEST_CASE("thresholds are inclusive and a colour counts by its luma, as in Nav2") {
  CHECK(cells_of(replaced(replaced(room_yaml, "0.196", "0.0"), "0.65", "1.0"),
                 "P2 4 1 255 255 254 1 0") == ".??@");
  // Yellow, green and blue.
  CHECK(cells_of(room_yaml, "P3 3 1 255 255 255 0 0 255 0 0 0 255") == ".?@");
}

TEST_CASE("the modes scale and raw can keep their grades") {
  const ScratchFolder folder;
  folder.write("images/room.pgm", "P2 5 1 255 255 204 153 100 0");
  const auto grades = [&](const std::string& mode) {
    const std::string yaml = replaced(replaced(room_yaml, "0.196", "0.2"), "0.65", "0.7");
    const auto cells =
        example::read_ros_map(folder.write("a.yaml", yaml + "mode: " + mode), example::Grades::keep)
            .raster.cells;
    return std::vector<int>(cells.begin(), cells.end());
  };
  CHECK(grades("trinary") == std::vector{0, 0, 255, 255, 100});
  CHECK(grades("scale") == std::vector{0, 0, 40, 82, 100});
  CHECK(grades("raw") == std::vector{255, 255, 255, 100, 0});
}

TEST_CASE("every format of image gives the same map, and half of one gives none") {
  std::string stripes = "P2 60 60 255\n";
  std::string expected;
  for (std::size_t pixel = 0; pixel < 3600; ++pixel) {
    stripes += std::array{"254 ", "128 ", "0 "}[pixel % 7 % 3];
    expected += ".?@"[pixel % 7 % 3];
  }
  CHECK(cells_of(room_yaml, converted("P2 2 1 255 254 0 ", "TIFF", true)) == ".@");
  for (const char* format : {"PNG", "BMP", "JPEG", "GIF", "TIFF"}) {
    CAPTURE(format);
    const std::string image = converted(stripes, format);
    CHECK(cells_of(room_yaml, image) == expected);
    CHECK_THROWS_WITH(cells_of(room_yaml, image.substr(0, image.size() / 2)),
                      mentions("truncated"));
  }
}

TEST_CASE("a ROS map reads the same however it was saved") {
  auto forms = resaved(room_yaml);
  forms.emplace_back("tabs", replaced(replaced(room_yaml, ": ", ":\t"), ", ", ",\t"));
  forms.emplace_back("other case and order",
                     "NEGATE: False\n" + replaced(room_yaml, "negate: 0", ""));
  for (const auto& form : forms) {
    CAPTURE(form.first);
    CHECK(cells_of(form.second, room_p2) == "....?..@.");
  }
  for (const auto& form : resaved(room_p2)) {
    CAPTURE(form.first);
    CHECK(cells_of(room_yaml, form.second) == "....?..@.");
  }
}

TEST_CASE("on a ROS map, positions and costs are metres from the lower-left corner") {
  const ScratchFolder folder;
  folder.write("images/room.pgm", room_p2);
  const std::string map = folder.write("room.yaml", room_yaml);
  Words words = {"--map", map, "--start", "-0.9,10.1", "--goal", "0.2,10.4"};
  const auto around = grid_json(words).at(0);
  CHECK(around["path"].dump() ==
        "[[-0.75,10.25],[-0.75,10.75],[-0.75,11.25],[-0.25,11.25],[0.25,11.25],[0.25,10.75],"
        "[0.25,10.25]]");
  CHECK(around["cost"] == 3.0);
  words.emplace_back("--free-unknown");
  CHECK(grid_json(words).at(0)["cost"] == 2.0);
  check_refused({"--map", map, "--start", "-0.25,10.75", "--goal", "0,11"}, {"start", "unknown"});
  words.insert(words.end(), {"--svg", folder.path("images/room.pgm")});
  check_refused(words, {"room.pgm", "--svg would overwrite"});
  check_refused({"--map", map, "--start", "-0.9,9.9", "--goal", "0,11"}, {"off the map"});

  // A quarter turn about the origin: the image's x axis points along y.
  folder.write("room.yaml", replaced(room_yaml, ", 0]", ", 1.5707963267949]"));
  CHECK(grid_json({"--map", map, "--start", "-1.1,10.1", "--goal", "-1.6,10.1"})
            .at(0)["path"]
            .dump() == "[[-1.25,10.25],[-1.75,10.25]]");
}

TEST_CASE("a damaged ROS map is refused with its file, line and cause") {
  const ScratchFolder folder;
  const auto check = [&](const std::string& yaml, const std::string& image, const std::string& line,
                         const std::string& cause) {
    folder.write("images/room.pgm", image);
    check_refused({"--map", folder.write("room.yaml", yaml), "--start", "0,11", "--goal", "0,11"},
                  {"room.yaml:" + line + ": ", cause});
  };
  check(replaced(room_yaml, "room.pgm", "absent.pgm"), room_p2, "1", "absent.pgm");
  check(replaced(room_yaml, "0.5", "0,5"), room_p2, "2", "decimal comma");
  check(replaced(room_yaml, "-1.0, 10.0", "-1,0, 10,0"), room_p2, "3", "decimal comma");
  check(replaced(room_yaml, "0.5", "0"), room_p2, "2", "resolution");
  check(replaced(room_yaml, "0.196", "0.9"), room_p2, "6", "free_thresh");
  check(replaced(room_yaml, "resolution: 0.5\n", ""), room_p2, "1", "no 'resolution'");
  check(room_yaml + "mode: fancy\n", room_p2, "7", "fancy");
  check(room_yaml + "negate: 1\n", room_p2, "7", "twice");
  check(replaced(room_yaml, "negate: ", "negate:\u00A0"), room_p2, "4", "no-break space");
  check(replaced(room_yaml, "[-1.0, 10.0, 0]", "\n\t- 0\n\t- 0\n\t- 0"), room_p2, "4", "tab");
  check("image: [a\n", room_p2, "2", "not valid YAML");
  check(replaced(room_yaml, "negate: 0", "negate:"), room_p2, "4", "negate has no value");
  check(replaced(room_yaml, "negate: 0", "negate:1"), room_p2, "4", "no space after 'negate:'");
  check("```yaml\n" + room_yaml + "```\n", room_p2, "1", "Markdown");
  check("", room_p2, "1", "the file is empty");
  check(room_yaml, "P5 1 1 100 \xFE", "1", "above the maxval");
  check(room_yaml, "P5\n3 3\n255\nabcd", "1", "truncated");
  check(room_yaml, replaced(room_p2, "254 0 254\n", "254"), "1", "truncated");
  check(room_yaml, "P5\n50001 1\n255\n" + std::string(50001, 'a'), "1", "past the limits");
  check(room_yaml, "P5\n3 2000000000\n255\nabcd", "1", "room.pgm");
  check(room_yaml, "<svg/>", "1", "not a PGM");
}
