#pragma once

#include "support/Types.hpp"

namespace Loxos::Tools {

/// The wall time from when all ranks begin `work` until all have finished it.
template <class Work>
double secondsFor(const TeuchosComm& comm, const Work& work) {
  comm->barrier();
  const double start = MPI_Wtime();
  work();
  comm->barrier();
  return MPI_Wtime() - start;
}

}  // namespace Loxos::Tools
