#pragma once

#include "cycle/Cycle.hpp"
#include "cycle/NullSpaceProjection.hpp"
#include "cycle/storage/RowWeights.hpp"
#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

/// A complete cycle as an approximate inverse of the user's matrix.
class Inverse {
 public:
  /// Collective.
  Inverse(std::unique_ptr<Cycle> cycle, const UserFrame& frame);

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap, and may be on the device if the finest
  /// level is.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
    applyBetween(rowScale_, scale_, true, usersProjection(), alpha, X, beta, Y);
  }
  /// The same with the transpose of M, if hasTranspose().
  void applyTransposed(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
    applyBetween(scale_, rowScale_, true, usersProjection(), alpha, X, beta, Y);
  }
  bool hasTranspose() const;

  /// The user's matrix with this preconditioner, whose results are here orthogonal to the null vectors. It
  /// refers to this object.
  LinearSystem systemWith(const Matrix& userMatrix);
  /// The finest level with the cycle itself.
  LinearSystem levelSystemWith(const ScaledMatrix& finest);

  /// Replaces the null space. Collective.
  void projectOut(const NullSpace& nullSpace);
  /// Lets apply() serve eigensolvers too, as NullSpaceProjection describes. Collective.
  void tiltProjection(const std::vector<Array<double>>& tilts);

  Cycle& cycle() const { return *cycle_; }
  /// -1 if the user's matrix is negative definite; the levels then hold its negative.
  double sign() const { return frame_.sign; }
  const UserFrame& frame() const { return frame_; }
  /// These bring the rows of a residual to the units of the finest level, where none outweighs the others.
  Array<double> residualWeights() const;
  void describe(Summary& summary) const;
  /// The cycle, the product with the matrix, and five passes over two vectors each. Collective.
  double bytesPerIteration() const;

 private:
  void applyBetween(const RowWeights& scaleIn, const RowWeights& scaleOut, bool eliminates,
                    NullSpaceProjection* projection, double alpha, Columns<const double> X, double beta,
                    Columns<double> Y);
  NullSpaceProjection* usersProjection() const { return tilted_ ? tilted_.get() : orthogonal_.get(); }
  /// Cycle::run(), but clear of the null space unless the projection is null.
  void run(int width, NullSpaceProjection* projection);
  /// v -= M v for each M in turn.
  void subtractProducts(const std::vector<std::shared_ptr<Transfer>>& matrices, Vectors v);

  std::unique_ptr<Cycle> cycle_;
  /// Empty scales stand for ones.
  RowWeights scale_;
  RowWeights rowScale_;
  UserFrame frame_;
  NullSpace nullSpace_;
  std::unique_ptr<NullSpaceProjection> orthogonal_;
  std::unique_ptr<NullSpaceProjection> tilted_;
  Traffic projectionTraffic_;
  std::vector<std::shared_ptr<Transfer>> before_;  ///< these two as in UserFrame
  std::vector<std::shared_ptr<Transfer>> after_;
  int eliminatedSize_ = 0;
  Workspace eliminated_;
};

}  // namespace Loxos::Details
