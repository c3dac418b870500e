#include "setup/bootstrap/Bootstrap.hpp"

#include "base/Stage.hpp"
#include "setup/bootstrap/Eigensolver.hpp"
#include "setup/galerkin/CoarseLevel.hpp"
#include "setup/vectors/Blocks.hpp"
#include "setup/vectors/Injection.hpp"
#include "setup/vectors/Sweeps.hpp"

namespace Loxos::Details {

Bootstrap::Bootstrap(Coarsener coarsener, Levels levels, const TestVectors& vectors)
    : coarsener_(std::move(coarsener)), levels_(std::move(levels)), vectors_(levels_.size()) {
  vectors_.front() = vectors;
}

void Bootstrap::descend() {
  for (std::size_t l = 0; rebuildBelow(l); ++l) {
  }
}

void Bootstrap::ascend() {
  solveOnLastLevel();
  for (std::size_t l = levels_.size() - 1; l-- > 0;) {
    returnTo(l);
  }
}

void Bootstrap::learnFrom(const Array<double>& slowError, int index) {
  const Partition& partition = levels_.front().matrix.partition();
  setVector(partition, vectors_.front().relaxed, index, slowError);
  normalize(partition, vectors_.front().relaxed);
}

void Bootstrap::cycleFrom(std::size_t l, GlobalId lastBranched) {
  const GlobalId size = levels_[l].matrix.partition().size();
  const bool branches =
      coarsener_.settings.bootstrap.shape == BootstrapShape::W &&
      static_cast<double>(size) <= BootstrapTuning::branchingShare * static_cast<double>(lastBranched);
  for (int visit = 0; visit < (branches ? 2 : 1); ++visit) {
    if (!rebuildBelow(l)) {
      solveOnLastLevel();
      return;
    }
    cycleFrom(l + 1, branches ? size : lastBranched);
    returnTo(l);
  }
}

/// Replaces all levels below l by a new one, unless l is to be the last.
bool Bootstrap::rebuildBelow(std::size_t l) {
  levels_.resize(l + 1);
  vectors_.resize(l + 1);
  massMatrices_.resize(min(massMatrices_.size(), l + 1));
  levels_[l].interpolation.reset();
  if (!endsAt(coarsener_.settings, l, levels_[l].matrix)) {
    relaxEigenpairsOn(l);
  }
  const Communicator::Charge charge(levels_[l].matrix.comm(), coarsener_.traffic[l]);
  const Level level = levels_[l] = learnLevel(coarsener_, l, levels_[l].matrix, vectors_[l]);
  if (level.interpolation) {
    vectors_.push_back(injectVectors(level.matrix.A, level.interpolation->splitting, vectors_[l]));
    levels_.push_back({galerkinLevel(level.matrix, *level.interpolation), {}, std::nullopt});
    rescaleInjected(level, levels_.back().matrix, vectors_.back());
  }
  return level.interpolation.has_value();
}

void Bootstrap::solveOnLastLevel() {
  const std::size_t l = levels_.size() - 1;
  const Matrix& A = levels_[l].matrix.A;
  const Communicator::Charge charge(A.comm(), coarsener_.traffic[l]);
  if (const int count = coarsener_.settings.bootstrap.eigenvectors;
      count > 0 && levels_[l].matrix.isSymmetric) {
    solveForEigenpairs(A, massMatrix(l), count, vectors_[l].eigen);
  }
}

void Bootstrap::returnTo(std::size_t l) {
  const Level& level = levels_[l];
  const Communicator::Charge charge(level.matrix.comm(), coarsener_.traffic[l]);
  if (const Eigenpairs& coarse = vectors_[l + 1].eigen; coarse.vectors.count > 0) {
    vectors_[l].eigen = interpolateEigenpairs(level.matrix.A, level.interpolation->P, coarse);
  }
  relaxEigenpairsOn(l);
}

void Bootstrap::relaxEigenpairsOn(std::size_t l) {
  const Matrix& A = levels_[l].matrix.A;
  const Communicator::Charge charge(A.comm(), coarsener_.traffic[l]);
  if (vectors_[l].eigen.vectors.count > 0) {
    relaxEigenpairs(A, massMatrix(l), nominalSweeps(l, coarsener_.settings.vectors), vectors_[l].eigen);
  }
}

/// T is the identity on the finest level, and is carried down like A.
const Matrix& Bootstrap::massMatrix(std::size_t l) {
  const Stage stage("eigensolver");
  if (massMatrices_.empty()) {
    massMatrices_.push_back(identityLike(levels_.front().matrix.A));
  }
  while (massMatrices_.size() <= l) {
    const Matrix& P = levels_[massMatrices_.size() - 1].interpolation->P;
    massMatrices_.push_back(galerkinProduct(transpose(P, Content::Values), massMatrices_.back(), P));
  }
  return massMatrices_[l];
}

}  // namespace Loxos::Details
