#include "setup/admission/Admission.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/Atomics.hpp"
#include "base/Entrywise.hpp"
#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "setup/admission/BoundaryColumns.hpp"
#include "setup/admission/Checks.hpp"
#include "setup/admission/Constraints.hpp"
#include "setup/admission/RowScaling.hpp"
#include "setup/admission/Settings.hpp"
#include "setup/admission/Symmetry.hpp"

namespace Loxos::Details {
namespace {

/// What one pass over this rank's rows shows.
struct Survey {
  Array<double> diagonal;
  std::uint64_t fingerprint;
  bool isPlain;  ///< every row is finite, and has a positive diagonal and a further entry
};

Survey surveyOf(const SparseRows& rows) {
  const auto diagonal = uninitialized<double>("Loxos::Admit::diagonal", rows.numRows());
  int hasOddRow = 0;
  const auto fingerprint = sumOver<std::uint64_t>("Loxos::Admit::survey", rows.numRows(), [&](int i) {
    const RowView row = rows.row(i);
    std::uint64_t hash = 0;
    double sum = 0;
    int place = -1;
    for (int k = 0; k < row.size; ++k) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, row.values + k, sizeof(bits));
      hash += (bits ^ (bits >> 32U)) * (2 * static_cast<std::uint64_t>(row.columns[k]) + 1);
      sum += row.values[k];
      place = row.columns[k] == i ? k : place;
    }
    diagonal(i) = place < 0 ? 0.0 : row.values[place];
    if (!(std::isfinite(sum) && diagonal(i) > 0 && row.size > 1)) {
      raiseTo(hasOddRow, 1);
    }
    return scramble(hash + static_cast<std::uint64_t>(i));
  });
  return {diagonal, fingerprint, hasOddRow == 0};
}

/// A matrix on its way in.
class Applicant {
 public:
  Applicant(Matrix A, const Array<GlobalId>& userIds) : A_(std::move(A)), userIds_(userIds) {
    const Survey survey = surveyOf(A_.rows);
    const auto diagonal = survey.diagonal;
    fingerprint_ = survey.fingerprint;
    const bool isPlain = !A_.comm().any(!survey.isPlain);
    if (!isPlain) {
      checkEntries(A_, diagonal, userIds);
    }
    frame_.scale = frame_.rowScale = tabulate<double>(
        "Loxos::scale", A_.numRows(), [=](int i) { return 1 / std::sqrt(std::fabs(diagonal(i))); });
    const auto hasSign = [&](double sign) {
      return A_.comm().any(findFirst("Loxos::Admit::findSign", A_.numRows(),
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

  /// Whether it is, as it stands or but for rounding. From then on it is exactly so.
  bool provesSymmetric() {
    if (isSymmetric(A_)) {
      return true;
    }
    images_ = withMirrorImages(A_);
    A_ = images_.matrix;
    const bool isNearly = isNearlySymmetric(images_);
    A_ = isNearly ? symmetricPart(images_) : A_;
    return isNearly;
  }

  // These two follow a proof of symmetry that failed.

  void checkItsAsymmetry() const {
    const auto signs = tabulate<double>("Loxos::Admit::signs", A_.numRows(),
                                        [&](int i) { return std::copysign(1.0, frame_.rowScale(i)); });
    checkAsymmetry(images_, signs, userIds_);
  }

  /// Returns whether that makes it symmetric.
  bool rescaleRows() {
    const auto exact = symmetrizingFactors(images_);
    if (const auto t = exact ? exact : balancingFactors(images_)) {
      transformSimilarly(images_, *t);
      frame_.rescale(*t, reciprocal(*t));
      frame_.isCongruence = false;
    }
    A_ = exact ? symmetricPart(images_) : A_;
    return exact.has_value();
  }

  std::uint64_t fingerprint() const { return fingerprint_; }
  const MirrorImages& images() const { return images_; }

  /// Its matrix is what the elimination left.
  void follow(const Elimination& elimination) {
    const auto scaled = [](const Matrix& M, const Array<double>& factors) {
      scaleEntries(M.rows, factors, reciprocal(M.columns.withGhosts(factors)));
      return M;
    };
    frame_.before.insert(frame_.before.begin(), scaled(elimination.columns, frame_.rowScale));
    frame_.after.push_back(scaled(elimination.rows, reciprocal(frame_.scale)));
  }

  AdmittedMatrix admitted(bool isSymmetric, std::uint64_t fingerprint) const {
    if (isSymmetric) {
      checkMinors(A_, userIds_);
    }
    return {{A_, frame_.scale, filled("Loxos::mass", A_.numRows(), 1.0), A_.comm().sum(A_.rows.numEntries()),
             false, isSymmetric},
            frame_,
            fingerprint};
  }

 private:
  Matrix A_;
  Array<GlobalId> userIds_;
  UserFrame frame_;
  MirrorImages images_;
  std::uint64_t fingerprint_;
};

/// In the order in which they are made.
std::vector<Elimination> eliminationsIn(Matrix A) {
  std::vector<Elimination> eliminations;
  while (eliminations.size() < AdmissionTuning::longestChainOfConstraints) {
    const std::optional<Elimination> next = eliminateConstraints(withMirrorImages(A));
    if (!next) {
      break;
    }
    A = eliminations.emplace_back(*next).reduced;
  }
  return eliminations;
}

}  // namespace

AdmittedMatrix admit(const std::function<Matrix()>& copyMatrix, const Array<GlobalId>& userIds) {
  Matrix A = copyMatrix();
  const Stage stage("checks");
  Applicant applicant(std::move(A), userIds);
  const std::uint64_t fingerprint = applicant.fingerprint();
  if (applicant.provesSymmetric()) {
    return applicant.admitted(true, fingerprint);
  }
  applicant.checkItsAsymmetry();

  const std::vector<Elimination> eliminations =
      hasConstraints(applicant.images()) ? eliminationsIn(copyMatrix()) : std::vector<Elimination>();
  if (!eliminations.empty()) {
    applicant = Applicant(eliminations.back().reduced, userIds);
    std::for_each(eliminations.rbegin(), eliminations.rend(),
                  [&](const Elimination& one) { applicant.follow(one); });
  }
  const bool isSymmetric = (!eliminations.empty() && applicant.provesSymmetric()) || applicant.rescaleRows();
  return applicant.admitted(isSymmetric, fingerprint);
}

}  // namespace Loxos::Details
