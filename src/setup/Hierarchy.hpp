#pragma once

#include "setup/Admission.hpp"
#include "setup/Bootstrap.hpp"
#include "solve/RateTest.hpp"

namespace Loxos::Details {

/// Everything that the user provides, by owned row.
struct Problem {
  /// A fresh copy of the matrix, which the caller may overwrite. Collective.
  std::function<Matrix()> copyMatrix;
  Array<GlobalId> userIds;
  std::vector<Array<double>> userVectors;
  Array<bool> startingSet;  ///< may be empty
};

/// The whole method, without Tpetra: the setup, and the operator that it yields.
class Hierarchy {
 public:
  /// Collective. `previous`, if given, is for the same rows and offers what the settings say to reuse.
  /// It must not be applied afterwards, but can be offered again if this throws.
  Hierarchy(Communicator& comm, Problem problem, Settings settings, SmootherFactory makeSmoother,
            Hierarchy* previous);

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y);

  /// Without their operators and interpolation.
  const Levels& levels() const { return levels_; }
  /// Collective.
  Matrix prolongator(std::size_t l) const;
  /// With their operators, formed on the first request from the matrix as it then is. Collective.
  const Levels& completeLevels();
  /// The finest level, with its test vectors. Collective.
  Level levelWithVectors();
  /// The scale of the finest level's vectors: that of the last setup that relaxed them.
  const Array<double>& vectorScale() const { return vectorScale_; }
  const Summary& summary() const { return summary_; }
  /// -1 if the matrix is negative definite; the levels then hold its negative.
  double sign() const { return sign_; }
  /// Those of the bootstrap, or if none has run, those of one pass up the levels. Collective.
  Eigenpairs eigenpairs();

 private:
  void startAtFinest();
  Levels withInterpolation() const;
  Levels withOperators();
  void restoreTestVectors(Levels& levels);
  void learn();
  void bootstrapWhileSlow(int cyclesRun);
  bool reuse(Hierarchy& previous);
  bool refreshOperators(Hierarchy& previous);
  bool keepsInterpolation() const { return settings_.reuse.kept == Reuse::Interpolation; }
  void release(std::size_t l);
  Bootstrap bootstrap() { return {levels_, settings_, problem_.startingSet, setupTraffic_}; }
  void startCycle();
  void addToCycle(std::size_t l);
  /// Starts a new cycle, and returns the step that adds a level to it and then frees that level.
  Bootstrap::Finished streamIntoCycle();
  void startTestVectors(Level& finest);
  void rescaleTestVectors();
  void buildCycle();
  RateTest testMethod();
  void updateTestVectors(const RateTest& test, int pass);
  void summarize();

  Problem problem_;
  Settings settings_;
  SmootherFactory makeSmoother_;
  double sign_ = 1;
  Levels levels_;
  Levels completeLevels_;
  Array<double> vectorScale_;
  std::unique_ptr<Cycle> cycle_;
  std::optional<Matrix> boundaryColumns_;
  std::optional<Transfer> boundaryTransfer_;
  Workspace boundaryValues_;
  std::vector<Traffic> setupTraffic_;
  double freshRate_ = -1;  ///< measured after the last full setup
  Summary summary_;
};

}  // namespace Loxos::Details
