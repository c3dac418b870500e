#pragma once

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "Loxos_Preconditioner.hpp"

// The Tpetra types of the command, the gallery and the benchmark.
namespace Loxos::Tools {

using CrsMatrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Map = CrsMatrix::map_type;
using GlobalOrdinal = CrsMatrix::global_ordinal_type;
using TeuchosComm = Teuchos::RCP<const Teuchos::Comm<int>>;
using DefaultPreconditioner = Preconditioner<double>;
using Vector = Tpetra::Vector<double>;

inline int localSize(const Map& map) {
  return map.getMinLocalIndex() <= map.getMaxLocalIndex() ? map.getMaxLocalIndex() + 1 : 0;
}

/// The programs always run under MPI.
inline MPI_Comm rawCommunicator(const Teuchos::Comm<int>& comm) {
  return Teuchos::getRawMpiComm(comm);
}

}  // namespace Loxos::Tools
