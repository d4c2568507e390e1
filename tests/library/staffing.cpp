// The staffing takes times as numbers, so these tests have no thread and no clock.
#include <gepase/detail/staffing/staffing.hpp>

#include "tests/support/catch.hpp"

namespace {

using gepase::detail::EdgeClass;
using gepase::detail::JobTime;
using gepase::detail::Staffing;

JobTime one_call(double seconds, double cpu_seconds) {
  JobTime time;
  time.add(seconds, cpu_seconds);
  return time;
}

const JobTime skipped_job{};
const JobTime quick_job = one_call(1e-6, 1e-6);
const JobTime computing_job = one_call(100e-6, 100e-6);
const JobTime waiting_job = one_call(3e-3, 10e-6);

Staffing trained(std::size_t cores, const JobTime& cheap, const JobTime& expensive) {
  Staffing staffing(cores);
  for (int job = 0; job < 50; ++job) {
    for (const EdgeClass kind : gepase::detail::edge_classes) {
      staffing.start_job(kind);
      staffing.end_job(kind, kind == EdgeClass::cheap ? cheap : expensive);
    }
  }
  return staffing;
}

/// Starts jobs of one class for as long as they are admitted, and returns how many then run.
std::size_t fill(Staffing& staffing, EdgeClass kind = EdgeClass::expensive) {
  while (staffing.running() < 100'000 && staffing.admits(kind)) staffing.start_job(kind);
  return staffing.running();
}

void wait_a_millisecond(Staffing& staffing) {
  staffing.start_wait();
  staffing.end_wait(1e-3);
}

}  // namespace

TEST_CASE("short jobs stay with one worker") {
  Staffing staffing = trained(8, quick_job, quick_job);
  CHECK(fill(staffing) == 1);
  CHECK_FALSE(staffing.admits(EdgeClass::cheap));
}

TEST_CASE("a job of many short calls is short, and one long call is not") {
  CHECK(trained(8, {16e-6, 16}, quick_job).pace(EdgeClass::cheap).is_short());
  CHECK_FALSE(trained(8, {16e-6, 1}, quick_job).pace(EdgeClass::cheap).is_short());
}

TEST_CASE("a short job takes a core, but keeps no slow edge from a free one") {
  Staffing staffing = trained(8, quick_job, computing_job);
  staffing.start_job(EdgeClass::cheap);
  CHECK_FALSE(staffing.admits_any());
  CHECK(fill(staffing) == 8);
}

TEST_CASE("edges that predict skips do not make slow edges look short") {
  Staffing staffing = trained(8, quick_job, waiting_job);
  for (int job = 0; job < 1000; ++job) {
    staffing.start_job(EdgeClass::expensive);
    staffing.end_job(EdgeClass::expensive, skipped_job);
  }
  CHECK(fill(staffing) > 100);
}

TEST_CASE("edges that compute get one worker a core, and so do unknown ones") {
  const std::size_t cores = GENERATE(1U, 2U, 64U);
  Staffing staffing = trained(cores, computing_job, computing_job);
  CHECK(fill(staffing) == cores);
  Staffing fresh(cores);
  CHECK(fill(fresh) == cores);
}

TEST_CASE("edges that wait get as many workers as the cores can switch between") {
  Staffing staffing = trained(2, waiting_job, waiting_job);
  CHECK(fill(staffing) == Approx(225).margin(1));
  // Even a job that reports no CPU time costs a switch.
  staffing = trained(2, waiting_job, one_call(200e-6, 0));
  CHECK(fill(staffing) == Approx(30).margin(1));
}

TEST_CASE("jobs that crowding has stretched bring the number down to about the cores") {
  Staffing staffing(2);
  std::size_t running = 64;
  for (int wave = 0; wave < 40; ++wave) {
    while (staffing.running() < running) staffing.start_job(EdgeClass::expensive);
    const JobTime stretched = one_call(5e-3 * static_cast<double>(running) / 2, 5e-3);
    while (staffing.running() > 0) staffing.end_job(EdgeClass::expensive, stretched);
    running = fill(staffing);
  }
  CHECK(running <= 4);
}

TEST_CASE("no more jobs run than the search can serve") {
  Staffing staffing = trained(64, waiting_job, waiting_job);
  const auto [serial_seconds, jobs] = GENERATE(std::pair(8e-3, 1U), std::pair(0.7e-3, 5U));
  staffing.record_serial(serial_seconds);
  CHECK(fill(staffing) == jobs);
}

TEST_CASE("each stall doubles the jobs that may run, until one ends") {
  Staffing staffing = trained(2, quick_job, quick_job);
  REQUIRE(fill(staffing) == 1);
  for (const std::size_t jobs : {2U, 4U, 8U}) {
    wait_a_millisecond(staffing);
    CHECK(staffing.is_stalled());
    CHECK(fill(staffing) == jobs);
  }
  staffing.end_job(EdgeClass::expensive, computing_job);
  CHECK_FALSE(staffing.is_stalled());
  CHECK(fill(staffing) == 7);
}

TEST_CASE("a wait is no stall if a job ended in it, or if the jobs usually take longer") {
  Staffing staffing = trained(2, quick_job, {2.4e-3, 1, 2.4e-3});
  staffing.start_job(EdgeClass::cheap);
  staffing.start_wait();
  staffing.end_job(EdgeClass::cheap, quick_job);
  staffing.start_job(EdgeClass::cheap);
  staffing.end_wait(1e-3);
  CHECK_FALSE(staffing.is_stalled());

  REQUIRE(fill(staffing) == 2);
  for (int waited = 1; waited <= 10; ++waited) {
    wait_a_millisecond(staffing);
    CHECK(staffing.is_stalled() == (waited == 10));
  }
}

TEST_CASE("the next query starts from what was learnt, and soon corrects it") {
  Staffing staffing = trained(2, waiting_job, waiting_job);
  staffing.start_query();
  CHECK(fill(staffing) > 100);
  staffing.start_query();
  staffing.start_job(EdgeClass::expensive);
  staffing.end_job(EdgeClass::expensive, {3e-3, 1, 3e-3});
  CHECK(fill(staffing) <= 3);
}
