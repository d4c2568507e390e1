#include <sched.h>

#include <gepase/options.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"

namespace {

/// The files of a machine with 64 processors, in a scratch folder.
struct Machine {
  testing::ScratchFolder files;

  void join(const std::string& cgroups, const std::string& mounts) const {
    files.write("proc/self/cgroup", cgroups);
    // A container's root has a very long line.
    files.write("proc/self/mountinfo", "1 0 0:1 / / rw - overlay overlay lowerdir=" +
                                           std::string(5000, 'x') + "\n" + mounts);
  }
  void ration_v1(const std::string& folder, const std::string& quota) const {
    files.write(folder + "/cpu.cfs_quota_us", quota + "\n");
    files.write(folder + "/cpu.cfs_period_us", "50000\n");
  }
  std::size_t processors() const { return gepase::detail::within_cgroup_quota(64, files.path()); }
};

const std::string unified_mount = "30 1 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

}  // namespace

TEST_CASE("the default thread count follows the affinity mask as it changes") {
  cpu_set_t all;
  REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
  const std::size_t before = gepase::Options{}.threads;
  CHECK(before == gepase::detail::within_cgroup_quota(static_cast<std::size_t>(CPU_COUNT(&all))));

  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
  CHECK(gepase::Options{}.threads == 1);
  REQUIRE(sched_setaffinity(0, sizeof all, &all) == 0);
  CHECK(gepase::Options{}.threads == before);
}

TEST_CASE_METHOD(Machine, "a quota is rounded up, and one that is absent or garbled is no limit") {
  CHECK(processors() == 64);
  join("0::/\n", unified_mount);
  CHECK(processors() == 64);
  const std::vector<std::pair<std::string, std::size_t>> cases = {
      {"200000 100000\n", 2},
      {"250000 100000\n", 3},
      {"1000 100000", 1},
      {"max 100000\n", 64},
      {"9900000 100000\n", 64},
      {"100000 0\n", 64},
      {"100000\n", 64},
      {"", 64},
      {"99999999999999999999999 1\n", 64}};
  for (const auto& [text, expected] : cases) {
    files.write("sys/fs/cgroup/cpu.max", text);
    INFO(text);
    CHECK(processors() == expected);
  }
}

TEST_CASE_METHOD(Machine, "the least quota of nested cgroups counts") {
  join("0::/robot.slice/nav:2/planner\n", unified_mount);
  files.write("sys/fs/cgroup/other.slice/cpu.max", "100000 100000\n");
  files.write("sys/fs/cgroup/robot.slice/cpu.max", "400000 100000\n");
  files.write("sys/fs/cgroup/robot.slice/nav:2/planner/cpu.max", "800000 100000\n");
  CHECK(processors() == 4);
  files.write("sys/fs/cgroup/robot.slice/nav:2/planner/cpu.max", "300000 100000\n");
  CHECK(processors() == 3);
}

TEST_CASE_METHOD(Machine, "version 1 counts where it has the cpu controller, also in a container") {
  join("5:cpuset:/elsewhere\n4:cpu,cpuacct:/docker/abc/job\n0::/\n",
       unified_mount +
           "31 1 0:27 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
           "32 1 0:28 /docker/ab /cg/other rw - cgroup cgroup rw,cpu,cpuacct\n"
           "33 1 0:28 /docker/abc /cg/cpu\\040time rw master:9 - cgroup cgroup rw,cpu,cpuacct\n");
  files.write("sys/fs/cgroup/cpu.max", "100000 100000\n");
  ration_v1("cg/cpuset", "50000");
  ration_v1("cg/other", "50000");
  ration_v1("cg/cpu time", "-1");
  ration_v1("cg/cpu time/job", "-1");
  CHECK(processors() == 64);
  ration_v1("cg/cpu time", "300000");
  CHECK(processors() == 6);
  ration_v1("cg/cpu time/job", "100000");
  CHECK(processors() == 2);
}
