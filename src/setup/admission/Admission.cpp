#include "setup/admission/Admission.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "setup/admission/Settings.hpp"
#include "setup/admission/Symmetry.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Throws on all ranks if any row fails the test, with the message that describe(user's row id) gives.
template <class Test, class Describe>
void refuseRows(const Matrix& A, const Array<GlobalId>& userIds, const Test& isBad,
                const Describe& describe) {
  const int row = findFirst("Loxos::Admit::check", A.numRows(), isBad);
  A.comm().raiseIfAny(row < 0 ? "" : "Loxos: " + describe(userIds(row)));
}

/// By row: the sum of magnitudes, or infinity or NaN.
Array<double> rowMagnitudes(const SparseRows& rows) {
  return tabulate<double>("Loxos::Admit::magnitudes", rows.numRows(), [=](int i) {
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
      A, userIds, [=](int i) { return !(magnitude(i) <= DBL_MAX); },
      [](GlobalId id) {
        return concat("global row ", id, " holds NaN or Inf. Check how the matrix is assembled.");
      });
  refuseRows(
      A, userIds, [=](int i) { return magnitude(i) == 0; },
      [](GlobalId id) {
        return concat("global row ", id,
                      " is empty or all zero. Put 1 on its diagonal, or remove the unknown.");
      });
  refuseRows(
      A, userIds, [=](int i) { return diagonal(i) == 0; },
      [](GlobalId id) { return concat("global row ", id, " has a zero diagonal. ", indefiniteRemedy); });
  const double balance = A.comm().sum(sumOver<double>("Loxos::Admit::countSigns", A.numRows(),
                                                      [=](int i) { return diagonal(i) > 0 ? 1.0 : -1.0; }));
  const double sign = balance >= 0 ? 1 : -1;
  refuseRows(
      A, userIds, [=](int i) { return sign * diagonal(i) < 0; },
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
  return buildRows("Loxos::Admit::split", Chunks(rows.numRows()), Content::Values, rows.numEntries(),
                   [=](int, int i, RowWriter& out) {
                     const RowView row = rows.row(i);
                     for (int k = 0; k < row.size; ++k) {
                       const int j = row.columns[k];
                       out.addIf((j != i && isMarked(j)) == marked, j, row.values[k]);
                     }
                   });
}

/// Whether an entry is more than rounding leaves, beside its own row's diagonal or beside both diagonals.
bool holdsMoreThanResidue(const SparseRows& entries, const Array<double>& scale) {
  return findFirst("Loxos::Admit::findCoupling", entries.numRows(), [=](int i) {
           const RowView row = entries.row(i);
           for (int k = 0; k < row.size; ++k) {
             if (std::fabs(row.values[k]) * larger(1.0, scale(i) / scale(row.columns[k])) >
                 AdmissionTuning::roundingResidue) {
               return true;
             }
           }
           return false;
         }) >= 0;
}

/// Takes the entries in the columns of isolated rows out of A. `scale` covers all columns.
std::optional<Matrix> splitOffBoundaryColumns(Matrix& A, const Array<double>& scale) {
  const SparseRows rows = A.rows;
  const auto isIsolated = [=](int i) { return rows.rowSize(i) == 1; };
  if (!A.comm().any(findFirst("Loxos::Admit::findIsolated", A.numRows(), isIsolated) >= 0)) {
    return std::nullopt;
  }
  const auto isBoundary =
      A.columns.withGhosts(tabulate<bool>("Loxos::Admit::isolated", A.numRows(), isIsolated));
  const SparseRows couplings = entriesByColumn(rows, isBoundary, true);
  if (!A.comm().any(holdsMoreThanResidue(couplings, scale))) {
    return std::nullopt;
  }
  A.rows = entriesByColumn(rows, isBoundary, false);
  return Matrix{A.rowPartition, A.columns, couplings};
}

std::uint64_t fingerprintOf(const SparseRows& rows) {
  return sumOver<std::uint64_t>("Loxos::Admit::fingerprint", rows.numRows(), [=](int i) {
    const RowView row = rows.row(i);
    std::uint64_t hash = 0;
    for (int k = 0; k < row.size; ++k) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, row.values + k, sizeof(bits));
      hash += (bits ^ (bits >> 32U)) * (2 * static_cast<std::uint64_t>(row.columns[k]) + 1);
    }
    return scramble(hash + static_cast<std::uint64_t>(i));
  });
}

void checkMinors(const Matrix& A, const Array<GlobalId>& userIds) {
  const SparseRows rows = A.rows;
  refuseRows(
      A, userIds,
      [=](int i) {
        double largest = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          largest = larger(largest, std::fabs(rows.values(k)));
        }
        return largest > AdmissionTuning::largestEntry;
      },
      [](GlobalId id) {
        return concat("the matrix is indefinite: global row ", id, " has an entry with a_ij^2 > a_ii a_jj. ",
                      indefiniteRemedy);
      });
}

}  // namespace

AdmittedMatrix admit(Matrix A, const Array<GlobalId>& userIds) {
  const Stage stage("checks");
  const std::uint64_t fingerprint = fingerprintOf(A.rows);
  const auto diagonal = diagonalOf(A.rows);
  const double sign = checkEntries(A, diagonal, userIds);
  const auto scale =
      tabulate<double>("Loxos::scale", A.numRows(), [=](int i) { return 1 / std::sqrt(sign * diagonal(i)); });
  const auto columnScale = A.columns.withGhosts(scale);
  scaleEntries(A.rows, times(sign, scale), columnScale);

  const UserFrame frame{scale, sign, splitOffBoundaryColumns(A, columnScale)};
  A = symmetricPart(A, userIds);
  checkMinors(A, userIds);
  return {{A, scale, filled("Loxos::mass", A.numRows(), 1.0)}, frame, fingerprint};
}

}  // namespace Loxos::Details
