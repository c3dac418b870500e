#pragma once

#include "krylov/LinearSystem.hpp"
#include "krylov/VectorSpace.hpp"

namespace Loxos::Details {

/// Arnoldi's method on W A M W^-1, for the weights W, and for one vector or a block. Its basis holds weighted
/// residuals, and M W^-1 turns those into directions. All methods but the accessors are collective.
class Arnoldi {
 public:
  using Vector = VectorSpace::Vector;
  /// One for each vector of the basis.
  using Coefficients = std::vector<ByColumn>;

  /// Eigenvalues need a basis that is orthogonal to rounding. Where CG is valid, they take the inner product
  /// of M, in which the operator is symmetric.
  enum class Purpose { Solve, Eigenvalues };

  /// The system and the space must outlive it.
  Arnoldi(const LinearSystem& system, const VectorSpace& space, Vector weights, Projection projectOntoRange,
          Purpose purpose);

  /// Takes over a residual, and adds what is new in it to the basis. `preconditioned` is empty or M r, and
  /// is only for the first vector of a solve.
  Coefficients add(const Vector& r, const Vector& preconditioned = {});
  /// Adds what is new in the image of the last vector. The result is a column of the Hessenberg matrix.
  Coefficients extend();
  void removeLast();

  /// For each vector of the basis, but perhaps the last.
  const std::vector<Vector>& directions() const { return directions_; }

 private:
  bool usesProductOfM() const { return purpose_ == Purpose::Eigenvalues && system_.allowsCG; }
  Vector directionOf(const Vector& v, const Vector& scratch) const;
  /// Returns whether it has cancelled so much of v that a further pass is needed.
  bool orthogonalize(const Vector& v, Coefficients& overlaps) const;
  void keepInRange(const Vector& v) const;
  /// Orthonormalises v into the basis. `overlaps` are those that have been taken out of it already.
  Coefficients append(const Vector& v, Coefficients overlaps);

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector weights_;
  Projection projectOntoRange_;
  Purpose purpose_;
  std::vector<Vector> basis_;
  std::vector<Vector> duals_;  ///< of the basis: a plain dot product with one gives the inner product
  std::vector<Vector> directions_;
};

}  // namespace Loxos::Details
