#include "setup/preprocessing/Checks.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/Loops.hpp"
#include "base/Text.hpp"
#include "hierarchy/Level.hpp"
#include "setup/preprocessing/Settings.hpp"

namespace Loxos::Details {
namespace {

/// Throws on all ranks if any row fails the test, with the message that describe(user's row id) gives.
template <class Test, class Describe>
void refuseRows(const Matrix& A, const Array<GlobalId>& userIds, const Test& isBad,
                const Describe& describe) {
  const int row = findFirst("Loxos::Preprocess::check", A.numRows(), isBad);
  A.comm().raiseIfAny(row < 0 ? "" : "Loxos: " + describe(userIds(row)));
}

/// By row: the sum of magnitudes, or infinity or NaN.
Array<double> rowMagnitudes(const SparseRows& rows) {
  return tabulate<double>("Loxos::Preprocess::magnitudes", rows.numRows(), [=](int i) {
    double sum = 0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      sum += 0.25 * std::fabs(rows.values(k));
    }
    return sum;
  });
}

std::string indefiniteBlockIn(GlobalId id) {
  return concat("the matrix is indefinite: global row ", id, " has an entry with a_ij a_ji > a_ii a_jj. ",
                indefiniteRemedy);
}

}  // namespace

void checkEntries(const Matrix& A, const Array<double>& diagonal, const Array<GlobalId>& userIds) {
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
}

void checkMinors(const Matrix& A, const Array<GlobalId>& userIds) {
  const SparseRows rows = A.rows;
  refuseRows(
      A, userIds,
      [=](int i) {
        double largest = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          largest = max(largest, std::fabs(rows.values(k)));
        }
        return largest > 1 + PreprocessingTuning::slightAsymmetry;
      },
      indefiniteBlockIn);
}

void checkAsymmetry(const EntryPairs& pairs, const Array<double>& signs, const Array<GlobalId>& userIds) {
  const Matrix& A = pairs.matrix;
  const auto anyEntry = [&](const auto& test) {
    return [&A, test](int i) {
      for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
        if (test(i, A.rows.columns(k), k)) {
          return true;
        }
      }
      return false;
    };
  };
  const auto ids = A.columns.withGhosts(userIds);
  const auto reachesAboveDiagonal = [&](const Array<double>& values) {
    const auto isAbove = [&](int i, int j, int k) { return ids(j) > ids(i) && values(k) != 0; };
    return A.comm().any(findFirst("Loxos::Preprocess::findUpper", A.numRows(), anyEntry(isAbove)) >= 0);
  };
  if (!reachesAboveDiagonal(A.rows.values) || !reachesAboveDiagonal(pairs.transposedValue)) {
    refuseRows(
        A, userIds, [&](int i) { return A.rows.rowSize(i) > 1; },
        [](GlobalId id) {
          return concat("the matrix is not symmetric: it holds only one triangle, as global row ", id,
                        " shows. Store both, or if it comes from a Matrix Market file, change \"general\" to "
                        "\"symmetric\" in the first line.");
        });
  }

  // Each row has been divided by the sign of its diagonal. If a row of a definite matrix was merely negated,
  // its entries then agree in sign with their transposed entries. In a saddle point they differ.
  const auto allSigns = A.columns.withGhosts(signs);
  const double balance = A.comm().sum(
      sumOver<double>("Loxos::Preprocess::countSigns", A.numRows(), [&](int i) { return signs(i); }));
  const double usual = balance >= 0 ? 1 : -1;
  const auto agreementIn = [&](int i) {
    double agreement = 0;
    for (int k = A.rows.offsets(i); signs(i) != usual && k < A.rows.offsets(i + 1); ++k) {
      agreement += allSigns(A.rows.columns(k)) == usual ? A.rows.values(k) * pairs.transposedValue(k) : 0.0;
    }
    return agreement;
  };
  // Only symmetry makes that a proof: a few rows of a Jacobian may have a negative diagonal.
  const auto differs = [&](int i, int j, int k) {
    return std::fabs(signs(i) * A.rows.values(k) - allSigns(j) * pairs.transposedValue(k)) >
           PreprocessingTuning::slightAsymmetry;
  };
  if (A.comm().any(findFirst("Loxos::Preprocess::findGap", A.numRows(), anyEntry(differs)) >= 0)) {
    return;
  }
  const auto isSaddle = [&](int i) { return agreementIn(i) < -roundingResidue; };
  refuseRows(A, userIds, isSaddle, [usual](GlobalId id) {
    return concat("the diagonal has mixed signs: global row ", id, " is ",
                  usual > 0 ? "negative" : "positive",
                  ", unlike most, and to flip its sign would not mend that, so the matrix is indefinite. ",
                  indefiniteRemedy);
  });
}

}  // namespace Loxos::Details
