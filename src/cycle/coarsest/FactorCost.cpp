#include "cycle/coarsest/FactorCost.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {

// Nested dissection of a mesh with n points and a separator of s gives these, roughly, in 2D and in 3D. A
// graph that is nearly a tree has wide levels, but is parted by cutting its few cycles.
FactorSize estimateFactor(const Matrix& A, double separator) {
  const auto n = static_cast<double>(A.rowPartition.size());
  const double edgesBeyondTree = (A.comm().sum(A.rows.numEntries()) - 3 * n) / 2;
  const double s = std::clamp(edgesBeyondTree, 0.0, separator);
  // The separators of the parts add as much again, unless the mesh is only a few separators thick.
  const double layers = n / larger(s, 1.0);
  const double fronts = std::clamp(layers / 2, 4.0, 8.0);
  return {smaller(3 * std::log2(n), s + 2) * n + (fronts + 1) * s * s, fronts * s * s * s};
}

double factorCost(const FactorSize& size, const Communicator& comm, int solves) {
  // In 2D most of the time goes into handling small fronts, which the entries of one triangle count. A solve
  // takes a tenth of this, and the analysis a quarter, on one rank while the others wait.
  constexpr double bytesPerEntry = 640;
  const double shares = 0.75 + (size.isAnalyzed ? 0 : 0.25 * comm.size()) + 0.1 * solves;
  return size.operations / operationsPerByte + shares * bytesPerEntry * size.entries / size.numTriangles;
}

}  // namespace Loxos::Details
