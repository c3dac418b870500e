#pragma once

#include "driver/Options.hpp"
#include "io/Types.hpp"

// All of these are collective.
namespace Loxos::Details {

struct ParameterLists {
  Teuchos::ParameterList loxos;
  Teuchos::ParameterList belos;
};

/// The file, overridden by --preset and then by --set. Loxos's entries are validated.
ParameterLists loadParameters(const ParameterOptions& options, const TeuchosComm& comm);

Teuchos::RCP<CrsMatrix> loadMatrix(const MatrixOptions& options, const TeuchosComm& comm);

std::string nameOf(const MatrixOptions& options);

/// A D^-1 u for a random u: consistent even if A is singular, and not ruled by rows with a huge diagonal.
Teuchos::RCP<MultiVector> consistentRightHandSide(const CrsMatrix& A);

}  // namespace Loxos::Details
