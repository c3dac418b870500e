#include "setup/Symmetry.hpp"

#include <cmath>
#include <map>

#include "kernels/Random.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

constexpr double toleratedAsymmetry = 1e-3;  // what printing to four digits explains

/// x^T A y - y^T A x for random x and y. One pass clears a symmetric matrix, with no transpose.
double randomAsymmetry(const Matrix& A) {
  struct Pair {
    float x;
    float y;
  };
  const auto ids = globalIdsOf(A.columns);
  const auto probe = tabulate<Pair>(
      "Loxos::Symmetry::probe", length(ids), KOKKOS_LAMBDA(int j) {
        const PointRandom random(0, ids(j));
        return Pair{random(0), random(1)};
      });
  const SparseRows rows = A.rows;
  return A.comm().sum(sumOver<double>(
      "Loxos::Symmetry::test", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double ax = 0;
        double ay = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          ax += rows.values(k) * probe(rows.columns(k)).x;
          ay += rows.values(k) * probe(rows.columns(k)).y;
        }
        return probe(i).x * ay - probe(i).y * ax;
      }));
}

/// A host copy whose columns are named as the user names them.
struct NamedRows {
  NamedRows(const Matrix& M, const Array<GlobalId>& userIds)
      : rows(toHost(M.rows)), ids(toVector(M.columns.withGhosts(userIds))) {}

  void addRow(int i, double factor, std::map<GlobalId, double>& sum) const {
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      sum[ids[rows.columns[k]]] += factor * rows.values[k];
    }
  }

  bool hasEntryAboveDiagonal() const {
    for (int i = 0; i < rows.numRows(); ++i) {
      for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
        if (ids[rows.columns[k]] > ids[i]) {
          return true;
        }
      }
    }
    return false;
  }

  HostRows rows;
  std::vector<GlobalId> ids;
};

std::string firstMismatch(const NamedRows& matrix, const NamedRows& transposed) {
  for (int i = 0; i < matrix.rows.numRows(); ++i) {
    std::map<GlobalId, double> difference;
    matrix.addRow(i, 1, difference);
    transposed.addRow(i, -1, difference);
    for (const auto& [column, gap] : difference) {
      if (std::fabs(gap) > toleratedAsymmetry) {
        return concat("Loxos: the matrix is not symmetric: in global row ", matrix.ids[i], ", column ",
                      column, " differs from its mirror image by ", std::fabs(gap), " of sqrt(a_ii a_jj). ");
      }
    }
  }
  return "";
}

}  // namespace

void requireSymmetry(const Matrix& A, const Array<GlobalId>& userIds) {
  if (std::fabs(randomAsymmetry(A)) < 1e-5 * toleratedAsymmetry) {
    return;
  }
  const NamedRows matrix(A, userIds);
  const NamedRows transposed(transpose(A, Content::Values), userIds);
  const bool hasUpper = A.comm().any(matrix.hasEntryAboveDiagonal());
  const bool hasLower = A.comm().any(transposed.hasEntryAboveDiagonal());
  const char* remedy = hasUpper && hasLower ? "Loxos is for symmetric problems. If it is nearly one, build "
                                              "Loxos from (A + A^T) / 2 and use GMRES."
                                            : "It holds only one triangle. Store both, or if it comes from a "
                                              "Matrix Market file, change \"general\" to "
                                              "\"symmetric\" in the first line.";
  const std::string mismatch = firstMismatch(matrix, transposed);
  A.comm().raiseIfAny(mismatch.empty() ? "" : mismatch + remedy);
}

}  // namespace Loxos::Details
