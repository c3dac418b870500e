#pragma once

namespace Loxos::Details {

enum class BootstrapShape { V, W };

struct BootstrapSettings {
  int cycles = 2;
  BootstrapShape shape = BootstrapShape::V;
  int eigenvectors = 8;
  double targetRate = 1;
  int testCycles = 3;
  int richCaliber = 8;
};

/// The fixed choices of this step.
namespace BootstrapTuning {

/// A W-cycle branches once the rows have fallen to this share. Below a half, its cost stays linear.
constexpr double branchingShare = 0.45;
/// The dense eigensolver takes cubic time, so it leaves out a last level with more rows.
constexpr int largestDenseLevel = 1000;

}  // namespace BootstrapTuning

/// The fixed choices of a rich setup.
namespace RichTuning {

/// A test vector is what so many steps of the Krylov method add to the solution of A v = noise. More steps
/// only improve the levels, but no longer repay their time.
constexpr int stepsForATerm = 8;
/// Such terms are orthogonal in energy, so one solve gives several vectors. But all of them hold the same
/// mixture of the very lowest modes, so with more terms the fits would see too few of those.
constexpr int termsOfASolve = 2;
/// With fewer vectors for each point that the mean row takes, the worst rows fit noise. More gain little.
constexpr int vectorsPerPoint = 5;
/// Couplings followed in each row, of either sign: in a high-order stencil positive ones also lie along the
/// field. With many more, the fits take distant points, whose basis functions have too much energy.
constexpr int couplings = 7;
/// The fit considers so many of the nearest coarse points for each one that it may take.
constexpr int candidatesPerPoint = 2;
/// Very smooth vectors hardly tell what large weights do to rough error, so these cost more than usual.
constexpr double ridge = 3;
/// On a level with more entries than the finest, the tolerance of the fit grows with this power of their
/// ratio. Each point taken there would breed yet more entries on the next level.
constexpr double toleranceGrowth = 4;
/// The strength threshold is cut to this share. That leaves fewer coarse points, and the fit adds what it
/// needs.
constexpr double thresholdShare = 0.5;

/// For each entry of the matrix: the memory traffic of the setup and of a solve, and the memory that the
/// levels take.
constexpr double bytesToBuild = 13000;
constexpr double bytesToSolve = 4000;
constexpr double bytesHeld = 50;

}  // namespace RichTuning

}  // namespace Loxos::Details
