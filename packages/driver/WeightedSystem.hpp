#pragma once

#include "support/Types.hpp"

namespace Loxos::Tools {

/// W A W y = W r, preconditioned by W^-1 M W^-1. CG takes the same steps on it as on A x = r, but its
/// residual is W r. The weights are such that a small W r means that both r and D^-1 r are small. All methods
/// are collective.
class WeightedSystem {
 public:
  /// Without a diagonal, or with a constant one, it is the system itself. The columns of b have norms of 1 or
  /// 0.
  WeightedSystem(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                 const MultiVector& b, const Teuchos::RCP<const Vector>& diagonal);

  const Teuchos::RCP<const Operator>& matrix() const { return A_; }
  const Teuchos::RCP<const Operator>& preconditioner() const { return M_; }

  /// r becomes W r.
  void weighResidual(MultiVector& r) const;
  /// y becomes x.
  void recoverSolution(MultiVector& y) const;
  /// ||D^-1 r|| / ||D^-1 b|| of the worst column, or 0 without a diagonal.
  double scaledResidual(const MultiVector& r) const;

 private:
  std::vector<double> scaledNorms(const MultiVector& r) const;

  Teuchos::RCP<const Operator> A_;
  Teuchos::RCP<const Operator> M_;
  Teuchos::RCP<Vector> inverseDiagonal_;
  std::vector<double> scaledNormsOfB_;
  Teuchos::RCP<Vector> weights_;  ///< null if there are none
  double unit_ = 1;               ///< the operators use unit W, which keeps their products in range
};

}  // namespace Loxos::Tools
