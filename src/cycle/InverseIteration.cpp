#include "cycle/InverseIteration.hpp"

#include <array>

#include "base/Stage.hpp"

namespace Loxos::Details {
namespace {

/// One number for each column.
using ByColumn = Pack<double, blockWidth>;

LOXOS_INLINE ByColumn rowOf(const double* block, int i) {
  return ByColumn::load(block + startOf(i, blockWidth));
}

/// 0 where the denominator is not positive, which ends the iteration of that column.
ByColumn safeQuotient(const ByColumn& numerator, const ByColumn& denominator) {
  return whereGreater(denominator, ByColumn(), numerator / denominator, ByColumn());
}

ByColumn columnProducts(Communicator& comm, int positions, Vectors u, Vectors v) {
  std::array<double, blockWidth> sums{};
  sumOver<ByColumn>("Loxos::InverseIteration::dot", positions, [=](int p) {
    return rowOf(u.data, p) * rowOf(v.data, p);
  }).store(sums.data());
  comm.sumInPlace(sums.data(), blockWidth);
  return ByColumn::load(sums.data());
}

/// y = a x + b y
void combineColumns(int positions, const ByColumn& a, Vectors x, const ByColumn& b, Vectors y) {
  forEach("Loxos::InverseIteration::combine", positions, [&](int p) {
    (a * rowOf(x.data, p) + b * rowOf(y.data, p)).store(y.data + startOf(p, blockWidth));
  });
}

void toPositions(const SweepOrder& order, const Array<double>& byRow, Vectors to) {
  forEach("Loxos::InverseIteration::toPositions", order.numPositions(), [&](int p) {
    const int i = order.rowAt(p);
    (i < 0 ? ByColumn() : rowOf(byRow.data(), i)).store(to.data + startOf(p, blockWidth));
  });
}

void toRows(const SweepOrder& order, Vectors from, const Array<double>& byRow) {
  forEach("Loxos::InverseIteration::toRows", length(order.positionOf),
          [&](int i) { rowOf(from.data, order.positionOf(i)).store(byRow.data() + startOf(i, blockWidth)); });
}

}  // namespace

void improveByCG(Inverse& inverse, const Array<double>& B, const Array<double>& X, int steps) {
  const Stage stage("inverse iteration");
  Cycle& cycle = inverse.cycle();
  cycle.reserve(blockWidth);
  const LevelOperator& A = cycle.finest();
  const int n = A.numPositions();
  std::array<Workspace, 2> storage;
  for (Workspace& vectors : storage) {
    vectors.reserve(A.vectorSize(), blockWidth);
  }
  const Vectors x = storage[0](blockWidth);
  const Vectors p = storage[1](blockWidth);
  const Vectors r = cycle.rightHandSide(blockWidth);
  const Vectors z = cycle.solution(blockWidth);
  const Vectors Ap = z;
  const ByColumn one = ByColumn::all(1);

  toPositions(A.order(), X, x);
  toPositions(A.order(), B, r);
  A.residual(1, r, 1, x, r);
  ByColumn slope;
  for (int step = 0; step < steps; ++step) {
    inverse.run(blockWidth);
    const ByColumn before = std::exchange(slope, columnProducts(cycle.comm(), n, r, z));
    combineColumns(n, one, z, safeQuotient(slope, before), p);
    A.residual(0, r, -1, p, Ap);
    const ByColumn length = safeQuotient(slope, columnProducts(cycle.comm(), n, p, Ap));
    combineColumns(n, length, p, one, x);
    combineColumns(n, -1.0 * length, Ap, one, r);
  }
  toRows(A.order(), x, X);
}

}  // namespace Loxos::Details
