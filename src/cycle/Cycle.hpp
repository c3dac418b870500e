#pragma once

#include <deque>

#include "cycle/Schedule.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"
#include "cycle/smoothers/Smoother.hpp"

namespace Loxos::Details {

/// What a cycle is made of.
struct CyclePlan {
  CycleSettings cycle;
  SmootherSettings smoother;
  CoarsestSettings coarsest;
  SmootherFactory makeSmoother;  ///< only for a smoother that is not built in
  /// True if the cycle will run often enough. Panels take three times as long to lay out as slices.
  bool repaysPanels = false;
};

/// The multigrid cycle on a stack of levels, in storage of its own.
class Cycle {
 public:
  Cycle(Communicator& comm, CyclePlan plan);

  /// Takes in the next level, so that the caller can free each as it goes. The cycle is complete once it has
  /// the last. Collective.
  void add(const Level& level);
  /// Like add(), where `earlier` was built on the same patterns and interpolation. It takes over that cycle's
  /// layout and storage, so that `earlier` must not be run again.
  void addInPlaceOf(Cycle& earlier, const Level& level);

  /// Has the finest level solved by this, which makes it the only one. Call it before that level is added.
  void solveExactlyWith(std::shared_ptr<SparseFactorization> factor) {
    coarsest_ = factor_ = std::move(factor);
  }
  bool isFactor() const { return factor_ != nullptr; }

  Communicator& comm() const { return comm_; }
  bool isMatrixSymmetric() const { return isMatrixSymmetric_; }

  /// As the coarsest solver reports it, or one if there is none.
  double leastEnergy() const { return coarsest_ ? coarsest_->leastEnergy() : 1.0; }

  bool endsExactly() const { return coarsest_ != nullptr; }

  /// True if blockWidth vectors can go through at once.
  bool takesBlocks() const { return isPlain_; }
  /// True if the levels and the smoothers are symmetric, though the cycle may be nonlinear.
  bool suitsFlexibleCG() const { return isMatrixSymmetric_ && plan_.smoother.isBuiltIn(); }
  /// Allocates for `width` vectors, the first time. After that a cycle allocates nothing.
  void reserve(int width);

  /// Sets solution(width) from rightHandSide(width).
  void run(int width);
  /// The same with the transpose, for a cycle that isFactor().
  void solveWithTransposedFactor(int width) {
    factor_->solveTransposed(finest().order(), rightHandSide(width), solution(width));
  }
  Vectors rightHandSide(int width) const { return levels_.front().b(width); }
  Vectors solution(int width) const { return levels_.front().x(width); }
  const LevelOperator& finest() const { return *levels_.front().A; }
  const SweepOrder& order(std::size_t l) const { return levels_[l].A->order(); }
  /// The kernels that run the finest level.
  KernelSettings kernels() const {
    return finest().order().memory == Memory::Device ? plan_.cycle.kernels : KernelSettings();
  }

  /// Level l's P, rounded to single precision.
  Matrix interpolation(std::size_t l) const { return levels_[l].P->matrix(order(l), order(l + 1)); }

  /// Fills in the kind of operator, the entries, visits, bytes and this rank's traffic in the last run.
  void describe(Summary& summary) const;

 private:
  struct CycleLevel {
    explicit CycleLevel(const std::shared_ptr<LevelOperator>& A)
        : A(A), b(A->order().memory), x(b), direction(b), firstImage(b), secondImage(b) {}

    std::shared_ptr<LevelOperator> A;
    std::unique_ptr<Smoother> smoother;
    std::shared_ptr<Transfer> P;
    Visit visit;
    LevelLoad load;
    Workspace b;
    Workspace x;
    Workspace direction;  ///< these three are for nonlinear AMLI only
    Workspace firstImage;
    Workspace secondImage;
    Traffic traffic;
  };

  SmootherFactory smootherFactory(const ScaledMatrix& level, Memory memory) const;
  bool suitsPanels(const ScaledMatrix& level) const;
  Interfaces interfacesOf(const ScaledMatrix& level) const;
  bool belongsOnDevice(const ScaledMatrix& level) const;
  std::shared_ptr<LevelOperator> operatorOf(const Level& level) const;
  void complete(const Level& level);
  void schedule();
  void solveOn(std::size_t l, int width);
  void cycleOn(std::size_t l, int width);
  void twoFlexibleCGSteps(std::size_t l);

  Communicator& comm_;
  CyclePlan plan_;
  bool isPlain_;  ///< linear, and communicating only with neighbours
  bool isMatrixSymmetric_ = true;
  std::deque<CycleLevel> levels_;
  std::optional<Matrix> waitingP_;  ///< of the newest level, until the next one has its order
  std::shared_ptr<CoarsestSolver> coarsest_;
  std::shared_ptr<SparseFactorization> factor_;  ///< the coarsest solver, if it solves the finest level
};

}  // namespace Loxos::Details
