#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A Cholesky factorisation on one thread, in reverse Cuthill-McKee order, that also takes a semidefinite
/// matrix. LAPACK's banded one stops at a zero pivot, and Amesos2 is optional in Trilinos.
class EnvelopeCholesky {
 public:
  EnvelopeCholesky() = default;
  /// A has a unit diagonal. A pivot that stands for a vector v with v^T A v <= nullEnergy sum mass_i v_i^2
  /// is set to one, which keeps the solve positive definite.
  EnvelopeCholesky(const GrowingRows& A, const std::vector<double>& mass, double nullEnergy);

  /// The least v^T A v / sum mass_i v_i^2 of a vector that a small pivot stands for, or one.
  double leastEnergy() const { return leastEnergy_; }
  double bytes() const { return static_cast<double>(factor_.size() * sizeof(double)); }

  /// Overwrites a right-hand side with the solution.
  void solve(double* x);

 private:
  /// Row i of the factor, indexed by column, from first_[i] to i.
  double* row(int i) { return factor_.data() + (starts_[i] - first_[i]); }
  void factorize(const std::vector<double>& mass, double nullEnergy);
  double massOfPivotVector(int pivot, const std::vector<double>& mass);

  std::vector<int> order_;
  std::vector<int> first_;
  std::vector<std::ptrdiff_t> starts_;
  std::vector<double> factor_;  ///< with the inverse of its diagonal
  std::vector<double> permuted_;
  double leastEnergy_ = 1;
};

}  // namespace Loxos::Details
