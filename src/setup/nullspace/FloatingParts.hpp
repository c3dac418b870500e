#pragma once

#include "hierarchy/Level.hpp"
#include "hierarchy/NullSpace.hpp"

// All of these are collective.
namespace Loxos::Details {

/// On each connected part of the finest level, the span of those vectors that the user's matrix A annihilates
/// there: the constant, the `given` ones and the `computed` ones.
NullSpace findNullSpace(const ScaledMatrix& finest, const UserFrame& frame, const Matrix& A,
                        const std::vector<Array<double>>& given, const std::vector<Array<double>>& computed);

/// Whether every row sums to within this share of its magnitudes. On most matrices it ends at one of the
/// first.
bool rowsSumToZero(const Matrix& A, double share);

/// Makes b sum to zero, by the least change in the norm of weights b.
void subtractMean(const Partition& partition, const Array<double>& weights, const Array<double>& b);

}  // namespace Loxos::Details
