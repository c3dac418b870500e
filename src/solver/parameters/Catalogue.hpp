#pragma once

#include <climits>
#include <string>
#include <utility>
#include <vector>

#include "solver/parameters/Settings.hpp"

// Each parameter's name, range and meaning. Reading, validating and documenting all walk this one list.
namespace Loxos::Details {

constexpr const char* smootherSublist = "smoother: params";

template <class Enum>
using Options = std::vector<std::pair<std::string, Enum>>;

template <class Visitor>
void visitPreset(Preset& preset, Visitor& v) {
  v.choice("preset", preset,
           {{"default", Preset::Default}, {"paper", Preset::Paper}, {"paper two-grid", Preset::PaperTwoGrid}},
           "The values of all parameters that the list does not set.");
}

template <class Visitor>
void visit(TestVectorSettings& s, Visitor& v) {
  v.number("test vectors: count", s.count, 2, 256,
           "Relaxed test vectors: the constant and random ones. Vectors from the user come on top. "
           "The cost grows in steps of 16.");
  v.choice("test vectors: relaxation", s.relaxation,
           {{"polynomial", VectorRelaxation::Polynomial},
            {"Gauss-Seidel", VectorRelaxation::GaussSeidel},
            {"alternating Gauss-Seidel", VectorRelaxation::AlternatingGaussSeidel}},
           "How they are relaxed on Av = 0. The polynomial gives the same vectors on any partition. "
           "Alternating sweeps go forward and backward in turn.");
  v.number("test vectors: sweeps", s.sweeps, 0, 100000, "Sweeps, or the degree, on the finest level.");
  v.number("test vectors: coarse sweeps", s.coarseSweeps, 0, 100000, "The same on the other levels.");
  v.value("test vectors: adapt sweeps", s.adaptsSweeps,
          "Halve both on levels without positive couplings, and elsewhere raise them with the width of the "
          "domain, up to 1.6 times.");
  v.number("test vectors: seed", s.seed, 0, INT_MAX, "Random entries are a hash of this and the global id.");
  v.value("test vectors: anchor", s.weightsNearNull,
          "Pick the best known near-null vector, and weight it in each row by how smooth it is there. "
          "Otherwise the constant is weighted like any other vector.");
}

template <class Visitor>
void visit(StrengthSettings& s, Visitor& v) {
  v.number("strength: couplings", s.couplings, 0, 32,
           "Search only along so many of each row's largest negative couplings, and near ties; 0 for all "
           "couplings.");
  v.number("strength: depth", s.depth, 1, 8,
           "Algebraic distances are taken over the graph of A^d, for this d.");
  v.number("strength: threshold", s.threshold, 0.0, 1.0,
           "A connection is strong above this share of the row's strongest (theta).");
  v.value("strength: sample", s.isSampled,
          "Whether a large finest level may follow its matrix entries, to be coarsened aggressively if a "
          "sample of the "
          "algebraic distances agrees with them. Without it, an M-matrix gets no classical levels either.");
}

template <class Visitor>
void visit(CoarseningSettings& s, Visitor& v) {
  Options<CoarseningType> types;
  for (const CoarseningType type : {CoarseningType::Auto, CoarseningType::CompatibleRelaxation,
                                    CoarseningType::Classical, CoarseningType::Misfit}) {
    types.emplace_back(nameOf(type), type);
  }
  v.choice("coarsening: type", s.type, types,
           "Coarse points by the paper's method, by the matrix entries, or by a rich setup. The first choice "
           "takes what suits the matrix. A factorisation may replace poor levels of any type.");
  v.number("coarsening: target rate", s.targetRate, 0.0, 1.0,
           "Coarse points are added until compatible relaxation is this fast (delta).");
  v.number("coarsening: sweeps", s.sweeps, 1, 1000, "Sweeps of compatible relaxation for one estimate (nu).");
  v.choice("coarsening: rate estimate", s.estimate,
           {{"largest", RateEstimate::Largest}, {"mean", RateEstimate::Mean}},
           "How much the last sweep reduces the largest error, or the mean reduction of its 2-norm.");
  v.number("coarsening: max stages", s.maxStages, 1, 100, "The most independent sets added on one level.");
  v.value(
      "coarsening: aggressive", s.isAggressive,
      "The finest level keeps only an independent set of its coarse points if it is classical, or if it "
      "follows "
      "its matrix entries and trial fits are good. That shortens the setup and lengthens the solve, so it is "
      "not done for several \"expected solves\", or if \"reuse: type\" is \"interpolation\".");
}

template <class Visitor>
void visit(InterpolationSettings& s, Visitor& v) {
  v.number("interpolation: caliber", s.caliber, 1, 16,
           "The most coarse points that a row interpolates from (c).");
  v.number("interpolation: depth", s.depth, 1, 10, "They are sought within so many steps (d_LS).");
  v.choice(
      "interpolation: search", s.search, {{"pruned", Search::Pruned}, {"exhaustive", Search::Exhaustive}},
      "Try the subsets of the nearest candidates by algebraic distance, or of all (up to the nearest 128).");
  v.number("interpolation: candidates", s.candidates, 1, 512, "How many the pruned search keeps.");
  v.choice("interpolation: penalty", s.penalty, {{"ratio", Penalty::Ratio}, {"power", Penalty::Power}},
           "A larger set must reduce the functional by fixed ratios, or below the power LS^(gamma added).");
  v.number("interpolation: penalty exponent", s.penaltyExponent, 1.0, 100.0, "gamma of the power rule.");
  v.number("interpolation: second point ratio", s.secondPointRatio, 0.0, 1.0,
           "Under the ratio rule, a second point must bring the functional down to this share.");
  v.number("interpolation: further point ratio", s.furtherPointRatio, 0.0, 1.0,
           "The same for each further point.");
  v.number(
      "interpolation: tolerance", s.tolerance, 0.0, 1e6,
      "No third point is sought once the functional is below this multiple of the row's squared residuals.");
  v.number("interpolation: ridge", s.ridge, 0.0, 1e6,
           "The price of a unit weight, as a multiple of the row's squared residuals.");
}

template <class Visitor>
void visitLevels(Settings& s, Visitor& v) {
  v.number("max levels", s.setup.maxLevels, 1, 100,
           "The most levels, the finest included. Levels that this cuts short are never replaced by a "
           "factorisation.");
  v.number("coarse: max size", s.setup.coarseSize, 1, INT_MAX,
           "Coarsening stops at so many rows. The default rises to 32 for each rank, up to 1000 and within "
           "the next parameter, unless the latency is 0.");
  v.number("coarse: max direct size", s.coarsest.maxDirectSize, 0, INT_MAX,
           "The last level is factorised on one rank up to so many rows, and only smoothed above. The "
           "default rises to the parameter before it.");
  v.number("coarse: max fill", s.coarsest.maxFill, 0.0, 1e6,
           "The most entries of a factor by MUMPS, as a multiple of the matrix's; 0 forbids a factorisation. "
           "By default only the free memory limits it.");
  v.number("expected solves", s.coarsest.expectedSolves, 1, INT_MAX,
           "The solves that one setup will serve. More of them favour a factorisation, and double precision "
           "in it. "
           "If the setups so far have served more, those count, unless \"reuse: type\" is \"none\".");
  v.number("repartition: min rows per proc", s.setup.coarsening.leastRowsPerRank, 0, INT_MAX,
           "Coarse levels move onto fewer ranks, so that each keeps at least so many rows.");
}

template <class Visitor>
void visit(BootstrapSettings& s, Visitor& v) {
  v.number("bootstrap: cycles", s.cycles, 0, 100,
           "The most bootstrap cycles and rich setups together; 0 builds the levels in one pass.");
  v.choice("bootstrap: shape", s.shape, {{"V", BootstrapShape::V}, {"W", BootstrapShape::W}},
           "The shape of a bootstrap cycle.");
  v.number("bootstrap: eigenvectors", s.eigenvectors, 0, 64,
           "Test vectors that the multilevel eigensolver adds in a bootstrap cycle.");
  v.number(
      "bootstrap: target rate", s.targetRate, 0.0, 1.0,
      "If positive, one plain pass comes first, and bootstrap cycles run only while the measured rate is "
      "above this. If 0, all of them run.");
  v.number("bootstrap: rich caliber", s.richCaliber, 0, 16,
           "A rich setup fits up to so many points in each row to far smoother vectors; 0 forbids it. "
           "So does giving a caliber or a search, unless the strategy is \"rich\".");
  v.number("bootstrap: test cycles", s.testCycles, 2, 1000,
           "The least steps of the test, which measures the rate. It ends sooner only if the error falls by "
           "1e-4.");
}

template <class Visitor>
void visit(CycleSettings& s, Visitor& v) {
  v.choice("cycle type", s.type,
           {{"V", CycleType::V},
            {"W", CycleType::W},
            {"AMLI", CycleType::LinearAmli},
            {"nonlinear AMLI", CycleType::NonlinearAmli}},
           "All but nonlinear AMLI, which needs a flexible Krylov method, are fixed symmetric operators.");
  v.number("cycle: work ratio", s.workRatio, 0.0, 2.0,
           "A level is visited twice if it then costs at most this share of the last level that was. "
           "0 visits every level twice, as long as none costs more than four times the finest. On rich "
           "levels the default rises to 1.");
  v.number("cycle: latency", s.latency, 0.0, 1e12,
           "The time of the messages in one visit to a level, as the matrix entries that a rank passes "
           "through twice meanwhile. On several ranks the work ratio is lowered while waiting would take "
           "over a third of a cycle. 0 ignores all waiting.");
  v.number("cycle: lower bound", s.lowerBound, 0.05, 1.0,
           "The AMLI polynomial assumes this least eigenvalue of a preconditioned coarse level.");
}

template <class Visitor>
void visit(SmootherSettings& s, Visitor& v) {
  v.value("smoother: type", s.type,
          "\"Gauss-Seidel\", \"symmetric Gauss-Seidel\", \"polynomial\" (also called \"Chebyshev\"), or the "
          "name of any Ifpack2 preconditioner, such as \"RELAXATION\", \"CHEBYSHEV\" or \"RILUK\".");
  v.sublist(smootherSublist, "Passed to an Ifpack2 smoother.");
  v.number("smoother: sweeps", s.sweeps, 1, 1000,
           "Sweeps, or the polynomial's degree, before the coarse correction and again after it.");
  v.choice("smoother: ordering", s.ordering,
           {{"coloured", SweepOrdering::Coloured}, {"natural", SweepOrdering::Natural}},
           "The order of a Gauss-Seidel sweep: colour by colour with coarse points first, or row by row. "
           "With the first, long rows may be relaxed in blocks of eight.");
}

template <class Visitor>
void visit(ReuseSettings& s, Visitor& v) {
  v.choice("reuse: type", s.kept,
           {{"auto", Reuse::Auto}, {"none", Reuse::None}, {"interpolation", Reuse::Interpolation}},
           "Whether compute() keeps the interpolation, or MUMPS's analysis and factor, from the compute() "
           "before it. "
           "Both \"auto\" and \"interpolation\" do while that pays, but only the latter prepares for it in "
           "the first setup.");
  v.number("reuse: max slowdown", s.slowdown, 0.0, 1e6,
           "compute() starts afresh when it predicts more than this multiple of the iterations after the "
           "last full setup. With 0 it stays within twice those of a full setup on the new matrix, but "
           "\"auto\" keeps rich levels for as long as that is cheaper than a new setup.");
}

template <class Visitor>
void visit(Settings& s, Visitor& v) {
  v.choice("verbosity", s.verbosity,
           {{"none", Verbosity::None}, {"low", Verbosity::Low}, {"high", Verbosity::High}},
           "What compute() prints on rank 0: nothing, the table of levels, or the parameters as well.");
  v.number("number of equations", s.numEquations, 1, 64,
           "Unknowns at each node, stored one after another. Unless you give near-null vectors, a constant "
           "in each of them is taken for one. With 1, a block matrix has its block size.");
  v.choice(
      "strategy", s.strategy,
      {{"auto", Strategy::Auto},
       {"plain", Strategy::Plain},
       {"rich", Strategy::Rich},
       {"direct", Strategy::Direct}},
      "Levels from relaxed vectors, levels from a rich setup, or a factorisation by MUMPS. The first choice "
      "takes the cheapest that a test on the matrix finds good. Its factor may be in single precision or "
      "that of an earlier matrix, while \"direct\" is exact.");
  v.choice(
      "kernels", s.kernels,
      {{"auto", KernelChoice::Auto}, {"host", KernelChoice::Host}, {"portable", KernelChoice::Portable}},
      "Kernels that are tuned for CPUs, or portable ones for Kokkos's default execution space, which smooth "
      "with the polynomial. The first choice takes the portable ones if that space is a GPU, unless you ask "
      "for another smoother.");
  v.value("kernels: gpu aware mpi", s.cycle.kernels.mpiReadsDevice,
          "Whether MPI can read the device's memory. Otherwise the portable kernels' messages pass through "
          "the host.");
  visitLevels(s, v);
  visit(s.cycle, v);
  visit(s.smoother, v);
  visit(s.reuse, v);
  visit(s.setup.vectors, v);
  visit(s.setup.strength, v);
  visit(s.setup.coarsening, v);
  visit(s.setup.interpolation, v);
  visit(s.setup.bootstrap, v);
}

}  // namespace Loxos::Details
