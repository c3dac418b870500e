#pragma once

/// The fixed choices of this step, for a matrix with a unit diagonal. It has no parameters.
namespace Loxos::Details::PreprocessingTuning {

/// Up to this difference between transposed entries, levels of the symmetric part are tried first, since they
/// suit CG and cost less. Printing to four digits may also lift an entry of a semidefinite matrix this far
/// above one.
constexpr double slightAsymmetry = 1e-3;
/// A symmetrizing factor beyond this stands for advection. The preconditioner would be far from normal.
constexpr double widestSimilarity = 1e8;
/// Rows are balanced if two sweeps leave less than this share of the asymmetry.
constexpr double balancedShare = 0.5;
/// The sweeps that balance a row scaling. What they leave varies only over several cells.
constexpr int balancingSweeps = 20;
/// A constraint may refer to a constrained unknown, as at the corner of a box that is periodic along three
/// axes.
constexpr int longestChainOfConstraints = 3;
/// Behind walls that carry less than this share of the flux, an error can hide from a small residual.
constexpr double insulatingShare = 1e-4;
/// Decimal values with fewer significant digits are taken to be exact.
constexpr int fewestPrintedDigits = 5;
/// Values were rounded if this share of the couplings uses the last digits. Most of them then do.
constexpr double shareOfRoundedCouplings = 0.25;

}  // namespace Loxos::Details::PreprocessingTuning
