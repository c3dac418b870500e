#pragma once

#include "cycle/storage/SliceKernels.hpp"

// Copies vectors into and out of a level's sweep order, without allocating. The scale lies in the same memory
// as the Columns, and those may be on the device only if the level is.
namespace Loxos::Details {

/// to = factor scale from, in sweep order. A null scale stands for ones. Spare vectors of `to` are zeroed.
void toSweepOrder(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                  Vectors to);

/// to = alpha scale from + beta to, in row order. `to` is not read if beta is zero.
void toRowOrder(const SweepOrder& order, double alpha, const double* scale, Vectors from, double beta,
                Columns<double> to);

}  // namespace Loxos::Details
