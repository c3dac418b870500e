#pragma once

#include "base/PointSet.hpp"
#include "base/VectorBlock.hpp"
#include "setup/interpolation/SubsetSearch.hpp"
#include "setup/strength/Neighbourhood.hpp"

namespace Loxos::Details {

/// What the least-squares functional of row i is made of, for test vectors v of unit energy:
///   LS(p) = sum_v (v_i - (Av)_i - sum_j p_j v_j)^2 + roughness_i sum_j p_j^2.
/// The row's misfit is the least LS over its roughness.
struct FitData {
  VectorBlock vectors;         ///< on the owned and ghost points of `reach`
  VectorBlock residuals;       ///< Av on owned points
  Array<double> squaredNorms;  ///< of the vectors at each point
  Array<double> roughness;     ///< the mean of sum_v (Av)^2 near each owned point
  // The near-null vector joins them, weighted in each row by how smooth it is there. That keeps it all but
  // exact in each of many regions behind insulating walls, which a few dozen vectors cannot all stand out in.
  Array<double> nearNull;  ///< like `vectors`
  Array<double> nearNullResidual;
  Array<double> nearNullWeight;
  Reach reach;  ///< where a row seeks its coarse points
};

/// The coarse points as one chunk sees them while the others choose theirs.
struct CoarsePoints {
  const bool* published;  ///< by owned and ghost point
  const bool* latest = published;
  RowRange own{0, 0};  ///< the points for which it reads `latest`

  LOXOS_INLINE bool holds(int j) const { return (own.holds(j) ? latest : published)[j]; }
};

/// Fits rows one at a time, in a chunk's scratch memory. It takes the coarse points within reach one by one,
/// each time that which lowers the functional most, by a Cholesky factorisation of their Gram matrix.
class GreedyFit {
 public:
  class Scratch;

  GreedyFit(const FitData& data, const Scratch& scratch, int chunk, int caliber);

  /// The misfit with no point taken.
  static double misfitAlone(const FitData& data, int i);

  /// Takes points until the misfit is at most `goal` or it has the caliber, and returns the misfit.
  double fit(int i, CoarsePoints coarse, double goal);

  // The result of the last fit.
  int size() const { return size_; }
  int point(int k) const { return candidates_[taken_[k]]; }
  std::array<double, largestCaliber> weights() const;

 private:
  static constexpr int lanes = 8;
  using Lanes = Pack<double, lanes>;

  void findCandidates(int i, CoarsePoints coarse);
  /// The inner products of `pivot_` and its weighted near-null vector with the candidates from `first` on.
  Lanes productsWithPivot(int first, double nearNullTerm) const;
  int bestCandidate(double leastNorm) const;
  void take(int best, double nearNullWeight);
  double* factorColumn(int k) const { return factor_ + startOf(k, width_); }

  const FitData& data_;
  int caliber_;
  int length_;  ///< of the vectors at a point, in whole lanes
  PointSet met_;
  int* walk_;
  int* candidates_;
  double* pivot_;
  double* nearNulls_;  ///< by candidate
  double* norms_;      ///< this and the next are by candidate, with the points taken projected out
  double* overlaps_;   ///< with the target
  double* factor_;
  int numCandidates_ = 0;
  int width_ = 0;  ///< that, in whole lanes
  int size_ = 0;
  std::array<int, largestCaliber> taken_{};
  std::array<double, largestCaliber> steps_{};
};

class GreedyFit::Scratch {
 public:
  Scratch(const Chunks& chunks, const FitData& data);

 private:
  friend class GreedyFit;

  int capacity_;  ///< of a list of points
  PointSets sets_;
  ChunkScratch<int> lists_;
  ChunkScratch<double> numbers_;
};

}  // namespace Loxos::Details
