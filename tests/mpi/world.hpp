/// @file
/// For the cases that every rank runs, in the same order. CTest runs them on one rank and on four.
#pragma once

#include <gepase/mpi.hpp>

#include "tests/support/random_graph.hpp"

namespace testing {

namespace mpi = gepase::mpi;
using RemoteGraph = mpi::Remote<Graph>;
using GraphCluster = mpi::Cluster<Graph, int>;

struct World {
  World() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }
  ~World() { MPI_Finalize(); }

  int rank = 0;
  int size = 0;
};

inline const World& world() {
  static const World the_world;
  return the_world;
}

template <class Query = int, class Make, class Lead>
void on_all_ranks(Make make, Lead lead) {
  world();
  CHECK(mpi::run<Query>(make, lead) == 0);
}

inline int sum_over_ranks(int value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

/// Signals on the world's communicator, with the wildcards that would catch a stray message.
inline void signal_rank(int rank) { MPI_Send(nullptr, 0, MPI_BYTE, rank, 1, MPI_COMM_WORLD); }

/// Returns the sender.
inline int await_signal() {
  MPI_Status status{};
  MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
  return status.MPI_SOURCE;
}

inline bool has_signal() {
  int found = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
  return found != 0;
}

inline Graph seeded_graph(int seed) {
  Dice dice(static_cast<std::uint32_t>(seed));
  return random_graph(dice);
}

}  // namespace testing
