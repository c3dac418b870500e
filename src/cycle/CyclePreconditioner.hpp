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
    applyIn(forward_, Caller::User, alpha, X, beta, Y);
  }
  /// Like apply(), with the transpose of all that surrounds the cycle, and of a factor. That gives the
  /// transpose of M if the levels are symmetric or are transposes themselves. The first call prepares for it.
  void applyTransposed(double alpha, Columns<const double> X, double beta, Columns<double> Y);

  /// The user's matrix with this preconditioner, whose results are here orthogonal to the null vectors. It
  /// refers to this object. The matrix must be placed for the kernels of the cycle.
  LinearSystem systemWith(const PlacedMatrix& userMatrix);
  /// The finest level with the cycle itself.
  LinearSystem levelSystemWith(const ScaledMatrix& finest) { return levelSystemIn(forward_, finest); }

  /// Replaces the null space. Collective.
  void projectOut(const NullSpace& nullSpace);
  /// Lets apply() serve eigensolvers too, as NullSpaceProjection describes. Collective.
  void tiltProjection(const std::vector<Array<double>>& tilts);

  /// For a cycle that rounds its vectors to single precision, and so is not linear enough for the user's
  /// Krylov method. From now on apply() solves the finest level to rounding, with the cycle as its
  /// preconditioner. The weights bring the rows of that level to the same units.
  void solveToRoundingInApply(const ScaledMatrix& finest, const Array<double>& weights);
  bool solvesToRoundingInApply() const { return forward_.solvedToRounding.has_value(); }

  Cycle& cycle() const { return *cycle_; }
  /// -1 if the user's matrix is negative definite; the levels then hold its negative.
  double sign() const { return frame_.sign; }
  const ScalingAndElimination& frame() const { return frame_; }
  /// The weights that bring the rows of a residual to the units of the finest level, where none outweighs the
  /// others.
  Array<double> residualWeights() const;
  void describe(Summary& summary) const;
  /// In the host's bytes: the cycle, the product with the matrix, and five passes over two vectors each.
  /// Collective.
  double costOfIteration() const;

 private:
  /// Whose Krylov method it is. Loxos's own are flexible, and run on the user's matrix or on the finest
  /// level.
  enum class Caller { User, OwnSolve, OwnSolveOnLevel };
  struct WeightedLevel {
    ScaledMatrix matrix;
    Array<double> weights;
  };

  using Transfers = std::vector<std::shared_ptr<Transfer>>;
  /// The steps round the cycle, in M or in its transpose, as ScalingAndElimination describes them.
  struct Orientation {
    bool isTransposed;
    RowWeights scaleIn;
    Transfers before;
    Transfers after;
    RowWeights scaleOut;
    std::optional<WeightedLevel> solvedToRounding{};
  };

  Transfers transfersOf(const std::vector<Matrix>& matrices);
  Orientation transposedOrientation();
  LinearSystem levelSystemIn(const Orientation& orientation, const ScaledMatrix& finest);
  void applyIn(const Orientation& orientation, Caller caller, double alpha, Columns<const double> X,
               double beta, Columns<double> Y);
  /// Cycle::run(), but clear of the null space.
  void run(const Orientation& orientation, Caller caller, int width);
  /// In place of Cycle::run().
  void solveToRounding(const Orientation& orientation, int width);
  /// v -= M v for each M in turn.
  void subtractProducts(const Transfers& matrices, Vectors v);

  std::unique_ptr<Cycle> cycle_;
  ScalingAndElimination frame_;
  NullSpace nullSpace_;
  std::unique_ptr<NullSpaceProjection> orthogonal_;
  std::unique_ptr<NullSpaceProjection> ofUser_;  ///< it may be tilted
  Traffic projectionTraffic_;
  int eliminatedSize_ = 0;
  Workspace eliminated_;
  Orientation forward_;
  std::optional<Orientation> transposed_;
};

}  // namespace Loxos::Details
