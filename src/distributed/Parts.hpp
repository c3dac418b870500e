#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Disjoint sets of rows. Those that lie on several ranks come first, with the same numbers on all ranks.
struct Parts {
  Partition partition;
  Array<int> partOf;  ///< by owned row; -1 for a row in none
  int count = 0;
  int numShared = 0;
};

/// The connected components of a symmetric matrix, without its isolated rows. Collective.
Parts connectedComponents(const Matrix& A);

/// True if the graph of A, which has a unit diagonal, is in several parts without the couplings that carry
/// less than this share of the flux of the positive vector v through the larger of their ends. Collective.
bool hasWeakCut(const Matrix& A, const Array<double>& v, double share);

/// The parts that are wanted. All ranks must agree on the shared ones.
Parts someOf(const Parts& parts, const std::vector<bool>& isWanted);

/// Gram-Schmidt on each part, against an orthonormal basis. z becomes zero outside the parts, and on those
/// where no more than this share of it is left. Returns by part whether more is. Collective.
std::vector<bool> orthonormalize(const Parts& parts, const std::vector<Array<double>>& basis,
                                 const Array<double>& z, double leastShare = 0);

/// Takes from z, on each part, its component along an orthonormal basis. Collective.
void projectOut(const Parts& parts, const std::vector<Array<double>>& basis, const Array<double>& z);

/// Adds up the `width` numbers of each shared part over all ranks. Collective if any part is shared.
inline void sumSharedParts(const Parts& parts, int width, double* sums) {
  if (parts.numShared > 0) {
    parts.partition.comm().sumInPlace(sums, parts.numShared * width);
  }
}

/// Takes several sums over the rows of each part, without allocating.
class PartSums {
 public:
  PartSums(Parts parts, int width)
      : parts_(std::move(parts)),
        width_(width),
        chunks_(length(parts_.partOf)),
        sums_(chunks_, startOf(parts_.count, width)) {}

  /// add(i, sums) adds the terms of row i to the sums of its part. Collective if any part is shared.
  template <class Add>
  void take(const Add& add) const {
    const auto size = startOf(parts_.count, width_);
    forEach("Loxos::Parts::sum", chunks_.count(), [&](int chunk) {
      double* sums = sums_.of(chunk);
      std::fill_n(sums, size, 0.0);
      for (int i = chunks_.begin(chunk), end = chunks_.end(chunk); i < end; ++i) {
        if (const int part = parts_.partOf(i); part >= 0) {
          add(i, sums + startOf(part, width_));
        }
      }
    });
    double* total = sums_.of(0);
    for (int chunk = 1; chunk < chunks_.count(); ++chunk) {
      std::transform(total, total + size, sums_.of(chunk), total, std::plus<>());
    }
    sumSharedParts(parts_, width_, total);
  }

  const double* ofPart(int part) const { return sums_.of(0) + startOf(part, width_); }

 private:
  Parts parts_;
  int width_;
  Chunks chunks_;
  ChunkScratch<double> sums_;
};

/// Calls visit(i, part) for each owned row that lies in a part.
template <class Visit>
void forRowsIn(const Parts& parts, const char* label, const Visit& visit) {
  forEach(label, length(parts.partOf), [&](int i) {
    if (const int part = parts.partOf(i); part >= 0) {
      visit(i, part);
    }
  });
}

}  // namespace Loxos::Details
