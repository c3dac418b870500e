#include "cycle/storage/Reordering.hpp"

namespace Loxos::Details {
namespace {

/// A sweep order shuffles rows within short runs, which hides from the processor that the reads move forward.
/// This tells where they will be in a while.
class ReadAhead {
 public:
  ReadAhead(int numWritten, int numRead)
      : pace_(numRead / (numWritten + 1.0)), last_(larger(numRead - 1, 0)) {}

  LOXOS_INLINE int operator()(int written) const {
    return smaller(static_cast<int>(pace_ * written) + 3 * colouredRun / 2, last_);
  }

 private:
  double pace_;
  int last_;
};

template <int Width>
void toSweepOrderAs(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                    double* to) {
  constexpr int positionsAhead = 256;
  const int* rowAt = order.rowAt.data();
  const ReadAhead readAhead(order.numPositions(), length(order.positionOf));
  forEach("Loxos::Cycle::toSweepOrder", order.numSlices(), [=](int slice) {
    const int first = slice * sliceHeight;
    const int count = Width == 1 ? 1 : from.count;
    const int ahead = readAhead(first);
    prefetchFar(scale == nullptr ? nullptr : scale + ahead);
    prefetchFar(to + startOf(first + positionsAhead, Width));
    for (int c = 0; c < count; ++c) {
      prefetchFar(&from(ahead, c));
    }
    for (int position = first; position < first + sliceHeight; ++position) {
      const int i = rowAt[position];
      const double weight = scale == nullptr || i < 0 ? factor : factor * scale[i];
      for (int c = 0; c < Width; ++c) {
        to[startOf(position, Width) + c] = i < 0 || c >= count ? 0.0 : weight * from(i, c);
      }
    }
  });
}

template <int Width>
void toRowOrderAs(const SweepOrder& order, double alpha, const double* scale, const double* from, double beta,
                  Columns<double> to) {
  const int* positionOf = order.positionOf.data();
  const int numRows = length(order.positionOf);
  const ReadAhead readAhead(numRows, order.numPositions());
  forEach("Loxos::Cycle::toRowOrder", roundUp(numRows, sliceHeight) / sliceHeight, [=](int group) {
    const int first = group * sliceHeight;
    const int end = smaller(first + sliceHeight, numRows);
    const double* ahead = from + startOf(readAhead(first), Width);
    for (int c = 0; c < (Width == 1 ? 1 : to.count); ++c) {
      prefetchFar(ahead + startOf(c, sliceHeight));
      for (int i = first; i < end; ++i) {
        const double weight = scale == nullptr ? alpha : alpha * scale[i];
        to(i, c) = weight * from[startOf(positionOf[i], Width) + c] + (beta == 0 ? 0.0 : beta * to(i, c));
      }
    }
  });
}

}  // namespace

void toSweepOrder(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                  Vectors to) {
  (to.width == 1 ? toSweepOrderAs<1> : toSweepOrderAs<blockWidth>)(order, factor, scale, from, to.data);
}

void toRowOrder(const SweepOrder& order, double alpha, const double* scale, Vectors from, double beta,
                Columns<double> to) {
  (from.width == 1 ? toRowOrderAs<1> : toRowOrderAs<blockWidth>)(order, alpha, scale, from.data, beta, to);
}

}  // namespace Loxos::Details
