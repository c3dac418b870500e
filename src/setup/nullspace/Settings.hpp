#pragma once

/// The fixed choices of this step. It has no parameters.
namespace Loxos::Details::NullSpaceTuning {

/// What printing to six digits leaves of a row that sums to zero, as a share of its magnitudes.
constexpr double largestHiddenRounding = 1e-5;
/// A sum of errors with random signs stays within so many standard deviations.
constexpr double standardDeviations = 6;
/// A floating body has six null vectors. Each further one costs about a solve.
constexpr unsigned mostHiddenVectors = 8;

}  // namespace Loxos::Details::NullSpaceTuning
