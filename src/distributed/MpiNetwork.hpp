#pragma once

#include <mpi.h>

#include <memory>

#include "distributed/Network.hpp"

namespace Loxos::Details {

bool isMpiRunning();

/// A private duplicate of the communicator. It is null for one rank, and for MPI_COMM_NULL, which stands for
/// this process alone and needs no MPI_Init.
std::unique_ptr<Network> networkOf(MPI_Comm comm);

}  // namespace Loxos::Details
