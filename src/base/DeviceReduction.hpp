#pragma once

#include "base/Teams.hpp"

namespace Loxos::Details {

enum class Fold { Sum, Largest };

/// Folds term(row, result) over each segment of the rows, into folded[segment * numResults + result].
template <Fold Kind, class Term>
struct SegmentFolder {
  Term term;
  int numRows;
  int rowsOfSegment;
  int numResults;
  double* folded;

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    team.forItems([&](int item) {
      const int first = item / numResults * rowsOfSegment;
      const int count = min(rowsOfSegment, numRows - first);
      const int result = item % numResults;
      const double value =
          Kind == Fold::Sum
              ? team.sumOver<double>(count, [&](int k, double& sum) { sum += term(first + k, result); })
              : team.maxOver(count, [&](int k) { return term(first + k, result); });
      team.once([&] { folded[item] = value; });
    });
  }
};

struct FoldedSegments {
  const double* folded;
  int numResults;

  KOKKOS_INLINE_FUNCTION double operator()(int segment, int result) const {
    return folded[segment * numResults + result];
  }
};

/// Sums or maxima over a rank's rows on the device. A warp folds each segment of the rows, and then one folds
/// the segments. So only the results cross to the host, and none depends on the number of threads.
class DeviceReduction {
 public:
  DeviceReduction(int numRows, int mostResults)
      : numRows_(numRows),
        rowsOfSegment_(max(roundUp(numRows / mostSegments + 1, warpWidth), leastRows)),
        numSegments_(roundUp(numRows, rowsOfSegment_) / rowsOfSegment_),
        ofSegments_(startOf(numSegments_, mostResults)),
        onDevice_(mostResults),
        onHost_(mostResults) {}

  /// Result j folds term(i, j) over the rows i. The results last until the next call.
  template <Fold Kind = Fold::Sum, class Term>
  const double* take(const char* label, int numResults, const Term& term) const {
    forTeamsOnDevice(
        label, numSegments_ * numResults, warpWidth,
        SegmentFolder<Kind, Term>{term, numRows_, rowsOfSegment_, numResults, ofSegments_.data()});
    forTeamsOnDevice(
        "Loxos::Device::foldSegments", numResults, warpWidth,
        SegmentFolder<Kind, FoldedSegments>{
            {ofSegments_.data(), numResults}, numSegments_, numSegments_, numResults, onDevice_.data()});
    copyToHost(onHost_.data(), onDevice_.data(), numResults * sizeof(double));
    return onHost_.data();
  }

 private:
  static constexpr int mostSegments = 4096;  // so many warps keep a large GPU's memory busy
  static constexpr int leastRows = 8 * warpWidth;

  int numRows_;
  int rowsOfSegment_;
  int numSegments_;
  DeviceArray<double> ofSegments_;
  DeviceArray<double> onDevice_;
  mutable std::vector<double> onHost_;
};

}  // namespace Loxos::Details
