#include <csignal>

#include "tests/mpi/launch.hpp"
#include "tests/support/catch.hpp"

TEST_CASE("all ranks end cleanly when rank 0 throws, and MPI is not started twice") {
  const auto ran = testing::launch("gepase_mpi_tests", 3, {"job_rank_0_throws"});
  CAPTURE(ran.out, ran.err);
  CHECK(ran.status == 0);
  CHECK(testing::occurrences(ran.out, "threw out of fuel, finalised") == 1);
  CHECK(testing::occurrences(ran.out, "returned, finalised") == 2);
  CHECK(testing::occurrences(ran.out, "threw gepase: MPI has been finalised") == 3);
}

TEST_CASE("too low a thread level is refused on every rank") {
  const auto ran = testing::launch("gepase_mpi_tests", 2, {"job_funneled"});
  CAPTURE(ran.out, ran.err);
  CHECK(ran.status == 0);
  CHECK(testing::occurrences(ran.out, "threw gepase: MPI provides MPI_THREAD_FUNNELED") == 2);
}

TEST_CASE("a rank that dies ends the job instead of hanging it") {
  const auto ran = testing::launch("gepase_mpi_tests", 3, {"job_rank_dies"});
  CHECK(ran.status == 128 + SIGKILL);
  CHECK_THAT(ran.err, mentions("ended by signal 9"));
  CHECK_THAT(ran.out, !mentions("returned"));
}

TEST_CASE("a rank that stays stopped ends the query at its deadline, and the job by name") {
  const auto ran = testing::launch("gepase_mpi_tests", 2, {"job_rank_stays_stopped"});
  CAPTURE(ran.out, ran.err);
  CHECK(ran.status == 3);
  CHECK_THAT(ran.out, mentions("timeout, lost 1\n"));
  CHECK_THAT(ran.err, mentions("cannot be finalised: rank 1 did not answer"));
}
