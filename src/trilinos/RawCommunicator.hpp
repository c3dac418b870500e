#pragma once

#include <Teuchos_DefaultMpiComm.hpp>

namespace Loxos::Details {

/// MPI_COMM_NULL for a serial one, which may be in use without MPI_Init.
inline MPI_Comm rawCommunicator(const Teuchos::Comm<int>& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  return mpi != nullptr ? static_cast<MPI_Comm>(*mpi->getRawMpiComm()) : MPI_COMM_NULL;
}

}  // namespace Loxos::Details
