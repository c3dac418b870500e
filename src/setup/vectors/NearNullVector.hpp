#pragma once

#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// How good the first test vector was before any relaxation.
struct NearNullQuality {
  double roughness = 1;  ///< 0 for a null vector, about 1 for noise
  bool isGuess = false;  ///< neither the constant nor the user's
};

struct KnownVectors {
  std::vector<Array<double>> vectors;
  NearNullQuality first;
};

/// The vectors known before any relaxation, scaled like the level: the constant and the user's.
/// With `choosesNearNull` the one nearest to the null space comes first, and the constant is replaced
/// by a better guess if the unknowns turn out to be rescaled or to have mixed signs.
KnownVectors knownVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors,
                          bool choosesNearNull);

/// How large each of the user's unknowns is in a smooth vector whose largest entry on the level is one: all
/// alike, unless they seem to have been rescaled. Collective.
Array<double> sizesOfUnknowns(const ScaledMatrix& finest);

/// The weights that bring the rows of a residual on the level to the units of sizesOfUnknowns(). A boundary
/// value that a penalty imposes counts as large as any other unknown. Collective.
Array<double> weightsOfResidual(const ScaledMatrix& finest, const Array<double>& sizes);

/// True if the constant is far from smooth, scaled or not, on a sample of the rows. Collective.
bool seemsToLackSmoothError(const ScaledMatrix& finest);

}  // namespace Loxos::Details
