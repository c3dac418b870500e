#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include "Loxos_Preconditioner.hpp"

// The Tpetra types of the command, the gallery and the benchmark.
namespace Loxos::Details {

using CrsMatrix = Tpetra::CrsMatrix<double>;
using MultiVector = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Map = CrsMatrix::map_type;
using GlobalOrdinal = CrsMatrix::global_ordinal_type;
using TeuchosComm = Teuchos::RCP<const Teuchos::Comm<int>>;
using DefaultPreconditioner = Preconditioner<double>;

}  // namespace Loxos::Details
