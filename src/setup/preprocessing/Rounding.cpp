#include "setup/preprocessing/Rounding.hpp"

#include <cmath>

#include "setup/Sampling.hpp"
#include "setup/preprocessing/Settings.hpp"

namespace Loxos::Details {
namespace {

/// With more, every double is so near a decimal number that the test below could not fail.
constexpr int mostDecimalDigits = 14;

bool fitsBits(double value, int bits) {
  int exponent = 0;
  const double shifted = std::ldexp(std::frexp(value, &exponent), bits);
  return shifted == std::round(shifted);
}

/// One more than mostDecimalDigits if no fewer will do.
int decimalDigitsOf(double value) {
  const double magnitude = std::fabs(value);
  const double shifted = magnitude / std::pow(10.0, std::floor(std::log10(magnitude)));
  int digits = 1;
  for (double power = 1; digits <= mostDecimalDigits; ++digits, power *= 10) {
    if (std::fabs(shifted * power - std::round(shifted * power)) <= 2 * DBL_EPSILON * shifted * power) {
      break;
    }
  }
  return digits;
}

/// What the values of a sample of rows need.
struct Census {
  double couplings = 0;
  double longFloats = 0;    ///< couplings that use one of the last two bits of a float
  double longDecimals = 0;  ///< couplings of PreprocessingTuning::fewestPrintedDigits or more
  bool areFloats = true;
  int digits = 0;  ///< the most of any value

  bool mayBeRounded() const { return areFloats || digits <= mostDecimalDigits; }

  void count(double value, bool isCoupling) {
    const int ownDigits = decimalDigitsOf(value);
    areFloats = areFloats && fitsBits(value, FLT_MANT_DIG);
    digits = max(digits, ownDigits);
    couplings += isCoupling ? 1 : 0;
    longFloats += isCoupling && !fitsBits(value, FLT_MANT_DIG - 2) ? 1 : 0;
    // An integer such as 1 / h^2 is exact, however long it is.
    const bool isLong = ownDigits >= PreprocessingTuning::fewestPrintedDigits && value != std::round(value);
    longDecimals += isCoupling && isLong ? 1 : 0;
  }
};

}  // namespace

// Short couplings such as -1 or 0.25 are exact, and then so is a small shift of the diagonal. So it takes
// many couplings that use all their digits to show a rounding.
double roundingShownBy(const Matrix& A) {
  constexpr GlobalId rowsInCensus = 200;  // a value in full precision passes for a short one by rare chance
  Census census;
  const Array<int> sample = sampledRows(A.rowPartition, rowsInCensus);
  for (int s = 0; s < length(sample) && census.mayBeRounded(); ++s) {
    const RowView row = A.rows.row(sample(s));
    for (int k = 0; k < row.size; ++k) {
      if (std::isnormal(row.values[k])) {
        census.count(row.values[k], row.columns[k] != sample(s));
      }
    }
  }
  const std::vector<double> most =
      A.comm().max(std::vector{census.areFloats ? 0.0 : 1.0, 1.0 * census.digits});
  if (most[0] > 0 && most[1] > mostDecimalDigits) {
    return DBL_EPSILON;
  }
  const std::vector<double> sums =
      A.comm().sum(std::vector{census.couplings, census.longFloats, census.longDecimals});
  const double many = PreprocessingTuning::shareOfRoundedCouplings * sums[0];
  const double asFloats = most[0] == 0 && sums[1] > many ? FLT_EPSILON : DBL_EPSILON;
  return most[1] <= mostDecimalDigits && sums[2] > many ? max(asFloats, std::pow(10.0, 1 - most[1]))
                                                        : asFloats;
}

bool rowsSumToZero(const Matrix& A, const Rounding& rounding) {
  const auto failsIn = [&, share = rounding.residue()](RowRange rows) {
    for (int i = rows.begin; i < rows.end; ++i) {
      const RowView row = A.rows.row(i);
      double sum = 0;
      double size = 0;
      for (int k = 0; k < row.size; ++k) {
        sum += row.values[k];
        size += std::fabs(row.values[k]);
      }
      if (std::fabs(sum) > share * size) {
        return 1;
      }
    }
    return 0;
  };
  return !A.comm().any(sumOverChunks<int>("Loxos::Rounding::rowSums", A.numRows(), failsIn) > 0);
}

}  // namespace Loxos::Details
