#pragma once

#include "setup/Admission.hpp"
#include "solve/RateTest.hpp"

namespace Loxos::Details {

class Bootstrap;

/// Everything that the user provides, by owned row.
struct Problem {
  Matrix A;
  Array<GlobalId> userIds;
  std::vector<Array<double>> userVectors;
  Array<bool> startingSet;  ///< may be empty
};

/// The whole method, without Tpetra: the setup, and the operator that it yields.
class Hierarchy {
 public:
  /// Collective. `previous`, if given, is for the same rows and offers what the settings say to reuse.
  Hierarchy(Problem problem, Settings settings, SmootherFactory makeSmoother, const Hierarchy* previous);

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y);

  const Levels& levels() const { return levels_; }
  const Summary& summary() const { return summary_; }
  /// -1 if the matrix is negative definite; the levels then hold its negative.
  double sign() const { return sign_; }
  bool hasBoundaryColumns() const { return boundaryTransfer_.has_value(); }
  /// Those of the bootstrap, or if none has run, those of one pass up the levels. Collective.
  Eigenpairs eigenpairs() const;

 private:
  void learn(Bootstrap& bootstrap);
  bool reuse(Bootstrap& bootstrap, const Hierarchy& previous);
  void startTestVectors();
  void inheritTestVectors(const Level& old);
  void buildCycle();
  RateTest testMethod();
  void updateTestVectors(const RateTest& test, int pass);
  void summarize();

  Problem problem_;
  Settings settings_;
  SmootherFactory makeSmoother_;
  double sign_ = 1;
  Levels levels_;
  std::unique_ptr<Cycle> cycle_;
  std::optional<Transfer> boundaryTransfer_;
  std::vector<Traffic> setupTraffic_;
  double freshRate_ = -1;  ///< measured after the last full setup
  Summary summary_;
};

}  // namespace Loxos::Details
