#include <tinyxml2.h>

#include <nlohmann/json.hpp>

#include "arm/assembly.hpp"
#include "tests/arm/gantry.hpp"
#include "tests/arm/made_shapes.hpp"
#include "tests/support/files.hpp"

namespace {

constexpr const char* arm_program = GEPASE_BIN_DIR "/gepase_arm";

/// Saves the files in a folder whose name has a space and an accent, and runs the program on them.
testing::Ran run_arm(const arm::Sources& sources, std::vector<std::string> words,
                     const testing::ScratchFolder& folder = {}) {
  words.insert(words.begin(), arm_program);
  for (const auto& [flag, source] : {std::pair{"--urdf", sources.urdf},
                                     {"--srdf", *sources.srdf},
                                     {"--scene", *sources.scene},
                                     {"--request", sources.request}}) {
    words.insert(words.end(), {flag, folder.write("my r\xC3\xB4"
                                                  "bot/" +
                                                      source.file.string(),
                                                  source.text)});
  }
  return testing::run(words, folder.path());
}

}  // namespace

TEST_CASE("without files the program places a block with the PR2") {
  const testing::Ran ran = testing::run(
      {arm_program, "--json", "--threads", "1", "--schedule", "best_first", "--timeout", "500"});
  REQUIRE(ran.status == 0);
  const auto line = nlohmann::json::parse(ran.out);
  CHECK(line["status"] == "solved");
  CHECK(line["joints"][0] == "r_shoulder_pan_joint");
  CHECK(line["path"].size() > 2);
  testing::check_path(arm::assembly_task(1, 0).at(5), line["path"]);
}

TEST_CASE("the JSON line holds a user's path, and the trace its edges") {
  const testing::ScratchFolder folder;
  const testing::Ran ran =
      run_arm(testing::sample(),
              {"--json", "--shortcut", "--timeout", "500", "--trace", "trace.json"}, folder);
  REQUIRE(ran.status == 0);
  CHECK(ran.err.empty());
  const auto line = nlohmann::json::parse(ran.out);
  CHECK(line["joints"] == nlohmann::json{"rail", "pan", "shoulder", "elbow", "pitch", "roll"});
  CHECK(line["cost"] == line["path"].size() - 1);
  CHECK(line["bound"].is_null());
  CHECK(line["seconds"] > 0);
  testing::check_path(testing::problem_of(testing::sample()), line["path"]);
  const auto trace = nlohmann::json::parse(testing::contents_of(folder.path("trace.json")));
  CHECK(trace["traceEvents"].size() >= line["evaluations"].get<std::size_t>());
}

TEST_CASE("--anytime lists its rounds") {
  const auto sources =
      testing::sample_with_goal("{joint_constraints: [{joint_name: roll, position: 1}]}");
  const auto line =
      nlohmann::json::parse(run_arm(sources, {"--json", "--anytime", "--timeout", "500"}).out);
  CHECK(line["status"] == "solved");
  CHECK(line["rounds"].back()["cost"] == 1);
}

TEST_CASE("a timeout is exit status 1, and bad input 2 with one line") {
  const testing::Ran late = run_arm(testing::sample(), {"--json", "--timeout", "0"});
  CHECK(late.status == 1);
  CHECK(nlohmann::json::parse(late.out)["status"] == "timeout");

  arm::Sources sources = testing::sample();
  testing::edit(sources.request, "-0.2, -0.2", "0, 0");
  for (const testing::Ran& ran :
       {run_arm(sources, {}), run_arm(testing::sample(), {"--problem", "3"}),
        testing::run({arm_program, "--urdf", "a", "--request", "b"}),
        testing::run({arm_program, "--scene", "a"})}) {
    CHECK(ran.status == 2);
    CHECK(ran.out.empty());
    CHECK(std::count(ran.err.begin(), ran.err.end(), '\n') == 1);
  }
}

TEST_CASE("the picture has three views, and an object's name stays text in it") {
  arm::Sources sources = testing::sample();
  testing::edit(*sources.scene, "id: post", "id: '<script>&'");
  const testing::ScratchFolder folder;
  REQUIRE(run_arm(sources, {"--svg", "arm.svg", "--timeout", "500"}, folder).status == 0);
  const std::string text = testing::contents_of(folder.path("arm.svg"));
  CHECK(tinyxml2::XMLDocument().Parse(text.c_str()) == tinyxml2::XML_SUCCESS);
  for (const char* part :
       {"From the top", "From the side", "In perspective", "<polyline", "&lt;script&gt;&amp;"}) {
    CHECK(text.find(part) != std::string::npos);
  }
}

TEST_CASE("warnings are shown with a refusal too, and hold no control characters") {
  arm::Sources sources = testing::sample();
  testing::edit(sources.request, "[rail,", R"(["ra\e[31mil",)");
  const testing::Ran ran = run_arm(sources, {});
  CHECK(ran.status == 2);
  CHECK_THAT(ran.err, mentions(R"(ignoring joint 'ra\x1B[31mil')"));
  CHECK_THAT(ran.err, mentions("has a position for joint 'rail'"));
}

TEST_CASE("a URDF may come from a pipe, and its meshes are inputs that no output may overwrite") {
  const testing::ScratchFolder folder;
  const arm::Sources sources = testing::gantry("", "<mesh filename='package://acme/tool.stl'/>");
  const std::string mesh = testing::text_stl(testing::box_triangles({0.1, 0.1, 0.1}));
  folder.write("far/away/acme/tool.stl", mesh);
  folder.write("robot.urdf", sources.urdf.text);
  folder.write("request.yaml", sources.request.text);
  folder.write("limits.yaml", "joint_limits: {x: {max_position: 0.5}}");
  const auto run_with = [&](const std::string& flags) {
    return testing::run(
        {"bash", "-c",
         "\"$0\" --urdf <(cat robot.urdf) --request request.yaml --timeout 500 " + flags,
         arm_program},
        folder.path());
  };
  CHECK_THAT(run_with("").err, mentions("there is no package 'acme'"));
  CHECK(run_with("--package-path far --package-path far/away").status == 0);
  CHECK_THAT(run_with("--package-path far --joint-limits limits.yaml").err,
             mentions("its limits are -1 to 0.5"));
  CHECK(run_with("--package-path far --svg far/away/acme/tool.stl").status == 2);
  CHECK(testing::contents_of(folder.path("far/away/acme/tool.stl")) == mesh);
}
