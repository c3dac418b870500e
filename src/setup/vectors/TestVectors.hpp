#pragma once

#include "setup/vectors/NearNullVector.hpp"
#include "setup/vectors/Settings.hpp"
#include "setup/vectors/WeightedVectors.hpp"

// All of these are collective.
namespace Loxos::Details {

/// Approximations to the lowest eigenpairs of A v = lambda T v.
struct Eigenpairs {
  VectorBlock vectors;
  std::vector<double> values;
};

/// What the setup learns a level's smooth error from.
struct TestVectors {
  VectorBlock relaxed;                ///< on Av = 0: the known vectors, then random ones
  Eigenpairs eigen;                   ///< none without a bootstrap
  NearNullQuality nearNull;           ///< of the first vector on the finest level
  std::vector<double> meanSquares{};  ///< of the relaxed ones, when they were last weighed
};

/// Not yet relaxed. `settings.count` counts one known vector, and the user's come on top.
TestVectors initialTestVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors,
                               const RowIds& ids, const TestVectorSettings& settings);

/// Relaxes the test vectors of level l. Returns a spare block of the same shape, which saves the caller
/// allocating one.
VectorBlock relaxTestVectors(const ScaledMatrix& level, std::size_t l, TestVectors& all,
                             const TestVectorSettings& settings);

/// The relaxed vectors and eigenvectors, with their residuals and the weights <v,v> / <Av,v>.
/// `spare` may hold the residuals.
WeightedVectors weighTestVectors(const ScaledMatrix& level, std::size_t l, TestVectors& vectors,
                                 const TestVectorSettings& settings, const VectorBlock& spare = {});

/// The first sample, on owned and ghost points.
Array<float> nearNullVector(const Matrix& A, const WeightedVectors& samples);

}  // namespace Loxos::Details
