#pragma once

#include "setup/preprocessing/TransposedEntries.hpp"

// Each of these throws Loxos::Error on all ranks. `userIds` name the rows in the message.
namespace Loxos::Details {

/// Refuses NaN, Inf, empty rows and zero diagonals.
void checkEntries(const Matrix& A, const Array<double>& diagonal, const Array<GlobalId>& userIds);

// The checks below take a matrix with a unit diagonal.

/// Refuses a symmetric matrix with an indefinite 2 x 2 block.
void checkMinors(const Matrix& A, const Array<GlobalId>& userIds);

/// Refuses what is not symmetric for a bad reason: a missing triangle, or a diagonal of mixed sign in a
/// matrix that was symmetric until its rows were divided by those signs. `signs` are those of the user's
/// diagonal.
void checkAsymmetry(const EntryPairs& pairs, const Array<double>& signs, const Array<GlobalId>& userIds);

}  // namespace Loxos::Details
