#pragma once

#include "krylov/LinearSystem.hpp"
#include "setup/Settings.hpp"
#include "setup/interpolation/TrialFit.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

/// The work of a rich setup and its solves, in bytes of memory traffic on all ranks. Collective.
double richCost(const Matrix& A, int solves, const TrialFit& trial = {});

/// Finds test vectors by Krylov steps on A v = noise. It is collective.
class RichVectorSearch {
 public:
  /// Finds the first vectors, and tries a fit to them. The preconditioner of `system` has `present` for its
  /// finest level. Throws SetupFailure if the levels would not fit in memory.
  RichVectorSearch(LinearSystem system, ScaledMatrix finest, const LevelOutline& present,
                   std::vector<Array<double>> userVectors, RowIds ids, const SetupSettings& settings);

  const TrialFit& trial() const { return trial_; }
  /// As many vectors as the fits need.
  TestVectors finish();

 private:
  int numFound() const { return blockWidth * static_cast<int>(blocks_.size()); }
  void findUpTo(int count);

  LinearSystem system_;
  ScaledMatrix finest_;
  Array<float> nearNull_;
  std::vector<Array<double>> userVectors_;
  RowIds ids_;
  int seed_;
  std::vector<Array<double>> blocks_;  ///< in double precision, being up to 1e10 times their residuals
  TestVectors vectors_;
  TrialFit trial_;
};

}  // namespace Loxos::Details
