#pragma once

#include "Loxos_Solve.hpp"
#include "solver/Inspection.hpp"

namespace Loxos::Details {

constexpr const char* noTranspose =
    "Loxos: the transpose of this preconditioner cannot be applied. That takes a linear cycle and a built-in "
    "smoother. Otherwise build a second preconditioner from the transposed matrix.";

/// The whole method behind every front end: it joins the setup, the cycle and the Krylov method.
class Solver {
 public:
  /// Builds the operator, on what the settings say to keep of the last one. That must have been for the same
  /// rows. If it throws, the solver is not ready, but still has what it kept. Collective.
  void setUp(SetupContext context);

  bool isReady() const { return ready_ != nullptr; }
  /// Lets go of the user's matrix, and is no longer ready. A later setup can still reuse the last.
  void releaseMatrix() { ready_.reset(); }
  /// Frees everything.
  void clear();

  // The methods below need a solver that is ready.

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap. Here and in solve(), they may lie in
  /// either memory.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y, bool transposes = false);
  /// Where the finest level lies. apply() and solve() copy vectors that lie in the other memory.
  Memory memory() const { return hierarchy_->preconditioner->cycle().kernels().memory(); }
  bool hasTranspose() const { return hierarchy_->preconditioner->cycle().takesBlocks(); }
  /// Projects X onto the range of a singular matrix, by the least change in the 2-norm. Collective.
  void projectOntoRange(Columns<double> X);
  /// Solves A X = B with the matrix as it is now, from the X that is given. Collective.
  SolveResult solve(Columns<const double> B, Columns<double> X, const KrylovOptions& options);
  const Summary& summary() const { return ready_->summary; }
  Inspection& inspection() { return ready_->inspection; }
  const Hierarchy& hierarchy() const { return *hierarchy_; }

 private:
  struct Ready {
    Ready(SetupContext finished, const Hierarchy& hierarchy);

    SetupContext context;
    Summary summary;
    Inspection inspection;
    std::optional<Prediction> longTest;                 ///< run by the first solve that needs it
    std::shared_ptr<CyclePreconditioner> forTranspose;  ///< found by the first transposed apply
  };

  CyclePreconditioner& preconditionerForTranspose();
  void countSolves(double count);
  PlacedMatrix presentMatrix() const;
  int numRows() const { return ready_->context.problem.partition.numOwned(); }

  double solvesServed_ = 0;
  double setupsMade_ = 0;
  std::unique_ptr<Hierarchy> hierarchy_;
  std::vector<double> builtFor_;  ///< all but the matrix that the hierarchy depends on
  std::unique_ptr<Ready> ready_;
};

}  // namespace Loxos::Details
