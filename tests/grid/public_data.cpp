#include <cmath>

#include "grid/map.hpp"
#include "tests/grid/run_grid.hpp"
#include "tests/support/resaved.hpp"

using namespace testing;

namespace {

double mean_of(const std::vector<nlohmann::json>& lines, const char* key) {
  double sum = 0;
  for (const auto& line : lines) sum += line[key].get<double>();
  return sum / static_cast<double>(lines.size());
}

}  // namespace

TEST_CASE("a sample of the MovingAI scenarios matches the published lengths") {
  const auto data = public_data("movingai");
  if (!data) return;
  std::size_t checked = 0;
  for (const auto& entry : std::filesystem::directory_iterator(*data)) {
    if (entry.path().extension() != ".scen") continue;
    const std::string scen = entry.path();
    const std::string map = replaced(replaced(scen, "-even-1.scen", ".map"), ".map.scen", ".map");
    const char* every = entry.file_size() > 100'000 ? "397" : "61";
    for (const char* threads : {"1", "8"}) {
      for (const auto& line :
           grid_json({"--map", map, "--scen", scen, "--every", every, "--threads", threads})) {
        CAPTURE(scen, threads, line["problem"]);
        // The files have as few as two decimals or six significant digits.
        REQUIRE(line["cost"].get<double>() ==
                Approx(line["published_length"].get<double>()).epsilon(1e-5).margin(0.0051));
        ++checked;
      }
    }
  }
  CHECK(checked > 100);
}

TEST_CASE("the paper's problems give its wA* column, and the optimum at epsilon 1") {
  const auto data = public_data("paper-grid");
  if (!data) return;
  const auto sequential = grid_json({"--paper", *data, "--algorithm", "wastar"});
  CHECK(sequential.size() == 250);
  CHECK(mean_of(sequential, "evaluations") == Approx(522).epsilon(0.02));
  CHECK(mean_of(sequential, "cost") == Approx(901).epsilon(0.02));
  CHECK(mean_of(grid_json({"--paper", *data, "--epsilon", "1", "--threads", "8"}), "cost") ==
        Approx(832.0).margin(0.05));
}

TEST_CASE("paths on Nav2's maps stay on free pixels, by the image's own bytes") {
  const auto data = public_data("ros-maps");
  if (!data) return;
  struct Case {
    std::string name;
    std::size_t width, height;
    double origin;
    const char *start, *goal;
  };
  for (const Case& c : {Case{"tb3_sandbox", 384, 384, -10, "-2,-0.5", "1.6,1.6"},
                        Case{"depot", 604, 307, 0, "2,2", "28,13"}}) {
    const std::string image = contents_of(*data / (c.name + ".pgm"));
    const std::string pixels = image.substr(image.size() - c.width * c.height);
    const std::string map = *data / (c.name + ".yaml");
    const auto line =
        grid_json({"--map", map, "--start", c.start, "--goal", c.goal, "--footprint", "0.3"}).at(0);
    REQUIRE(line["path"].size() > 50);
    for (const auto& point : line["path"]) {
      for (const double dx : {-0.14, 0.0, 0.14}) {
        for (const double dy : {-0.14, 0.0, 0.14}) {
          const auto x = static_cast<std::size_t>((point[0].get<double>() + dx - c.origin) / 0.05);
          const auto y = static_cast<std::size_t>((point[1].get<double>() + dy - c.origin) / 0.05);
          REQUIRE(static_cast<unsigned char>(pixels[(c.height - 1 - y) * c.width + x]) >= 205);
        }
      }
    }

    // The negative image with `negate` is the same map.
    const ScratchFolder folder;
    std::string negative = image.substr(0, image.size() - pixels.size());
    for (const char grey : pixels) negative += static_cast<char>(~grey);
    folder.write(c.name + ".pgm", negative);
    const std::string yaml = replaced(contents_of(map), "negate: 0", "negate: 1");
    CHECK((grid::read_map(folder.write("a.yaml", yaml)).cells == grid::read_map(map).cells));
  }
  check_refused({"--map", *data / "tb3_sandbox.yaml", "--start", "-8,-8", "--goal", "0,0.5"},
                {"start", "unknown"});
}
