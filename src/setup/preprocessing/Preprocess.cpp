#include "setup/preprocessing/Preprocess.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "base/Atomics.hpp"
#include "base/Entrywise.hpp"
#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "setup/preprocessing/BoundaryColumns.hpp"
#include "setup/preprocessing/Checks.hpp"
#include "setup/preprocessing/Constraints.hpp"
#include "setup/preprocessing/RowScaling.hpp"
#include "setup/preprocessing/Settings.hpp"
#include "setup/preprocessing/Symmetry.hpp"

namespace Loxos::Details {
namespace {

/// What one pass over this rank's rows shows.
struct Survey {
  Array<double> diagonal;
  std::uint64_t fingerprint;
  bool isPlain;  ///< every row is finite, and has a positive diagonal and a further entry
};

Survey surveyOf(const Matrix& A) {
  const SparseRows& rows = A.rows;
  const auto diagonal = uninitialized<double>("Loxos::Preprocess::diagonal", rows.numRows());
  constexpr std::uint64_t oddMultiplier = 0xd6e8feb86659fd93ULL;
  int hasOddRow = 0;
  const auto fingerprint = sumOver<std::uint64_t>("Loxos::Preprocess::survey", rows.numRows(), [&](int i) {
    const RowView row = rows.row(i);
    std::uint64_t hash = 0;
    double sum = 0;
    int place = -1;
    for (int k = 0; k < row.size; ++k) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, row.values + k, sizeof(bits));
      // Each entry is mixed with its column before the sum, so that no exchange of values can cancel.
      hash += scramble(bits + oddMultiplier * static_cast<std::uint64_t>(row.columns[k]));
      sum += row.values[k];
      place = row.columns[k] == i ? k : place;
    }
    diagonal(i) = place < 0 ? 0.0 : row.values[place];
    if (!(std::isfinite(sum) && diagonal(i) > 0 && row.size > 1)) {
      raiseTo(hasOddRow, 1);
    }
    return scramble(hash + static_cast<std::uint64_t>(i));
  });
  const auto withGhost = [](std::uint64_t hash, GlobalId id) { return scramble(hash + id); };
  const std::vector<GlobalId>& ghosts = A.columns.ghosts();
  return {diagonal, std::accumulate(ghosts.begin(), ghosts.end(), fingerprint, withGhost), hasOddRow == 0};
}

/// An entry sums the contributions of about so many elements, each with a rounding error of its own.
constexpr double roundingsInAssembly = 8;

/// Validates and scales A.
class MatrixPreprocessor {
 public:
  MatrixPreprocessor(Matrix A, const UserMatrix& user)
      : A_(std::move(A)),
        userIds_(user.ids.ofRow),
        rounding_(max(roundingResidue, roundingsInAssembly * user.roundingUnit)) {
    const Survey survey = surveyOf(A_);
    const auto diagonal = survey.diagonal;
    fingerprint_ = survey.fingerprint;
    const bool isPlain = !A_.comm().any(!survey.isPlain);
    if (!isPlain) {
      checkEntries(A_, diagonal, userIds_);
    }
    frame_.scale = frame_.rowScale = tabulate<double>(
        "Loxos::scale", A_.numRows(), [=](int i) { return 1 / std::sqrt(std::fabs(diagonal(i))); });
    const auto hasSign = [&](double sign) {
      return A_.comm().any(findFirst("Loxos::Preprocess::findSign", A_.numRows(),
                                     [=](int i) { return sign * diagonal(i) > 0; }) >= 0);
    };
    if (!isPlain && hasSign(-1)) {
      frame_.rowScale = quotient(reciprocal(frame_.scale), diagonal);
      frame_.isCongruence = !hasSign(1);
      frame_.sign = frame_.isCongruence ? -1 : 1;
    }
    const auto columnScale = A_.columns.withGhosts(frame_.scale);
    scaleEntries(A_.rows, frame_.rowScale, columnScale);
    if (const auto boundaryColumns = isPlain ? std::nullopt : splitOffBoundaryColumns(A_, columnScale)) {
      frame_.before.push_back(*boundaryColumns);
    }
  }

  void measureAsymmetry() {
    const SymmetryProbe probe = probeSymmetry(A_);
    mayHaveLargeEntry_ = probe.hasLargeEntry || !probe.isSymmetric;
    if (!probe.isSymmetric) {
      pairs_ = withTransposedEntries(A_);
      A_ = pairs_->matrix;
      asymmetry_ = largestAsymmetry(*pairs_);
    }
  }

  bool isSymmetric() const { return asymmetry_ <= rounding_; }
  bool isNearlySymmetric() const { return asymmetry_ <= PreprocessingTuning::slightAsymmetry; }

  // These three are for a matrix that is not symmetric.

  void checkItsAsymmetry() const {
    const auto signs = tabulate<double>("Loxos::Preprocess::signs", A_.numRows(),
                                        [&](int i) { return std::copysign(1.0, frame_.rowScale(i)); });
    checkAsymmetry(*pairs_, signs, userIds_);
  }

  bool hasConstraints() const { return Details::hasConstraints(*pairs_); }

  /// Undoes a scaling of the rows that explains nearly all of the asymmetry, or else the rough part of one.
  void rescaleRows() {
    std::optional<Array<double>> t = symmetrizingFactors(*pairs_);
    const double left = t ? largestAsymmetry(*pairs_, *t) : INFINITY;
    constexpr double unexplainedShare = 0.1;  // a scaling that leaves more is not the cause of the asymmetry
    if (left <= max(rounding_, min(unexplainedShare * asymmetry_, PreprocessingTuning::slightAsymmetry))) {
      asymmetry_ = left;
    } else {
      t = isNearlySymmetric() ? std::nullopt : balancingFactors(*pairs_);
    }
    if (t) {
      transformSimilarly(*pairs_, *t);
      frame_.rescale(*t, reciprocal(*t));
      frame_.isCongruence = false;
    }
  }

  std::uint64_t fingerprint() const { return fingerprint_; }

  /// Its matrix is what the elimination left.
  void follow(const Elimination& elimination) {
    const auto scaled = [](const Matrix& M, const Array<double>& factors) {
      scaleEntries(M.rows, factors, reciprocal(M.columns.withGhosts(factors)));
      return M;
    };
    frame_.before.insert(frame_.before.begin(), scaled(elimination.columns, frame_.rowScale));
    frame_.after.push_back(scaled(elimination.rows, reciprocal(frame_.scale)));
  }

  PreprocessedMatrix finish(MatrixPart part, std::uint64_t fingerprint) {
    const bool hasSymmetricPart = isNearlySymmetric() && !isSymmetric();
    frame_.isSymmetricPart = hasSymmetricPart && part == MatrixPart::Symmetric;
    const bool isLevelSymmetric = isSymmetric() || frame_.isSymmetricPart;
    if (isLevelSymmetric && pairs_) {
      A_ = symmetricPart(*pairs_);
    }
    if (isSymmetric() && mayHaveLargeEntry_) {
      checkMinors(A_, userIds_);
    }
    return {{A_, frame_.scale, filled("Loxos::mass", A_.numRows(), 1.0), A_.comm().sum(A_.rows.numEntries()),
             false, isLevelSymmetric},
            frame_,
            fingerprint,
            !isNearlySymmetric() && isMostlySkew(*pairs_),
            hasSymmetricPart};
  }

 private:
  Matrix A_;
  Array<GlobalId> userIds_;
  double rounding_;
  ScalingAndElimination frame_;
  std::optional<EntryPairs> pairs_;
  double asymmetry_ = 0;
  bool mayHaveLargeEntry_ = true;
  std::uint64_t fingerprint_;
};

/// In the order in which they are made.
std::vector<Elimination> eliminationsIn(Matrix A) {
  std::vector<Elimination> eliminations;
  while (eliminations.size() < PreprocessingTuning::longestChainOfConstraints) {
    const std::optional<Elimination> next = eliminateConstraints(withTransposedEntries(A));
    if (!next) {
      break;
    }
    A = eliminations.emplace_back(*next).reduced;
  }
  return eliminations;
}

}  // namespace

PreprocessedMatrix preprocess(const UserMatrix& user, MatrixPart part) {
  const Stage stage("checks");
  MatrixPreprocessor matrix(canonicalCopy(user.A), user);
  const std::uint64_t fingerprint = matrix.fingerprint();
  matrix.measureAsymmetry();
  if (!matrix.isNearlySymmetric()) {
    matrix.checkItsAsymmetry();
    if (const auto eliminations =
            matrix.hasConstraints() ? eliminationsIn(canonicalCopy(user.A)) : std::vector<Elimination>();
        !eliminations.empty()) {
      matrix = MatrixPreprocessor(eliminations.back().reduced, user);
      std::for_each(eliminations.rbegin(), eliminations.rend(),
                    [&](const Elimination& one) { matrix.follow(one); });
      matrix.measureAsymmetry();
    }
  }
  if (!matrix.isSymmetric()) {
    matrix.rescaleRows();
  }
  PreprocessedMatrix preprocessed = matrix.finish(part, fingerprint);
  preprocessed.rounding = {user.roundingUnit, max(user.roundingUnit, roundingShownBy(user.A))};
  preprocessed.hasZeroRowSums = rowsSumToZero(user.A, preprocessed.rounding);
  if (preprocessed.hasZeroRowSums) {
    preprocessed.finest.negativeEnergy =
        min(preprocessed.finest.negativeEnergy, -preprocessed.rounding.residue());
  }
  return preprocessed;
}

}  // namespace Loxos::Details
