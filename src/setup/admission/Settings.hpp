#pragma once

/// The fixed choices of this step, for a matrix with a unit diagonal. It has no parameters.
namespace Loxos::Details::AdmissionTuning {

/// Printing to four digits explains this much difference between mirror images.
constexpr double toleratedAsymmetry = 1e-3;
/// The same rounding may lift an entry of a semidefinite matrix this far above one.
constexpr double largestEntry = 1 + toleratedAsymmetry;
/// Cancellation in an assembler leaves entries up to this size where there should be none.
constexpr double roundingResidue = 1e-12;

}  // namespace Loxos::Details::AdmissionTuning
