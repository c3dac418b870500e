#pragma once

#include "cycle/Cycle.hpp"
#include "setup/Coarsen.hpp"
#include "setup/admission/Admission.hpp"
#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

/// Everything that the user provides, by owned row.
struct Problem {
  Partition partition;
  /// The matrix as it is now, in the user's own arrays where that is possible. Collective.
  std::function<UserMatrix()> viewMatrix;
  std::vector<Array<double>> userVectors;
  Array<bool> startingSet;  ///< of coarse points; may be empty
};

/// What all steps of one setup share. The methods that give a matrix are collective.
class SetupContext {
 public:
  SetupContext(Problem problem, Settings settings, SmootherFactory makeSmoother)
      : problem(std::move(problem)), settings(std::move(settings)), makeSmoother(std::move(makeSmoother)) {}

  Communicator& comm() const { return problem.partition.comm(); }
  Coarsener coarsener() { return makeCoarsener(settings.setup, problem.startingSet, traffic); }

  const UserMatrix& user() { return user_ ? *user_ : user_.emplace(problem.viewMatrix()); }

  /// It stays until it is taken or released, so that one step after another need not admit it again.
  const AdmittedMatrix& admitted(MatrixPart part) {
    if (!admitted_ || (admitted_->hasSymmetricPart && admitted_->part() != part)) {
      admitted_.reset();
      admitted_ = admit(user(), part);
    }
    return *admitted_;
  }
  /// For a step that changes it, or frees it as it goes.
  AdmittedMatrix takeAdmitted(MatrixPart part) {
    admitted(part);
    return *std::exchange(admitted_, std::nullopt);
  }
  /// The user may change the matrix after this.
  void releaseMatrices() {
    admitted_.reset();
    user_.reset();
  }

  TestVectors startVectors(const ScaledMatrix& finest) {
    return initialTestVectors(finest, problem.userVectors, user().ids, settings.setup.vectors);
  }

  Problem problem;
  Settings settings;
  SmootherFactory makeSmoother;
  bool preparesReuse = false;  ///< by keeping P and its transpose in double precision
  TrafficByLevel traffic;      ///< spent on the setup so far

 private:
  std::optional<UserMatrix> user_;
  std::optional<AdmittedMatrix> admitted_;
};

}  // namespace Loxos::Details
