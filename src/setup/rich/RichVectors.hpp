#pragma once

#include "krylov/LinearSystem.hpp"
#include "panels/PanelMatrix.hpp"
#include "setup/vectors/TestVectors.hpp"

// The test vectors of a rich setup are near A^-1 noise. All functions are collective.
namespace Loxos::Details {

/// At least `count` vectors from Krylov steps with the preconditioner of `system`.
VectorBlock solvedNoise(const LinearSystem& system, int count, const RowIds& ids, int seed);

/// Two packs of vectors in single precision, from steps with symmetric block Gauss-Seidel alone.
VectorBlock smoothedNoise(const PanelMatrix& A, int mostStepsOfTerm, const RowIds& ids, int seed);

/// The same with the portable kernels, from more steps with block Jacobi.
VectorBlock smoothedNoiseOnDevice(const ScaledMatrix& level, const Array<float>& nearNull,
                                  int mostStepsOfTerm, const RowIds& ids, const TestVectorSettings& settings);

}  // namespace Loxos::Details
