#pragma once

/// The fixed choices of this step. It has no parameters.
namespace Loxos::Details::NullSpaceTuning {

/// Printing a Neumann problem to six digits leaves rows that sum to this share of their magnitudes.
constexpr double roundedRowSum = 1e-5;
/// The search is made only if a coarse vector has less energy than this per unit of mass. It is well above
/// nullEnergy, since P reproduces a null vector only in single precision.
constexpr double suspectEnergy = 1e-8;
/// A floating body has six null vectors. Each further one costs about a solve.
constexpr int mostHiddenVectors = 8;

}  // namespace Loxos::Details::NullSpaceTuning
