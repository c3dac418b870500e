#pragma once

#include <Teuchos_ParameterList.hpp>

#include "solve/Loxos_Details_ColumnAlgebra.hpp"

// The part of Loxos::FlexibleCGSolMgr that does not depend on its types.
namespace Loxos::Details {

/// The defaults of all that Belos's CG solvers take, and of "Num Blocks".
Teuchos::RCP<Teuchos::ParameterList> flexibleCGParameters();

/// The `current` list with the `given` entries. Throws if one of those is not valid.
Teuchos::RCP<Teuchos::ParameterList> flexibleCGParameters(const Teuchos::ParameterList& current,
                                                          const Teuchos::ParameterList& given);

struct FlexibleCGResult {
  std::vector<std::vector<double>> histories;  ///< of the scaled residual, for each right-hand side
  int iterations = 0;
  double residual = 0;  ///< the largest of the scaled true ones
  bool hasConverged = false;
  bool hasLostAccuracy = false;
};

/// `parameters` must come from flexibleCGParameters(). Collective.
FlexibleCGResult solveByFlexibleCG(ColumnAlgebra& algebra, const Teuchos::ParameterList& parameters);

}  // namespace Loxos::Details
