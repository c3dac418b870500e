#include "setup/Admission.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "kernels/RowBuilder.hpp"
#include "setup/Symmetry.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

/// Throws on all ranks if any row fails the test, with the message that describe(user's row id) gives.
template <class Test, class Describe>
void refuseRows(const Matrix& A, const Array<GlobalId>& userIds, const Test& isBad,
                const Describe& describe) {
  const int row = findFirst("Loxos::Admit::check", A.numRows(), isBad);
  A.comm().raiseIfAny(row < 0 ? "" : "Loxos: " + describe(valueAt(userIds, row)));
}

/// By row: the sum of magnitudes, or infinity or NaN.
Array<double> rowMagnitudes(const SparseRows& rows) {
  return tabulate<double>(
      "Loxos::Admit::magnitudes", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          sum += 0.25 * std::fabs(rows.values(k));
        }
        return sum;
      });
}

/// Returns the sign of the diagonal.
double checkEntries(const Matrix& A, const Array<double>& diagonal, const Array<GlobalId>& userIds) {
  const auto magnitude = rowMagnitudes(A.rows);
  refuseRows(
      A, userIds, KOKKOS_LAMBDA(int i) { return !(magnitude(i) <= DBL_MAX); },
      [](GlobalId id) {
        return concat("global row ", id, " holds NaN or Inf. Check how the matrix is assembled.");
      });
  refuseRows(
      A, userIds, KOKKOS_LAMBDA(int i) { return magnitude(i) == 0; },
      [](GlobalId id) {
        return concat("global row ", id,
                      " is empty or all zero. Put 1 on its diagonal, or remove the unknown.");
      });
  refuseRows(
      A, userIds, KOKKOS_LAMBDA(int i) { return diagonal(i) == 0; },
      [](GlobalId id) { return concat("global row ", id, " has a zero diagonal. ", indefiniteRemedy); });
  const double balance = A.comm().sum(sumOver<double>(
      "Loxos::Admit::countSigns", A.numRows(),
      KOKKOS_LAMBDA(int i) { return diagonal(i) > 0 ? 1.0 : -1.0; }));
  const double sign = balance >= 0 ? 1 : -1;
  refuseRows(
      A, userIds, KOKKOS_LAMBDA(int i) { return sign * diagonal(i) < 0; },
      [sign](GlobalId id) {
        return concat("the diagonal has mixed signs: global row ", id, " is ",
                      sign > 0 ? "negative" : "positive",
                      ", unlike most, so the matrix is indefinite. If it is a boundary row, flip its sign. ",
                      indefiniteRemedy);
      });
  return sign;
}

/// The entries whose column is (or is not) one of the marked, other than their own.
SparseRows entriesByColumn(const SparseRows& rows, const Array<bool>& isMarked, bool marked) {
  return buildRows(
      "Loxos::Admit::split", Chunks(rows.numRows()), Content::Values, rows.numEntries(),
      KOKKOS_LAMBDA(int, int i, RowWriter& out) {
        const RowView row = rows.row(i);
        for (int k = 0; k < row.size; ++k) {
          const int j = row.columns[k];
          out.addIf((j != i && isMarked(j)) == marked, j, row.values[k]);
        }
      });
}

void splitOffBoundaryColumns(AdmittedMatrix& admitted) {
  Matrix& A = admitted.A;
  const SparseRows rows = A.rows;
  const auto isIsolated = KOKKOS_LAMBDA(int i) {
    return rows.rowSize(i) == 1;
  };
  if (!A.comm().any(findFirst("Loxos::Admit::findIsolated", A.numRows(), isIsolated) >= 0)) {
    return;
  }
  const auto isBoundary =
      A.columns.withGhosts(tabulate<bool>("Loxos::Admit::isolated", A.numRows(), isIsolated));
  const SparseRows couplings = entriesByColumn(rows, isBoundary, true);
  if (A.comm().any(couplings.numEntries() > 0)) {
    admitted.boundaryColumns = Matrix{A.rowPartition, A.columns, couplings};
    A.rows = entriesByColumn(rows, isBoundary, false);
  }
}

void checkMinors(const Matrix& A, const Array<GlobalId>& userIds) {
  const SparseRows rows = A.rows;
  refuseRows(
      A, userIds,
      KOKKOS_LAMBDA(int i) {
        double largest = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          largest = larger(largest, std::fabs(rows.values(k)));
        }
        return largest > 1.001;
      },
      [](GlobalId id) {
        return concat("the matrix is indefinite: global row ", id, " has an entry with a_ij^2 > a_ii a_jj. ",
                      indefiniteRemedy);
      });
}

}  // namespace

AdmittedMatrix admit(Matrix A, const Array<GlobalId>& userIds) {
  const Stage stage("checks");
  const auto diagonal = diagonalOf(A.rows);
  const double sign = checkEntries(A, diagonal, userIds);
  const auto scale = tabulate<double>(
      "Loxos::scale", A.numRows(), KOKKOS_LAMBDA(int i) { return 1 / std::sqrt(sign * diagonal(i)); });
  const auto signedScale = tabulate<double>(
      "Loxos::Admit::signedScale", A.numRows(), KOKKOS_LAMBDA(int i) { return sign * scale(i); });
  scaleEntries(A.rows, signedScale, A.columns.withGhosts(scale));

  AdmittedMatrix admitted{std::move(A), scale, sign, std::nullopt};
  splitOffBoundaryColumns(admitted);
  requireSymmetry(admitted.A, userIds);
  checkMinors(admitted.A, userIds);
  return admitted;
}

}  // namespace Loxos::Details
