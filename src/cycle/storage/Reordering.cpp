#include "cycle/storage/Reordering.hpp"

#include "base/Device.hpp"

namespace Loxos::Details {
namespace {

/// A sweep order shuffles rows within short runs, which hides from the processor that the reads move forward.
/// This predicts the position of later reads, for prefetching.
class ReadAhead {
 public:
  ReadAhead(int numWritten, int numRead) : pace_(numRead / (numWritten + 1.0)), last_(max(numRead - 1, 0)) {}

  LOXOS_INLINE int operator()(int written) const {
    return min(static_cast<int>(pace_ * written) + 3 * colouredRun / 2, last_);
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
    const int end = min(first + sliceHeight, numRows);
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

// On the device the order is that of the rows, and one work item moves a row of all vectors.

void interleaveOnDevice(int numRows, double factor, const double* scale, Columns<const double> from,
                        Vectors to) {
  forEachOnDevice(
      "Loxos::Device::interleave", numRows, KOKKOS_LAMBDA(int i) {
        const double weight = scale == nullptr ? factor : factor * scale[i];
        for (int c = 0; c < to.width; ++c) {
          to.data[startOf(i, to.width) + c] = c < from.count ? weight * from(i, c) : 0.0;
        }
      });
}

void separateOnDevice(int numRows, double alpha, const double* scale, Vectors from, double beta,
                      Columns<double> to) {
  forEachOnDevice(
      "Loxos::Device::separate", numRows, KOKKOS_LAMBDA(int i) {
        const double weight = scale == nullptr ? alpha : alpha * scale[i];
        for (int c = 0; c < to.count; ++c) {
          to(i, c) = weight * from.data[startOf(i, from.width) + c] + (beta == 0 ? 0.0 : beta * to(i, c));
        }
      });
}

}  // namespace

void toSweepOrder(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                  Vectors to) {
  if (from.memory == Memory::Device) {
    interleaveOnDevice(length(order.positionOf), factor, scale, from, to);
    return;
  }
  const bool crosses = to.memory == Memory::Device;
  (to.width == 1 ? toSweepOrderAs<1> : toSweepOrderAs<blockWidth>)(order, factor, scale, from,
                                                                   crosses ? order.staging.data() : to.data);
  if (crosses) {
    copyToDevice(to.data, order.staging.data(), to.bytesOf(order.numPositions()));
  }
}

void toRowOrder(const SweepOrder& order, double alpha, const double* scale, Vectors from, double beta,
                Columns<double> to) {
  if (to.memory == Memory::Device) {
    separateOnDevice(length(order.positionOf), alpha, scale, from, beta, to);
    return;
  }
  const bool crosses = from.memory == Memory::Device;
  if (crosses) {
    copyToHost(order.staging.data(), from.data, from.bytesOf(order.numPositions()));
  }
  (from.width == 1 ? toRowOrderAs<1> : toRowOrderAs<blockWidth>)(order, alpha, scale,
                                                                 crosses ? order.staging.data() : from.data,
                                                                 beta, to);
}

}  // namespace Loxos::Details
