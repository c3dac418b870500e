#pragma once

#include "cycle/Cycle.hpp"
#include "cycle/NullSpaceProjection.hpp"
#include "cycle/storage/RowWeights.hpp"
#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

/// A complete cycle as an approximate inverse of the user's matrix.
class CyclePreconditioner {
 public:
  /// Collective.
  CyclePreconditioner(std::unique_ptr<Cycle> cycle, const ScalingAndElimination& frame);

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap, and may be on the device if the finest
  /// level is.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
    applyBetween(rowScale_, scale_, Caller::User, alpha, X, beta, Y);
  }
  /// Like apply(), with the transpose of M. It needs hasTranspose().
  void applyTransposed(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
    applyBetween(scale_, rowScale_, Caller::User, alpha, X, beta, Y);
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

  /// For a cycle that rounds its vectors to single precision, and so is not linear enough for the user's
  /// Krylov method. From now on apply() solves the finest level to rounding, with the cycle as its
  /// preconditioner. The weights bring the rows of that level to the same units.
  void solveToRoundingInApply(const ScaledMatrix& finest, const Array<double>& weights);
  bool solvesToRoundingInApply() const { return solvedToRounding_.has_value(); }

  Cycle& cycle() const { return *cycle_; }
  /// -1 if the user's matrix is negative definite; the levels then hold its negative.
  double sign() const { return frame_.sign; }
  const ScalingAndElimination& frame() const { return frame_; }
  /// The weights that bring the rows of a residual to the units of the finest level, where none outweighs the
  /// others.
  Array<double> residualWeights() const;
  void describe(Summary& summary) const;
  /// The cycle, the product with the matrix, and five passes over two vectors each. Collective.
  double bytesPerIteration() const;

 private:
  /// Whose Krylov method it is. Loxos's own are flexible, and run on the user's matrix or on the finest
  /// level.
  enum class Caller { User, OwnSolve, OwnSolveOnLevel };
  struct WeightedLevel {
    ScaledMatrix matrix;
    Array<double> weights;
  };

  void applyBetween(const RowWeights& scaleIn, const RowWeights& scaleOut, Caller caller, double alpha,
                    Columns<const double> X, double beta, Columns<double> Y);
  /// Cycle::run(), but clear of the null space.
  void run(int width, Caller caller);
  /// In place of Cycle::run().
  void solveToRounding(int width, const WeightedLevel& level);
  /// v -= M v for each M in turn.
  void subtractProducts(const std::vector<std::shared_ptr<Transfer>>& matrices, Vectors v);

  std::unique_ptr<Cycle> cycle_;
  /// Empty scales stand for ones.
  RowWeights scale_;
  RowWeights rowScale_;
  ScalingAndElimination frame_;
  NullSpace nullSpace_;
  std::unique_ptr<NullSpaceProjection> orthogonal_;
  std::unique_ptr<NullSpaceProjection> ofUser_;  ///< it may be tilted
  std::optional<WeightedLevel> solvedToRounding_;
  Traffic projectionTraffic_;
  std::vector<std::shared_ptr<Transfer>> before_;  ///< these two as in ScalingAndElimination
  std::vector<std::shared_ptr<Transfer>> after_;
  int eliminatedSize_ = 0;
  Workspace eliminated_;
};

}  // namespace Loxos::Details
