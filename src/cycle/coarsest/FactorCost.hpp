#pragma once

#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {

/// Dense kernels do so many operations while a byte arrives.
constexpr double operationsPerByte = 3;

/// From the size of a separator of the graph, which costs far less to find than an analysis. Collective.
FactorSize estimateFactor(const Matrix& A, double separator);

/// The work that is left of a factorisation and its solves, in bytes of memory traffic on all ranks.
double factorCost(const FactorSize& size, const Communicator& comm, int solves);

}  // namespace Loxos::Details
