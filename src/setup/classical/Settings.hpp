#pragma once

/// The fixed choices of classical levels.
namespace Loxos::Details::ClassicalTuning {

/// Printing an M-matrix to six digits may leave a row sum this far below zero, as a share of the diagonal.
constexpr double roundedRowSum = 1e-5;

/// Ruge and Stueben's threshold. A higher one raises the operator complexity of isotropic problems.
constexpr double strongShare = 0.25;

/// A weight below this share of the row's largest widens the coarse stencils, and saves next to no
/// iterations.
constexpr double leastWeight = 0.3;

}  // namespace Loxos::Details::ClassicalTuning
