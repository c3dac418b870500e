#include "setup/admission/Symmetry.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "distributed/GhostNumbering.hpp"
#include "setup/admission/Settings.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// An odd number that stands for an entry in single precision. The shift makes residues of rounding alike.
std::uint64_t codeOf(double entry) {
  const float shifted = static_cast<float>(entry) + 0x1p-20F;
  std::uint32_t bits = 0;
  std::memcpy(&bits, &shifted, sizeof(bits));
  return 2 * std::uint64_t{bits} + 1;
}

/// Whether x^T C y = y^T C x for the entries' codes C and random integers x and y. The arithmetic is exact,
/// so one pass with no transpose finds an entry that lacks its mirror image, however small it is.
bool isSymmetric(const Matrix& A) {
  const auto ids = globalIdsOf(A.columns);
  const auto probe =
      tabulate<std::uint64_t>("Loxos::Symmetry::probe", length(ids), [=](int j) { return scramble(ids(j)); });
  const auto x = [=](int j) { return probe(j) >> 32U; };
  const auto y = [=](int j) { return probe(j) & 0xffffffffU; };
  const SparseRows rows = A.rows;
  const auto difference = sumOver<std::uint64_t>("Loxos::Symmetry::test", rows.numRows(), [&](int i) {
    const RowView row = rows.row(i);
    std::uint64_t cx = 0;
    std::uint64_t cy = 0;
    for (int k = 0; k < row.size; ++k) {
      const std::uint64_t code = codeOf(row.values[k]);
      cx += code * x(row.columns[k]);
      cy += code * y(row.columns[k]);
    }
    return x(i) * cy - y(i) * cx;
  });
  return A.comm().wrappingSum(difference) == 0;
}

/// A matrix and its transpose, with one numbering of their columns.
class MirrorImages {
 public:
  explicit MirrorImages(const Matrix& A) : own_(A.rows), chunks_(A.numRows()) {
    const Matrix transposed = transpose(A, Content::Values);
    GhostNumbering numbering(A.columns);
    std::vector<int> index(transposed.columns.size());
    for (std::size_t j = 0; j < index.size(); ++j) {
      index[j] = numbering.localIndex(transposed.columns.globalId(static_cast<int>(j)));
    }
    columns_ = numbering.halo();
    mirrored_ = transposed.rows;
    forEach("Loxos::Symmetry::renumber", mirrored_.numRows(), [&](int i) {
      // Only ghosts are renumbered, and they end a row.
      for (int k = mirrored_.offsets(i + 1);
           k-- > mirrored_.offsets(i) && mirrored_.columns(k) >= own_.numRows();) {
        mirrored_.columns(k) = index[mirrored_.columns(k)];
      }
    });
  }

  const Halo& columns() const { return columns_; }

  /// The mean of the two. It notes the column and the size of each row's largest difference.
  SparseRows mean(const Array<int>& worstColumn, const Array<double>& gap) const {
    const ChunkScratch<Entry> scratch(chunks_, longestRow(own_) + longestRow(mirrored_));
    return buildRows(
        "Loxos::Symmetry::mean", chunks_, Content::Values, 1.125 * own_.numEntries(),
        [&](int chunk, int i, RowWriter& out) {
          Entry* entry = scratch.of(chunk);
          const Entry* const end = sortedEntries(i, entry);
          while (entry < end) {
            Entry both{entry->column, 0, 0};
            for (; entry < end && entry->column == both.column; ++entry) {
              both.own += entry->own;
              both.mirrored += entry->mirrored;
            }
            out.addIf(both.own + both.mirrored != 0, both.column, (both.own + both.mirrored) / 2);
            if (const double difference = std::fabs(both.own - both.mirrored); difference > gap(i)) {
              gap(i) = difference;
              worstColumn(i) = both.column;
            }
          }
        });
  }

  /// `ids` name all columns. Collective.
  bool holdsOneTriangle(const Array<GlobalId>& ids) const {
    const auto reachesAboveDiagonal = [&](const SparseRows& rows) {
      const int first = findFirst("Loxos::Symmetry::findUpper", rows.numRows(), [&](int i) {
        const RowView row = rows.row(i);
        return std::any_of(row.columns, row.columns + row.size, [&](int j) { return ids(j) > ids(i); });
      });
      return columns_.comm().any(first >= 0);
    };
    return !reachesAboveDiagonal(own_) || !reachesAboveDiagonal(mirrored_);
  }

 private:
  struct Entry {
    int column;
    double own;
    double mirrored;
  };

  Entry* sortedEntries(int i, Entry* first) const {
    Entry* end = first;
    for (int k = own_.offsets(i); k < own_.offsets(i + 1); ++k) {
      *end++ = {own_.columns(k), own_.values(k), 0};
    }
    for (int k = mirrored_.offsets(i); k < mirrored_.offsets(i + 1); ++k) {
      *end++ = {mirrored_.columns(k), 0, mirrored_.values(k)};
    }
    std::sort(first, end, [](const Entry& a, const Entry& b) { return a.column < b.column; });
    return end;
  }

  SparseRows own_;
  SparseRows mirrored_;
  Halo columns_;
  Chunks chunks_;
};

}  // namespace

Matrix symmetricPart(const Matrix& A, const Array<GlobalId>& userIds) {
  if (isSymmetric(A)) {
    return A;
  }
  const MirrorImages images(A);
  const auto worstColumn = uninitialized<int>("Loxos::Symmetry::worstColumn", A.numRows());
  const auto gap = zeros<double>("Loxos::Symmetry::gap", A.numRows());
  const SparseRows mean = images.mean(worstColumn, gap);
  const int row = findFirst("Loxos::Symmetry::findGap", A.numRows(),
                            [=](int i) { return gap(i) > AdmissionTuning::toleratedAsymmetry; });
  if (A.comm().any(row >= 0)) {
    const auto ids = images.columns().withGhosts(userIds);
    const char* remedy = images.holdsOneTriangle(ids)
                             ? "It holds only one triangle. Store both, or if it comes from a Matrix Market "
                               "file, change \"general\" to \"symmetric\" in the first line."
                             : "Loxos is for symmetric problems. If it is nearly one, build Loxos from (A + "
                               "A^T) / 2 and use GMRES.";
    A.comm().raiseIfAny(row < 0
                            ? ""
                            : concat("Loxos: the matrix is not symmetric: in global row ", ids(row),
                                     ", column ", ids(worstColumn(row)), " differs from its mirror image by ",
                                     gap(row), " of sqrt(a_ii a_jj). ", remedy));
  }
  return {A.rowPartition, images.columns(), mean};
}

}  // namespace Loxos::Details
