#pragma once

// MPI, or in a build without it the few names that the tests of the portable kernels need, for one rank.
#ifndef LOXOS_WITHOUT_MPI
#include "distributed/MpiNetwork.hpp"
#else
#include "distributed/Network.hpp"
#include "loxos.h"

using MPI_Comm = int;
enum {
  MPI_SUCCESS,
  MPI_COMM_WORLD,
  MPI_COMM_SELF,
  MPI_IN_PLACE,
  MPI_DOUBLE,
  MPI_SUM,
  MPI_THREAD_SINGLE,
  MPI_THREAD_MULTIPLE
};

inline void MPI_Init_thread(int* /*argc*/, char*** /*argv*/, int /*required*/, int* /*provided*/) {}
inline void MPI_Finalize() {}
inline int MPI_Initialized(int* isRunning) {
  *isRunning = 0;
  return MPI_SUCCESS;
}
inline void MPI_Comm_rank(MPI_Comm /*comm*/, int* rank) {
  *rank = 0;
}
inline void MPI_Comm_size(MPI_Comm /*comm*/, int* size) {
  *size = 1;
}
inline void MPI_Allreduce(int /*inPlace*/, void* /*values*/, int /*count*/, int /*type*/, int /*operation*/,
                          MPI_Comm /*comm*/) {}

inline int loxos_create(MPI_Comm /*comm*/, loxos_solver** solver) {
  return loxos_create_serial(solver);
}
inline std::unique_ptr<Loxos::Details::Network> networkOf(MPI_Comm /*comm*/) {
  return nullptr;
}
#endif
