#pragma once

#include "driver/Options.hpp"
#include "support/Types.hpp"

// All of these are collective.
namespace Loxos::Tools {

struct ParameterLists {
  Teuchos::ParameterList loxos;
  Teuchos::ParameterList belos;
};

/// Every parameter, with the value that it takes under `list`. Throws Loxos::Error for a bad entry.
Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list);

/// The file, overridden by --preset and then by --set. Loxos's entries are validated.
ParameterLists loadParameters(const ParameterOptions& options, const TeuchosComm& comm);

Teuchos::RCP<CrsMatrix> loadMatrix(const MatrixOptions& options, const TeuchosComm& comm);

std::string nameOf(const MatrixOptions& options);

Teuchos::RCP<Vector> diagonalOf(const CrsMatrix& A);

/// A D^-1 u for a random u: consistent even if A is singular, and not ruled by rows with a huge diagonal.
Teuchos::RCP<MultiVector> consistentRightHandSide(const CrsMatrix& A);

}  // namespace Loxos::Tools
