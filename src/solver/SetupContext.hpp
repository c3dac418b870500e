#pragma once

#include "base/Entrywise.hpp"
#include "base/Text.hpp"
#include "cycle/Cycle.hpp"
#include "distributed/Parts.hpp"
#include "setup/Coarsen.hpp"
#include "setup/preprocessing/Preprocess.hpp"
#include "setup/preprocessing/Settings.hpp"
#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

/// Everything that the user provides, by owned row.
struct Problem {
  Partition partition;
  /// The matrix as it is now, in the user's own arrays where that is possible. Collective.
  std::function<UserMatrix()> viewMatrix;
  std::vector<Array<double>> userVectors;
  Array<bool> startingSet;  ///< of coarse points; may be empty
  /// The matrix as it is now on the device, if the interface can spare each solve a copy from the host.
  /// Collective.
  std::function<PlacedMatrix(const KernelSettings&)> viewOnDevice{};
};

/// What all steps of one setup share. The methods that give a matrix are collective.
class SetupContext {
 public:
  SetupContext(Problem problem, Settings settings, SmootherFactory makeSmoother)
      : problem(std::move(problem)), settings(std::move(settings)), makeSmoother(std::move(makeSmoother)) {}

  Communicator& comm() const { return problem.partition.comm(); }
  Coarsener coarsener() { return makeCoarsener(settings.setup, problem.startingSet, traffic); }

  /// The solves that a setup is to serve: as many as the user expects, or as the setups so far have served on
  /// average if those are more.
  double expectedSolves() const { return max(1.0 * settings.coarsest.expectedSolves, meanSolvesSoFar); }

  bool hasStartingSet() const { return comm().any(problem.startingSet.size() > 0); }
  const UserMatrix& user() { return user_ ? *user_ : user_.emplace(problem.viewMatrix()); }

  /// The preprocessed matrix. It stays until it is taken or released, so that later steps need not form it
  /// again.
  const PreprocessedMatrix& preprocessed(MatrixPart part) {
    if (!preprocessed_ || (preprocessed_->hasSymmetricPart && preprocessed_->part() != part)) {
      preprocessed_.reset();
      preprocessed_ = preprocess(user(), part);
      if (!traits_) {
        const ScaledMatrix& finest = preprocessed_->finest;
        const Array<double> sizes = sizesOfUnknowns(finest);
        traits_ = {sizes, preprocessed_->rounding, preprocessed_->hasZeroRowSums,
                   hasWeakCut(finest.A, quotient(sizes, finest.scale), PreprocessingTuning::insulatingShare),
                   finest.isSymmetric && preprocessed_->part() == MatrixPart::Whole};
      }
    }
    return *preprocessed_;
  }
  /// What the test needs to know of the matrix, which outlasts the finest level. It must have been
  /// preprocessed.
  struct MatrixTraits {
    Array<double> sizesOfUnknowns;
    Rounding rounding;
    bool hasZeroRowSums;
    bool hasInsulatingWalls;
    bool isSymmetric;  ///< the whole of the finest level is
  };
  const MatrixTraits& traits() const { return traits_.value(); }
  /// Hands the preprocessed matrix over to a step that changes it, or frees it as it goes.
  PreprocessedMatrix takePreprocessed(MatrixPart part) {
    preprocessed(part);
    return *std::exchange(preprocessed_, std::nullopt);
  }
  /// The user may change the matrix after this.
  void releaseMatrices() {
    preprocessed_.reset();
    traits_.reset();
    user_.reset();
  }

  TestVectors startVectors(const ScaledMatrix& finest) {
    return initialTestVectors(finest, problem.userVectors, user().ids, settings.setup.vectors);
  }
  /// The relaxed test vectors that the plain setup has on the finest level.
  TestVectors relaxedVectors(const ScaledMatrix& finest) {
    TestVectors vectors = startVectors(finest);
    relaxTestVectors(finest, 0, vectors, settings.setup.vectors);
    return vectors;
  }

  struct Failure {
    std::string cause;
    bool isLackOfMemory = false;
  };
  /// Runs collective work, and catches the failures on all ranks that another strategy might avoid.
  std::optional<Failure> failureOf(const std::function<void()>& work) {
    try {
      comm().guard(work);
      return std::nullopt;
    } catch (const std::bad_alloc&) {
      lackOfMemory = std::current_exception();
      return Failure{"", true};
    } catch (const InternalError& failure) {
      return Failure{failure.what()};
    } catch (const SetupFailure& failure) {
      // No strategy takes an indefinite matrix, so nothing is gained by trying the others.
      if (dynamic_cast<const NegativeEnergy*>(&failure) != nullptr &&
          preprocessed(MatrixPart::Whole).finest.isSymmetric) {
        throw Error(concat("Loxos: the matrix is indefinite: ", failure.what(), ". ", indefiniteRemedy));
      }
      return Failure{failure.what()};
    }
  }

  Problem problem;
  Settings settings;
  SmootherFactory makeSmoother;
  bool preparesReuse = false;  ///< by keeping P and its transpose in double precision
  double meanSolvesSoFar = 0;
  TrafficByLevel traffic;           ///< spent on the setup so far
  int bootstrapCycles = 0;          ///< the same, with rich setups
  std::exception_ptr lackOfMemory;  ///< the last that failureOf() met

 private:
  std::optional<UserMatrix> user_;
  std::optional<PreprocessedMatrix> preprocessed_;
  std::optional<MatrixTraits> traits_;
};

}  // namespace Loxos::Details
