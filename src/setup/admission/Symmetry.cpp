#include "setup/admission/Symmetry.hpp"

#include <cmath>
#include <cstring>

#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "setup/admission/Settings.hpp"

namespace Loxos::Details {
namespace {

/// An odd number that stands for an entry in single precision. The shift makes residues of rounding alike.
std::uint64_t codeOf(double entry) {
  const float shifted = static_cast<float>(entry) + 0x1p-20F;
  std::uint32_t bits = 0;
  std::memcpy(&bits, &shifted, sizeof(bits));
  return 2 * std::uint64_t{bits} + 1;
}

}  // namespace

// Whether x^T C y = y^T C x for the entries' codes C and random integers x and y. The arithmetic is exact,
// so one pass with no transpose finds an entry that lacks its mirror image, however small it is.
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

bool isNearlySymmetric(const MirrorImages& images, const Array<double>& t) {
  const Matrix& A = images.matrix;
  const bool isTransformed = A.comm().any(t.size() > 0);
  const auto all = isTransformed ? A.columns.withGhosts(t) : t;
  const int first = findFirst("Loxos::Symmetry::findGap", A.numRows(), [&](int i) {
    for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
      const double ratio = isTransformed ? all(i) / all(A.rows.columns(k)) : 1.0;
      if (!(std::fabs(A.rows.values(k) * ratio - images.mirrored(k) / ratio) <=
            AdmissionTuning::toleratedAsymmetry)) {
        return true;
      }
    }
    return false;
  });
  return !A.comm().any(first >= 0);
}

Matrix symmetricPart(const MirrorImages& images) {
  const auto values = images.matrix.rows.values;
  forEach("Loxos::Symmetry::mean", length(values),
          [&](int k) { values(k) = (values(k) + images.mirrored(k)) / 2; });
  return images.matrix;
}

}  // namespace Loxos::Details
