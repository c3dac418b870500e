#pragma once

#include "krylov/KrylovMethod.hpp"

// Uses of the Krylov method in the setup. Both are collective.
namespace Loxos::Details {

/// Takes so many steps on A X = B, where `start.r` is B.
void improveSolution(const KrylovStart& start, const VectorSpace::Vector& X, int steps);

/// Solving A x = 0 from x = M r removes all of x but a null vector. If there is none, what is left is no more
/// than an error, so the caller must check it. The start is for one vector.
Array<double> nullPartOfSolution(const KrylovStart& start);

}  // namespace Loxos::Details
