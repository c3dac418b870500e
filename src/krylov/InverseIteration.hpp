#pragma once

#include "krylov/KrylovMethod.hpp"

// Uses of the Krylov method in the setup. Both are collective.
namespace Loxos::Details {

/// Runs the method on A X = start.r, and returns `count` terms of X: what the first so many steps add to it,
/// what the next add, and so on.
std::vector<VectorSpace::Vector> termsOfSolution(const KrylovStart& start, int count, int steps);

/// Solving A x = 0 from the guess `start.r` removes all of it but a null vector, up to this relative rounding
/// of the matrix. If there is none, what is left is no more than an error, so the caller must check it. The
/// start is for one vector.
Array<double> nullPartOf(const KrylovStart& start, double rounding);

}  // namespace Loxos::Details
