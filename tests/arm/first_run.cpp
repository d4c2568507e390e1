#include <nlohmann/json.hpp>

#include "tests/arm/gantry.hpp"
#include "tests/support/files.hpp"

namespace {

/// Runs the program on a URDF and perhaps an SRDF, with no request.
testing::Ran try_robot(const arm::Sources& sources, std::vector<std::string> words) {
  const testing::ScratchFolder folder;
  words.insert(words.begin(), {GEPASE_BIN_DIR "/gepase_arm", "--urdf",
                               folder.write("robot.urdf", sources.urdf.text)});
  if (sources.srdf)
    words.insert(words.end(), {"--srdf", folder.write("robot.srdf", sources.srdf->text)});
  if (sources.scene)
    words.insert(words.end(), {"--scene", folder.write("scene.yaml", sources.scene->text)});
  return testing::run(words, folder.path());
}

arm::Sources sample_with_poses() {
  arm::Sources sources = testing::sample();
  sources.scene.reset();
  testing::edit(
      *sources.srdf, "</robot>",
      "<group_state name='home' group='gripper'><joint name='grip' value='0.03'/></group_state>"
      "<group_state name='home' group='arm'><joint name='shoulder' value='0.5'/></group_state>"
      "<group_state name='open' group='gripper'><joint name='grip' value='0.02'/></group_state>"
      "<group_state name='bad' group='arm'><joint name='pan' value='half'/></group_state></robot>");
  return sources;
}

/// Balls that all overlap one another, each on a slide of its own that cannot go below 0.01.
arm::Sources heap_of_links(int count, const char* upper = "1") {
  std::string urdf = "<robot><link name='base'/>";
  for (int index = 0; index < count; ++index) {
    const std::string name = "'ball &amp; socket " + std::to_string(index) + "'";
    urdf.append("<link name=")
        .append(name)
        .append("><collision><geometry><sphere radius='0.02'/></geometry></collision></link>");
    urdf.append("<joint type='prismatic' name=")
        .append(name)
        .append("><parent link='base'/><child link=")
        .append(name);
    urdf.append("/><limit lower='0.01' upper='").append(upper).append("'/></joint>");
  }
  return {{"robot.urdf", urdf + "</robot>"}, std::nullopt, std::nullopt, {}};
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
  return count;
}

std::size_t longest_line(const std::string& text) {
  std::size_t longest = 0;
  example::LineReader lines(text);
  while (const auto line = lines.next()) longest = std::max(longest, line->text.size());
  return longest;
}

}  // namespace

TEST_CASE("--describe lists the groups, the joints and the named poses") {
  const testing::Ran ran = try_robot(sample_with_poses(), {"--describe"});
  CHECK(ran.status == 0);
  for (const char* part :
       {"arm: rail pan shoulder elbow pitch roll\n", "shoulder: revolute, -0.5 to 2 rad",
        "mimics grip", "home (group arm): shoulder=0.5"}) {
    CHECK_THAT(ran.out, mentions(part));
  }
  CHECK(occurrences(ran.out, "<disable_collisions") == 0);
}

TEST_CASE("a refusal lists every overlap, and the lines of --describe mend it in one round") {
  arm::Sources sources = heap_of_links(7);
  const std::string pose = "0.01,0.01,0.01,0.01,0.01,0.01,0.01";
  const testing::Ran refused = try_robot(sources, {"--start", pose, "--goal", pose});
  CHECK(refused.status == 2);
  CHECK(occurrences(refused.err, "' overlaps '") == 21);
  CHECK(longest_line(refused.err) < 500);

  const std::string out = try_robot(sources, {"--describe"}).out;
  REQUIRE(occurrences(out, "<disable_collisions") == 21);
  sources.srdf = {"robot.srdf", "<robot>" + out.substr(out.find("<disable")) + "</robot>"};
  CHECK(try_robot(sources, {"--start", pose, "--goal", pose}).status == 0);
}

TEST_CASE("--start and --goal take a group's named poses, or its values") {
  const testing::Ran ran =
      try_robot(sample_with_poses(), {"--group", "arm", "--start", "-0.1,0,0.4,0,0,1", "--goal",
                                      "home", "--json", "--timeout", "500"});
  REQUIRE(ran.status == 0);
  // What a named pose leaves out stays as it is.
  CHECK(nlohmann::json::parse(ran.out)["path"] ==
        nlohmann::json{{-0.1, 0, 0.4, 0, 0, 1}, {-0.1, 0, 0.5, 0, 0, 1}});
}

TEST_CASE("a wrong group or pose is refused with what would be right") {
  const auto refusal = [](const char* group, const char* goal) {
    return try_robot(sample_with_poses(), {"--group", group, "--start", "home", "--goal", goal})
        .err;
  };
  CHECK_THAT(refusal("leg", "home"),
             mentions("--group is 'leg'; the SRDF's groups are 'arm' 'gripper'"));
  CHECK_THAT(refusal("arm", "1,2"), mentions("--goal: '1,2' is not a pose. Give 6 numbers"));
  CHECK_THAT(refusal("arm", "open"), mentions("named poses, 'home'"));
  CHECK_THAT(refusal("arm", "bad"), mentions("value of <joint> is 'half'"));
  CHECK_THAT(refusal("gripper", "1"), mentions("--goal: the goal is out of limits"));
  CHECK_THAT(try_robot(testing::sample(), {}).err,
             mentions("or --start and --goal, or --describe"));
}

TEST_CASE("paths are shortened unless --raw is given") {
  const auto length = [](const char* flag) {
    const testing::Ran ran = try_robot(
        testing::gantry(testing::objects("{id: cube, " + testing::cube_at("0.3, 0, 0") + "}")),
        {"--start", "0,0,0,0,0,0", "--goal", "0.6,0,0,0,0,0", "--json", "--timeout", "500", flag});
    return nlohmann::json::parse(ran.out)["length"].get<double>();
  };
  CHECK(length("--threads=1") < length("--raw"));
}

TEST_CASE("a failure names the pair that blocked it, and --srdf if both are the robot's") {
  // The slides are so short that both ends are walled in, and the search ends by itself.
  const testing::Ran ran = try_robot(heap_of_links(2, "0.052"), {"--start", "0.01,0.052", "--goal",
                                                                 "0.052,0.01", "--timeout", "500"});
  CHECK(ran.status == 1);
  CHECK_THAT(ran.out, mentions("no_path"));
  CHECK_THAT(ran.err, mentions("'ball & socket 0' with 'ball & socket 1' (100%)"));
  CHECK_THAT(ran.err, mentions("--srdf"));
}

TEST_CASE("a message stays short however long the input that it quotes") {
  const testing::Ran ran =
      try_robot(testing::gantry("", "<mesh filename='" + std::string(50'000, 'a') + ".stl'/>"),
                {"--describe"});
  CHECK(ran.status == 2);
  CHECK(ran.err.size() < 600);
}
