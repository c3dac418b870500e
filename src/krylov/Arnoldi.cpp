#include "krylov/Arnoldi.hpp"

#include <cmath>

namespace Loxos::Details {
namespace {

ByColumn inversesOf(ByColumn values) {
  for (double& value : values) {
    value = value > 0 ? 1 / value : 0.0;
  }
  return values;
}

}  // namespace

Arnoldi::Arnoldi(const LinearSystem& system, const VectorSpace& space, Vector weights,
                 Projection projectOntoRange, Purpose purpose)
    : system_(system),
      space_(space),
      weights_(std::move(weights)),
      projectOntoRange_(std::move(projectOntoRange)),
      purpose_(purpose) {}

Arnoldi::Coefficients Arnoldi::add(const Vector& r, const Vector& preconditioned) {
  space_.weigh(weights_, r);
  Coefficients coefficients = append(r, Coefficients(basis_.size()));
  if (preconditioned.size() > 0) {
    space_.combine({}, r, inversesOf(coefficients.back()), directions_.emplace_back(preconditioned));
  }
  return coefficients;
}

Arnoldi::Coefficients Arnoldi::extend() {
  const Vector next = space_.create();
  if (directions_.size() < basis_.size()) {
    directions_.push_back(directionOf(basis_.back(), next));
  }
  space_.multiply(directions_.back(), next);
  if (projectOntoRange_) {
    projectOntoRange_(space_.view(next));
  }
  // A M is near the identity, so taking that out first spares the orthogonalisation most cancellation.
  space_.weigh(weights_, next, basis_.back());
  Coefficients overlaps(basis_.size());
  overlaps.back() = allColumns(1);
  return append(next, overlaps);
}

void Arnoldi::removeLast() {
  basis_.pop_back();
  duals_.pop_back();
  directions_.resize(min(directions_.size(), basis_.size()));
}

Arnoldi::Vector Arnoldi::directionOf(const Vector& v, const Vector& scratch) const {
  Vector z = space_.create();
  space_.unweigh(weights_, v, scratch);
  system_.precondition(space_.view(scratch), space_.view(z));
  return z;
}

// Classical Gram-Schmidt, which takes one reduction.
bool Arnoldi::orthogonalize(const Vector& v, Coefficients& overlaps) const {
  constexpr double safeShare = 0.01;  // of the squared norm: with less left, a digit is lost
  std::vector<Vector> withItself = duals_;
  withItself.push_back(v);
  Coefficients products = space_.dots(withItself, v);
  const ByColumn before = products.back();
  products.pop_back();
  bool hasCancelled = false;
  for (int c = 0; c < space_.width(); ++c) {
    double left = before[c];
    for (std::size_t j = 0; j < products.size(); ++j) {
      overlaps[j][c] += products[j][c];
      left -= products[j][c] * products[j][c];
      products[j][c] = -products[j][c];
    }
    hasCancelled = hasCancelled || left < safeShare * before[c];
  }
  space_.addCombination(products, basis_, v);
  return hasCancelled;
}

/// What rounding leaves outside the range would grow from step to step, and pass for an eigenvalue of zero.
void Arnoldi::keepInRange(const Vector& v) const {
  if (projectOntoRange_ && purpose_ == Purpose::Eigenvalues) {
    space_.unweigh(weights_, v, v);
    projectOntoRange_(space_.view(v));
    space_.weigh(weights_, v);
  }
}

Arnoldi::Coefficients Arnoldi::append(const Vector& v, Coefficients overlaps) {
  keepInRange(v);
  if (!basis_.empty() && (orthogonalize(v, overlaps) || purpose_ == Purpose::Eigenvalues)) {
    keepInRange(v);
    orthogonalize(v, overlaps);
  }
  std::vector<Vector> toNormalize{v};
  Vector dual = v;
  if (usesProductOfM()) {
    dual = space_.create();
    directions_.push_back(directionOf(v, dual));
    space_.unweigh(weights_, directions_.back(), dual);
    space_.combine({}, dual, allColumns(system_.sign), dual);
    toNormalize = {v, dual, directions_.back()};
  }
  ByColumn norms = space_.dots({dual}, v).front();
  for (double& norm : norms) {
    norm = norm < 0 ? 0.0 : std::sqrt(norm);
  }
  for (const Vector& vector : toNormalize) {
    space_.combine({}, vector, inversesOf(norms), vector);
  }
  basis_.push_back(v);
  duals_.push_back(dual);
  overlaps.push_back(norms);
  return overlaps;
}

}  // namespace Loxos::Details
