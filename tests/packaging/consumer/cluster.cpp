#include <gepase/mpi.hpp>

int main() {
  int initialised = 1;
  MPI_Initialized(&initialised);
  return initialised;
}
