#pragma once

/// The fixed choices of this step. It has no parameters.
namespace Loxos::Details::NullSpaceTuning {

/// Printing a Neumann problem to six digits leaves rows that sum to this share of their magnitudes.
constexpr double roundedRowSum = 1e-5;
/// A floating body has six null vectors. Each further one costs about a solve.
constexpr int mostHiddenVectors = 8;

}  // namespace Loxos::Details::NullSpaceTuning
