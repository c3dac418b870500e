#pragma once

/// The fixed choices of this step, for a matrix with a unit diagonal. It has no parameters.
namespace Loxos::Details::AdmissionTuning {

/// Printing to four digits explains this much difference between mirror images.
constexpr double toleratedAsymmetry = 1e-3;
/// The same rounding may lift an entry of a semidefinite matrix this far above one.
constexpr double largestEntry = 1 + toleratedAsymmetry;
/// Cancellation in an assembler leaves entries up to this size where there should be none.
constexpr double roundingResidue = 1e-12;
/// Mirror images with a smaller product may be such residues, so their ratio says nothing of the rows'
/// scaling.
constexpr double leastTellingProduct = 1e-18;
/// A symmetrizing factor beyond this stands for advection. The preconditioner would be far from normal.
constexpr double widestSimilarity = 1e8;
/// Rows are balanced if two sweeps leave less than this share of the asymmetry.
constexpr double balancedShare = 0.5;
/// What they leave after so many varies only over several cells.
constexpr int balancingSweeps = 20;
/// A constraint may refer to a constrained unknown, as at the corner of a box that is periodic along three
/// axes.
constexpr int longestChainOfConstraints = 3;

}  // namespace Loxos::Details::AdmissionTuning
