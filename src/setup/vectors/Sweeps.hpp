#pragma once

#include "setup/vectors/NearNullVector.hpp"
#include "setup/vectors/Settings.hpp"

namespace Loxos::Details {

/// The sweeps that the settings give for level l, before they are adapted to the matrix.
inline int nominalSweeps(std::size_t l, const TestVectorSettings& settings) {
  return l == 0 ? settings.sweeps : settings.coarseSweeps;
}

/// The sums of the magnitudes in a matrix's rows.
struct RowNorms {
  Array<float> inverses;
  double mean;  ///< over all ranks
};

/// Collective.
RowNorms rowNormsOf(const Matrix& A);

/// True if positive couplings clearly cancel negative ones, in a sample of the rows. Collective.
bool showsCancellation(const Matrix& A);

/// The sweeps that the test vectors of level l get.
int testVectorSweeps(const RowNorms& norms, std::size_t l, const NearNullQuality& nearNull,
                     const TestVectorSettings& settings);

}  // namespace Loxos::Details
