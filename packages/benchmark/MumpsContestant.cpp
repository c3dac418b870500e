#include <Tpetra_replaceDiagonalCrsMatrix.hpp>

#include "benchmark/Contestant.hpp"
#include "benchmark/MumpsFactor.hpp"

namespace Loxos::Tools {
namespace {

/// A factorisation in double precision, and one substitution.
class MumpsContestant : public Contestant {
 public:
  explicit MumpsContestant(const std::string& ordering) : factor_(ordering) {}

  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override {
    factor_.load(*A, hints().isSymmetric);
    b_ = b;
    x_ = Teuchos::rcp(new MultiVector(b->getMap(), b->getNumVectors()));
  }
  void setUp() override { factor_.factorise(); }
  int solve() override {
    factor_.substitute(*b_, *x_);
    return 1;
  }
  const MultiVector& solution() override { return *x_; }
  double operatorComplexity() const override { return factor_.fill(); }

 private:
  MumpsFactor<double> factor_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

/// S F^-1 S, where S scales the matrix to a unit diagonal and F is the factorisation of the result.
class ScaledInverse : public Operator {
 public:
  ScaledInverse(MumpsFactor<float>& factor, Teuchos::RCP<const Tpetra::Vector<>> scale)
      : factor_(factor), scale_(std::move(scale)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return scale_->getMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return scale_->getMap(); }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, double alpha,
             double beta) const override {
    MultiVector scaled(x.getMap(), x.getNumVectors());
    scaled.elementWiseMultiply(1, *scale_, x, 0);
    factor_.substitute(scaled, scaled);
    y.elementWiseMultiply(alpha, *scale_, scaled, beta);
  }

 private:
  MumpsFactor<float>& factor_;
  Teuchos::RCP<const Tpetra::Vector<>> scale_;
};

/// A factorisation in single precision as a preconditioner. Its rounding makes it slightly nonlinear, which
/// CG bears but GMRES does only in its flexible form.
class SingleMumpsContestant : public BelosContestant {
 public:
  explicit SingleMumpsContestant(const std::string& ordering)
      : BelosContestant(KrylovMethod::CG, KrylovMethod::FlexibleGmres), factor_(ordering) {}

  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override {
    BelosContestant::load(A, b);
    const auto scale = diagonalOf(*A);
    {
      const auto values = scale->get1dViewNonConst();
      std::transform(values.begin(), values.end(), values.begin(),
                     [](double diagonal) { return 1 / std::sqrt(std::abs(diagonal)); });
    }
    factor_.load(*scaledAndShifted(*A, *scale), hints().isSymmetric);
    inverse_ = Teuchos::rcp(new ScaledInverse(factor_, scale));
  }
  void setUp() override { factor_.factorise(); }
  double operatorComplexity() const override { return factor_.fill(); }

 private:
  /// The diagonal is raised by a few roundings, or rounding could make a definite matrix indefinite.
  static Teuchos::RCP<CrsMatrix> scaledAndShifted(const CrsMatrix& A, const Tpetra::Vector<>& scale) {
    constexpr double raise = 1 + 3.0 * std::numeric_limits<float>::epsilon();
    auto scaled = Teuchos::rcp(new CrsMatrix(A, Teuchos::Copy));
    scaled->leftScale(scale);
    scaled->rightScale(scale);
    const auto diagonal = diagonalOf(*scaled);
    diagonal->scale(raise);
    Tpetra::replaceDiagonalCrsMatrix(*scaled, *diagonal);
    return scaled;
  }

  Teuchos::RCP<const Operator> preconditioner() const override { return inverse_; }

  MumpsFactor<float> factor_;
  Teuchos::RCP<const Operator> inverse_;
};

}  // namespace

std::unique_ptr<Contestant> makeMumps(const std::string& setting) {
  return std::make_unique<MumpsContestant>(setting);
}

std::unique_ptr<Contestant> makeSingleMumps(const std::string& setting) {
  return std::make_unique<SingleMumpsContestant>(setting);
}

}  // namespace Loxos::Tools
