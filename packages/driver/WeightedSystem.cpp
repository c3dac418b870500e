#include "driver/WeightedSystem.hpp"

#include <algorithm>
#include <cmath>

#include "driver/BelosRun.hpp"
#include "io/Assembly.hpp"

namespace Loxos::Tools {
namespace {

void scaleRows(double factor, const Vector& weights, MultiVector& X) {
  X.elementWiseMultiply(factor, weights, X, 0);
}

/// W B W
class Sandwich : public Operator {
 public:
  Sandwich(const Teuchos::RCP<const Operator>& B, const Teuchos::RCP<const Vector>& weights)
      : B_(B), weights_(weights) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return B_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return B_->getRangeMap(); }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (in_.is_null() || in_->getNumVectors() != X.getNumVectors()) {
      in_ = Teuchos::rcp(new MultiVector(X.getMap(), X.getNumVectors()));
      out_ = Teuchos::rcp(new MultiVector(Y.getMap(), X.getNumVectors()));
    }
    // Column by column, since Belos hands over views of scattered columns.
    for (std::size_t c = 0; c < X.getNumVectors(); ++c) {
      in_->getVectorNonConst(c)->elementWiseMultiply(1, *weights_, *X.getVector(c), 0);
    }
    B_->apply(*in_, *out_, mode);
    for (std::size_t c = 0; c < X.getNumVectors(); ++c) {
      Y.getVectorNonConst(c)->elementWiseMultiply(alpha, *weights_, *out_->getVector(c), beta);
    }
  }

 private:
  Teuchos::RCP<const Operator> B_;
  Teuchos::RCP<const Vector> weights_;
  mutable Teuchos::RCP<MultiVector> in_;
  mutable Teuchos::RCP<MultiVector> out_;
};

}  // namespace

WeightedSystem::WeightedSystem(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                               const MultiVector& b, const Teuchos::RCP<const Vector>& diagonal)
    : A_(A), M_(M) {
  if (diagonal.is_null()) {
    return;
  }
  inverseDiagonal_ = Teuchos::rcp(new Vector(diagonal->getMap()));
  inverseDiagonal_->reciprocal(*diagonal);
  scaledNormsOfB_ = scaledNorms(b);
  double least = INFINITY;
  for (const double norm : scaledNormsOfB_) {
    least = norm > 0 ? std::min(least, norm) : least;
  }
  const double largestInverse = inverseDiagonal_->normInf();
  const double largestWeight = std::max(1.0, largestInverse / least);
  const bool isInRange = largestInverse > 1e-100 && largestInverse < 1e100;
  if (largestWeight < 1 + 1e-6 && isInRange) {
    return;
  }
  weights_ = Teuchos::rcp(new Vector(*inverseDiagonal_, Teuchos::Copy));
  for (double& weight : weights_->getDataNonConst()) {
    weight = std::max(1.0, std::fabs(weight) / least);
  }
  unit_ = std::sqrt(largestInverse) / largestWeight;
  const auto forA = Teuchos::rcp(new Vector(weights_->getMap()));
  const auto forM = Teuchos::rcp(new Vector(weights_->getMap()));
  forA->scale(unit_, *weights_);
  forM->reciprocal(*forA);
  A_ = Teuchos::rcp(new Sandwich(A, forA));
  M_ = Teuchos::rcp(new Sandwich(M, forM));
}

void WeightedSystem::weighResidual(MultiVector& r) const {
  if (!weights_.is_null()) {
    scaleRows(1, *weights_, r);
  }
}

void WeightedSystem::recoverSolution(MultiVector& y) const {
  if (!weights_.is_null()) {
    scaleRows(unit_, *weights_, y);
    y.scale(unit_);
  }
}

std::vector<double> WeightedSystem::scaledNorms(const MultiVector& r) const {
  MultiVector scaled(r, Teuchos::Copy);
  scaleRows(1, *inverseDiagonal_, scaled);
  return normsOf(scaled);
}

double WeightedSystem::scaledResidual(const MultiVector& r) const {
  if (inverseDiagonal_.is_null()) {
    return 0;
  }
  std::vector<double> norms = scaledNorms(r);
  for (std::size_t c = 0; c < norms.size(); ++c) {
    norms[c] /= scaledNormsOfB_[c] > 0 ? scaledNormsOfB_[c] : 1.0;
  }
  return largestOf(norms);
}

}  // namespace Loxos::Tools
