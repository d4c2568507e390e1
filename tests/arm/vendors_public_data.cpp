#include "arm/picture.hpp"
#include "tests/arm/sample.hpp"
#include "tests/support/files.hpp"

namespace {

struct Vendor {
  const char* urdf;
  const char* srdf;
  const char* limits;
  const char* group;
  std::vector<std::string> joints;
  arm::Joints start;  ///< The goal mirrors the first joint.
  const char* post;   ///< Where a post stands in the way.
};

arm::Sources sources_of(const Vendor& vendor, const std::filesystem::path& folder) {
  std::string names;
  std::string start;
  std::string goal;
  for (std::size_t index = 0; index < vendor.joints.size(); ++index) {
    const double value = vendor.start[index];
    names += vendor.joints[index] + ", ";
    start += std::to_string(value) + ", ";
    goal += "{joint_name: " + vendor.joints[index] +
            ", position: " + std::to_string(index == 0 ? -value : value) + "}, ";
  }
  const auto load = [&folder](const char* name) {
    return name != nullptr ? std::optional(arm::Source::load(folder / name)) : std::nullopt;
  };
  return {
      *load(vendor.urdf),
      load(vendor.srdf),
      arm::Source{"scene.yaml",
                  std::string("world: {collision_objects: [{id: post, primitives: [{type: "
                              "cylinder, dimensions: [1, 0.05]}], pose: {position: [") +
                      vendor.post + "]}}]}"},
      {"request.yaml", std::string("group_name: ") + vendor.group +
                           "\nstart_state: {joint_state: {name: [" + names + "], position: [" +
                           start + "]}}\ngoal_constraints: [{joint_constraints: [" + goal + "]}]"},
      load(vendor.limits)};
}

std::vector<std::string> numbered(const std::string& stem, int count) {
  std::vector<std::string> names;
  for (int number = 1; number <= count; ++number) names.push_back(stem + std::to_string(number));
  return names;
}

}  // namespace

TEST_CASE("robots plan round a post as their vendors ship them") {
  const auto folder = testing::public_data("robots");
  if (!folder) return;
  const arm::Joints panda = {-1, 0.3, 0, -1.8, 0, 2.1, 0.785};
  const std::vector<Vendor> vendors = {
      {"panda_description/urdf/panda.urdf", "panda_moveit_config/config/panda.srdf",
       "panda_moveit_config/config/joint_limits.yaml", "panda_arm", numbered("panda_joint", 7),
       panda, "0.6, 0, 0"},
      {"../panda/panda.urdf", "../panda/panda.srdf", nullptr, "panda_arm",
       numbered("panda_joint", 7), panda, "0.6, 0, 0"},
      {"panda_capsules/panda_collision.urdf", "panda_capsules/panda.srdf", nullptr, "arm",
       numbered("panda_joint", 7), panda, "0.6, 0, 0"},
      {"fanuc_description/urdf/fanuc.urdf",
       "fanuc_moveit_config/config/fanuc.srdf",
       "fanuc_moveit_config/config/joint_limits.yaml",
       "manipulator",
       numbered("joint_", 6),
       {-1, 0.3, 0, 0, 0, 0},
       "0.9, 0, 0.7"},
      {"baxter_description/urdf/baxter.urdf",
       "../baxter/baxter.srdf",
       nullptr,
       "left_arm",
       {"left_s0", "left_s1", "left_e0", "left_e1", "left_w0", "left_w1", "left_w2"},
       {0.7, -0.5, 0, 1, 0, 1, 0},
       "0.6, 0.8, -0.1"}};
  for (const Vendor& vendor : vendors) {
    CAPTURE(vendor.urdf);
    const arm::Sources sources = sources_of(vendor, *folder);
    CHECK(testing::warnings_of(sources).size() < 6);
    const arm::Problem problem = testing::problem_of(sources);
    const arm::Plan plan = testing::plan_repeatably(problem);
    testing::check_path(problem, plan.path);
    CHECK(recheck::deepest_overlap(problem, {plan.path.front(), plan.path.back()}) > 0.005);
    CHECK(arm::draw(problem, plan.path, "").size() < 1'000'000);
  }
}
