#pragma once

/// The fixed choices of a rich setup.
namespace Loxos::Details::RichTuning {

/// A test vector is one term of the solution of A v = noise: what the first steps of an iteration give, or
/// what as many more add. All terms of a solve hold the same mixture of the very lowest modes, so with more
/// of them the fits would see too few of those.
constexpr int termsOfASolve = 2;
/// The steps for one term with the levels at hand. These find the modes that span the whole domain.
constexpr int stepsWithLevels = 6;
/// The smoother alone finds the local modes that the levels at hand miss, as on C1 elements. Its first term
/// ends when this share of the squared noise is left, so it is the longer the more such modes there are.
constexpr double unresolvedNoise = 1e-3;
/// More steps for a term would only improve the new levels, but no longer repay their time.
constexpr int mostStepsWithSmoother = 60;
/// The portable kernels take so many steps with block Jacobi for one with symmetric block Gauss-Seidel.
constexpr int jacobiStepsForASweep = 3;
/// Block Jacobi measures the plain residual. The same smooth modes have a smaller share of that than of the
/// host's measure, which includes a forward substitution.
constexpr double unresolvedNoiseOfJacobi = unresolvedNoise / 2;

/// A vector is weighted as if it had at least this energy for each unit of mass. With less, the Gram matrices
/// of the fits would keep too few digits.
constexpr double leastEnergy = 1e-10;

/// Couplings followed in each row, of either sign: in a high-order stencil positive ones also lie along the
/// field. With many more, the fits take distant points, whose basis functions have too much energy.
constexpr int couplings = 8;
/// A row with a larger misfit becomes coarse. From 15 to 40, iterations and complexity trade at equal work.
constexpr double largestMisfit = 25;
/// Where the finest rows are shorter than this, largestMisfit and mostStepsWithSmoother fall in proportion.
/// The setup's cost then goes by the rows, so further entries on the coarse levels are nearly free, and plain
/// levels miss few local modes.
constexpr double entriesOfLongRow = 30;
/// For short rows, both keep at least this share. With less, the complexity rises and no iteration is saved.
constexpr double leastShareForShortRows = 0.45;
/// The bound on the misfit falls by this factor from round to round, so that the worst rows are taken first.
constexpr double fallOfBound = 6;
/// On a level with more entries than the finest, the bound and the tolerance of the fit grow with this power
/// of their ratio. Each point taken there would breed yet more entries on the next level.
constexpr double toleranceGrowth = 2;
/// If the finest level keeps more than this share of its rows, the smooth error has no local interpolation.
/// Schemes on which multigrid works keep under a half.
constexpr double stalledShare = 0.7;
/// The share of its rows above which a patch stalls. Its short field lines make every scheme easier: those on
/// which multigrid works keep up to a fifth of the rows, and the others over two fifths.
constexpr double stalledShareOfPatch = 1.0 / 3;

/// Rounding the matrix may change a smooth vector's energy by this share. That is a mean over hundreds of
/// modes, of which the worst must stay far from losing all of its own.
constexpr double toleratedRounding = 1e-3;

/// The memory traffic of the setup, and that of a solve for each entry of the matrix.
constexpr double bytesToBuildForEntry = 7000;
constexpr double bytesToBuildForRow = 1.7e5;
constexpr double bytesToSolve = 1300;
/// The portable kernels take over this share of the setup, and all of the solve.
constexpr double portableShareOfSetup = 0.5;
/// On a CPU the portable kernels need so many times as long as the host's.
constexpr double slowdownOfPortableKernels = 5;
/// The memory that the setup adds at its peak.
constexpr double bytesHeldForEntry = 30;
constexpr double bytesHeldForRow = 1000;

}  // namespace Loxos::Details::RichTuning
