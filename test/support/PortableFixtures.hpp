#pragma once

#include "base/Device.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {

/// With levels, and never a factor.
inline CSolver portableSolver(const Rows& A) {
  return CSolver(A, {{"kernels", "portable"}, {"coarse: max fill", "0"}});
}

/// Each has something of its own: a scaling, a null space, eliminated columns, no symmetry, and rich levels
/// on short rows and on long ones.
inline std::vector<Rows> matricesOfEachKind() {
  const auto withDirichletRows = [](long long id, StencilRow& row) {
    row = id % 97 == 0 ? StencilRow{{id, 1.0}} : row;
  };
  return {galleryRows({"scaled", 100}),
          galleryRows({"poisson2d", 100}, makeNeumann),
          galleryRows({"fe-22", 60}, withDirichletRows),
          galleryRows({"cross-flux", 60, std::nullopt, 1e-2}),
          galleryRows({"nimrod-q2", 59, std::nullopt, 1e-6}),
          galleryRows({"torus-q2", 19})};
}

/// Two Laplacians of this side: one floats, and the other has Dirichlet rows whose columns are kept.
inline Rows floatingBesideDirichletRows(long long side) {
  const Tools::GalleryProblem problem = Tools::galleryProblem({"poisson2d", side});
  const auto fillRow = [&](long long id, StencilRow& row) {
    const long long own = id % problem.numRows;
    problem.fillRow(own, row);
    if (id == own) {
      makeNeumann(own, row);
    } else if (own % 97 == 0) {
      row = {{own, 1.0}};
    }
    for (auto& entry : row) {
      entry.first += id - own;
    }
  };
  return {2 * problem.numRows, fillRow};
}

inline Values noiseBlock(const Rows& A, int count) {
  Values block;
  for (int c = 0; c < count; ++c) {
    const Values column = A.noise(c);
    block.insert(block.end(), column.begin(), column.end());
  }
  return block;
}

/// In place, on a copy of the block on the device.
inline Values applyOnDevice(const CSolver& M, const Values& block, int count,
                            decltype(&loxos_apply) apply = loxos_apply_on_device) {
  const DeviceArray<double> x(toArray("block", block));
  const auto stride = static_cast<std::int64_t>(block.size()) / count;
  check(apply(M.raw(), count, x.data(), stride, x.data(), stride));
  return toVector(x.toHost());
}

}  // namespace Loxos::Testing
