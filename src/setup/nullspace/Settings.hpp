#pragma once

/// The fixed choices of this step. It has no parameters.
namespace Loxos::Details::NullSpaceTuning {

/// v is a null vector if |Av| is below this share of |A| |v|. That is what assembling or printing in double
/// leaves.
constexpr double nullResidual = 1e-12;
/// A vector with less than this share of its norm left depends on the earlier ones.
constexpr double dependentShare = 1e-6;
/// The search is made only if a coarse vector has less energy than this per unit of mass. It is well above
/// nullEnergy, since P reproduces a null vector only in single precision.
constexpr double suspectEnergy = 1e-8;
/// It is also made for an anchor with less roughness than this, which is about the root of nullResidual.
constexpr double suspectRoughness = 1e-5;

/// An eigenvalue of the preconditioned matrix below this may be zero. Eight cycles find none as low in a mere
/// tail.
constexpr double vanishingEigenvalue = 2e-4;
/// CG takes the vector behind it to this residual, which leaves a margin below nullResidual.
constexpr double polishedResidual = 1e-14;
/// Where multigrid works, that takes fewer steps than this.
constexpr int mostPolishingSteps = 60;
/// A floating body has six null vectors. Each further one costs about a solve.
constexpr int mostHiddenVectors = 8;

}  // namespace Loxos::Details::NullSpaceTuning
