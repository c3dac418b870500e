#pragma once

#include "setup/Coarsen.hpp"

namespace Loxos::Details {

/// The passes that go up and down a whole stack of levels. All are collective.
class Bootstrap {
 public:
  /// `levels` holds at least the finest, and `vectors` are its own.
  Bootstrap(Coarsener coarsener, Levels levels, const TestVectors& vectors);

  /// One pass down, which builds all levels below the finest.
  void descend();

  /// One pass up, which finds the lowest eigenpairs with the levels as they are.
  void ascend();

  /// A bootstrap V- or W-cycle.
  void cycle() { cycleFrom(0, levels_.front().matrix.partition().size()); }

  /// Puts an error that the method is slow on in the place of the finest level's vector `index`.
  void learnFrom(const Array<double>& slowError, int index);

  const Levels& levels() const { return levels_; }
  const TestVectors& finestVectors() const { return vectors_.front(); }

 private:
  /// `lastBranched` is the size of the last level above that was visited twice, or of the finest.
  void cycleFrom(std::size_t l, GlobalId lastBranched);
  bool rebuildBelow(std::size_t l);
  void solveOnLastLevel();
  void returnTo(std::size_t l);
  void relaxEigenpairsOn(std::size_t l);
  const Matrix& massMatrix(std::size_t l);

  Coarsener coarsener_;
  Levels levels_;
  std::vector<TestVectors> vectors_;  ///< for each level
  std::vector<Matrix> massMatrices_;  ///< T, as far down as it has been needed
};

}  // namespace Loxos::Details
