#pragma once

#include "hierarchy/NullSpace.hpp"
#include "setup/preprocessing/Preprocess.hpp"

// A null vector is one that the matrix annihilates to the rounding of its own values. All of these are
// collective.
namespace Loxos::Details {

/// Vectors that may be null vectors, besides the constant, in the user's unknowns.
struct NullCandidates {
  std::vector<Array<double>> given;
  std::vector<Array<double>> computed{};
  /// False if only the constant on a part can be a null vector, as in a diagonally dominant M-matrix. A
  /// region behind nearly insulating walls is then not mistaken for a floating one.
  bool allowsOthers = true;
};

/// On each connected part of the finest level, the span of the candidates that are null vectors of the
/// user's matrix A there.
NullSpace findNullSpace(const PreprocessedMatrix& preprocessed, const Matrix& A,
                        const NullCandidates& candidates);

}  // namespace Loxos::Details
