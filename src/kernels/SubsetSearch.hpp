#pragma once

#include "kernels/Samples.hpp"

namespace Loxos::Details {

constexpr int largestCaliber = 16;

struct Subset {
  int size;
  double functional;
  int members[largestCaliber];
};

/// Finds the subset of a row's candidates with the least functional, from their Gram matrix.
/// Subsets are visited depth first, and each step down is one step of an LDL^T factorisation, done for
/// all candidates at once. A candidate that nearly depends on those already taken is passed over.
class SubsetSearch {
 public:
  static std::size_t scratchSize(int candidates, int caliber, int stride) {
    const std::size_t width = roundUp(candidates, lanes);
    return width * (stride + width + 3 * static_cast<std::size_t>(caliber) + 1);
  }

  /// `ridge` is added to the diagonal of the Gram matrix: a price on large weights.
  KOKKOS_INLINE_FUNCTION SubsetSearch(const RowSamples& row, const int* points, int count, double ridge,
                                      double* scratch)
      : count_(count),
        blocks_((count + lanes - 1) / lanes),
        gram_(scratch + startOf(width(), row.stride())),
        gains_(gram_ + startOf(width(), width())),
        steps_(gains_ + width()) {
    clear(norms(0));
    clear(overlaps(0));
    for (int a = 0; a < count; ++a) {
      double* weighted = scratch + startOf(a, row.stride());
      row.load(points[a], weighted);
      clear(gram(a));
      for (int b = 0; b < a; ++b) {
        gram(b)[a] = row.dot(weighted, scratch + startOf(b, row.stride()));
      }
      norms(0)[a] = row.dot(weighted, weighted) + ridge;
      overlaps(0)[a] = row.dot(weighted, row.target());
    }
    functional_[0] = row.targetNorm();
  }

  /// The best subset of exactly `size` candidates; an empty one if no such subset is independent.
  KOKKOS_INLINE_FUNCTION Subset best(int size) {
    Subset found{0, functional_[0], {}};
    int depth = 0;
    path_[0] = -1;
    while (depth >= 0) {
      if (depth + 1 == size) {
        completePath(depth, found);
        --depth;
      } else if (++path_[depth] + size - depth > count_) {
        --depth;
      } else if (isIndependent(depth, path_[depth])) {
        eliminate(depth);
        ++depth;
        path_[depth] = path_[depth - 1];
      }
    }
    return found;
  }

  /// The minimiser of the functional on a subset from best().
  KOKKOS_INLINE_FUNCTION void solve(const Subset& subset, double* weights) {
    for (int depth = 0; depth + 1 < subset.size; ++depth) {
      path_[depth] = subset.members[depth];
      eliminate(depth);
    }
    for (int depth = subset.size - 1; depth >= 0; --depth) {
      double rest = overlaps(depth)[subset.members[depth]];
      for (int later = depth + 1; later < subset.size; ++later) {
        rest -= couplings(depth)[subset.members[later]] * weights[later];
      }
      weights[depth] = rest / norms(depth)[subset.members[depth]];
    }
  }

 private:
  static constexpr int lanes = 8;
  using Block = Pack<double, lanes>;
  static constexpr double dependent = 1e-12;  // of a candidate's norm: what single precision resolves

  KOKKOS_INLINE_FUNCTION int width() const { return blocks_ * lanes; }
  /// Only entries right of the diagonal are set.
  KOKKOS_INLINE_FUNCTION double* gram(int a) const { return gram_ + startOf(a, width()); }
  // With the first `depth` points of the path projected out: each candidate's norm, its product with the
  // target, and its product with the path's next point.
  KOKKOS_INLINE_FUNCTION double* norms(int depth) const { return steps_ + startOf(3 * depth, width()); }
  KOKKOS_INLINE_FUNCTION double* overlaps(int depth) const { return norms(depth) + width(); }
  KOKKOS_INLINE_FUNCTION double* couplings(int depth) const { return overlaps(depth) + width(); }

  KOKKOS_INLINE_FUNCTION void clear(double* entries) const {
    for (int block = 0; block < blocks_; ++block) {
      Block().store(entries + startOf(block, lanes));
    }
  }

  KOKKOS_INLINE_FUNCTION bool isIndependent(int depth, int a) const {
    return norms(depth)[a] > dependent * norms(0)[a];
  }

  KOKKOS_INLINE_FUNCTION void eliminate(int depth) {
    const int pivot = path_[depth];
    inversePivot_[depth] = 1 / norms(depth)[pivot];
    const double weight = overlaps(depth)[pivot] * inversePivot_[depth];
    functional_[depth + 1] = functional_[depth] - weight * overlaps(depth)[pivot];
    for (int first = pivot / lanes * lanes; first < width(); first += lanes) {
      Block coupling = Block::load(gram(pivot) + first);
      for (int earlier = 0; earlier < depth; ++earlier) {
        coupling +=
            -couplings(earlier)[pivot] * inversePivot_[earlier] * Block::load(couplings(earlier) + first);
      }
      coupling.store(couplings(depth) + first);
      (Block::load(norms(depth) + first) - inversePivot_[depth] * (coupling * coupling))
          .store(norms(depth + 1) + first);
      (Block::load(overlaps(depth) + first) - weight * coupling).store(overlaps(depth + 1) + first);
    }
  }

  /// Tries every later candidate as the path's last point.
  KOKKOS_INLINE_FUNCTION void completePath(int depth, Subset& found) const {
    const int from = depth == 0 ? 0 : path_[depth - 1] + 1;
    for (int first = from / lanes * lanes; first < width(); first += lanes) {
      const Block overlap = Block::load(overlaps(depth) + first);
      const Block norm = Block::load(norms(depth) + first);
      whereGreater(norm, dependent * Block::load(norms(0) + first), overlap * overlap / norm)
          .store(gains_ + first);
    }
    int last = -1;
    double largestGain = 0;
    for (int a = from; a < count_; ++a) {
      last = gains_[a] > largestGain ? a : last;
      largestGain = larger(largestGain, gains_[a]);
    }
    if (last >= 0 && functional_[depth] - largestGain < found.functional) {
      found.size = depth + 1;
      found.functional = functional_[depth] - largestGain;
      for (int d = 0; d < depth; ++d) {
        found.members[d] = path_[d];
      }
      found.members[depth] = last;
    }
  }

  int count_;
  int blocks_;
  double* gram_;
  double* gains_;
  double* steps_;
  int path_[largestCaliber];
  double functional_[largestCaliber];
  double inversePivot_[largestCaliber];
};

}  // namespace Loxos::Details
