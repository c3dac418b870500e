#pragma once

#include "cycle/coarsest/SparseFactorization.hpp"

// Costs are in bytes of memory traffic on all ranks, like those of multigrid.
namespace Loxos::Details {

/// From the size of a separator of the graph, which costs far less to find than an analysis. Collective.
FactorSize estimateFactor(const Matrix& A, double separator, bool isSymmetric);

/// Nested dissection, if the arithmetic that it saves repays finding it.
FillOrdering orderingFor(const FactorSize& estimate);

/// The cost of ordering and analysing the matrix, which one rank does while the others wait.
double analysisCost(const FactorSize& estimate, const Communicator& comm);

double factorizationCost(const FactorSize& size, Precision precision);

double substitutionCost(const FactorSize& size, Precision precision);

/// The cost of computing the factor, of testing it, and of so many solves with it.
double factorCost(const FactorSize& size, Precision precision, double solves);

}  // namespace Loxos::Details
