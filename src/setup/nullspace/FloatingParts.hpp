#pragma once

#include "hierarchy/Level.hpp"
#include "hierarchy/NullSpace.hpp"

// All of these are collective.
namespace Loxos::Details {

/// On each connected part of the matrix, the span of those known vectors that are null vectors there.
NullSpace findNullSpace(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors);

/// Whether every row of the user's matrix sums to zero. On most matrices it ends at one of the first rows.
bool annihilatesConstant(const ScaledMatrix& finest);

/// Whether the null vectors of an earlier matrix with the same pattern are also this one's.
bool annihilates(const ScaledMatrix& finest, const NullSpace& nullSpace);

}  // namespace Loxos::Details
