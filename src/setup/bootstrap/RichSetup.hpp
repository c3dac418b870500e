#pragma once

#include "krylov/LinearSystem.hpp"
#include "setup/Settings.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

/// The test vectors of a rich setup, which approach A^-1 noise. A second setup goes on from those of the
/// first.
class RichVectors {
 public:
  explicit RichVectors(const SetupSettings& settings) : settings_(settings) {}

  /// Takes Krylov steps on `system`, whose preconditioner has `present` for its finest level, on as many
  /// vectors as the fits need. Collective.
  TestVectors improve(const LinearSystem& system, const ScaledMatrix& finest, const LevelOutline& present,
                      const std::vector<Array<double>>& userVectors, const RowIds& ids);

 private:
  SetupSettings settings_;
  /// blockWidth vectors in each, row by row. They need double precision, being up to 1e10 times their
  /// residuals.
  std::vector<Array<double>> iterates_;
};

}  // namespace Loxos::Details
