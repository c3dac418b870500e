#pragma once

/// The fixed choices of classical levels.
namespace Loxos::Details::ClassicalTuning {

/// Ruge and Stueben's threshold. A higher one raises the operator complexity of isotropic problems.
constexpr double strongShare = 0.25;

/// A weight below this share of the row's largest widens the coarse stencils, and saves next to no
/// iterations.
constexpr double leastWeight = 0.3;

}  // namespace Loxos::Details::ClassicalTuning
