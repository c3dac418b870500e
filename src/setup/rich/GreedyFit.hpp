#pragma once

#include "base/PointSet.hpp"
#include "base/VectorBlock.hpp"
#include "setup/rich/ForwardSelection.hpp"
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

  FitView view() const {
    return {vectors.data.data(), residuals.data.data(),   vectors.count,
            vectors.stride(),    squaredNorms.data(),     roughness.data(),
            nearNull.data(),     nearNullResidual.data(), nearNullWeight.data()};
  }
};

/// The coarse points as one chunk sees them while the others choose theirs.
struct CoarsePoints {
  const bool* published;  ///< by owned and ghost point
  const bool* latest = published;
  RowRange own{0, 0};  ///< the points for which it reads `latest`

  LOXOS_INLINE bool holds(int j) const { return (own.holds(j) ? latest : published)[j]; }
};

/// Fits rows one at a time on the host, to the coarse points within reach, in a chunk's scratch memory.
class GreedyFit {
 public:
  class Scratch;

  GreedyFit(const FitData& data, const Scratch& scratch, int chunk, int caliber);

  /// The misfit with no point taken.
  static double misfitAlone(const FitData& data, int i);

  /// Takes points until the misfit is at most `goal` or it has the caliber, and returns the misfit.
  double fit(int i, CoarsePoints coarse, double goal);

  /// Writes the result of the last fit by out.add(point, weight).
  template <class Writer>
  void write(Writer& out) const {
    selection_.write(out);
  }

 private:
  /// Lists the coarse points within reach of row i, and returns their number.
  int findCandidates(int i, CoarsePoints coarse);

  const FitData& data_;
  PointSet met_;
  int* walk_;
  ForwardSelection selection_;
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
