#pragma once

#include "cycle/storage/SliceKernels.hpp"

// Into and out of a level's sweep order. The first two do not allocate.
namespace Loxos::Details {

/// Column-major vectors in row order, as a user holds them.
template <class T>
struct Columns {
  T* data;
  std::ptrdiff_t stride;
  int count;
};

/// to = factor scale from, in sweep order. A null scale stands for ones. Spare vectors of `to` are zeroed.
void toSweepOrder(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                  Vectors to);

/// to = alpha scale from + beta to, in row order. `to` is not read if beta is zero.
void toRowOrder(const SweepOrder& order, double alpha, const double* scale, Vectors from, double beta,
                Columns<double> to);

/// A copy of one vector.
Array<double> inRowOrder(const SweepOrder& order, Vectors from);

}  // namespace Loxos::Details
