#pragma once

#include <string>

#include "cycle/storage/SweepOrder.hpp"

namespace Loxos::Details {

enum class CycleType { V, W, LinearAmli, NonlinearAmli };

struct CycleSettings {
  CycleType type = CycleType::LinearAmli;
  double workRatio = 0.7;
  double lowerBound = 0.5;
  double latency = 40000;
  KernelSettings kernels{};
  /// Not a parameter. Rich levels shrink slowly, and the usual ratio would leave them with a V-cycle.
  double workRatioOfRichLevels = 1;
};

struct SmootherSettings {
  static constexpr const char* gaussSeidel = "Gauss-Seidel";
  static constexpr const char* symmetricGaussSeidel = "symmetric Gauss-Seidel";
  static constexpr const char* polynomial = "polynomial";
  static constexpr const char* polynomialAlias =
      "Chebyshev";  ///< too like Ifpack2's "CHEBYSHEV" to recommend

  std::string type = gaussSeidel;
  int sweeps = 1;
  SweepOrdering ordering = SweepOrdering::Coloured;

  bool isPolynomial() const { return type == polynomial || type == polynomialAlias; }
  bool isBuiltIn() const { return type == gaussSeidel || type == symmetricGaussSeidel || isPolynomial(); }
};

struct CoarsestSettings {
  int maxDirectSize = 1000;
  double maxFill = 1e6;
  int expectedSolves = 1;
};

/// The fixed choices of the cycle.
namespace CycleTuning {

/// All visits to one level may cost this multiple of the finest. It bounds a W-cycle on levels that barely
/// shrink.
constexpr double costliestLevel = 4;
/// A rank may wait, for messages and for smaller levels, for this share of the time that it computes.
constexpr double toleratedWaiting = 0.5;

/// Rows with more entries on average share enough columns to be stored in panels.
constexpr double shortestRowsInPanels = 30;

/// A coarse level is swept in phases if a rank's work on it takes so many times as long as its messages.
constexpr double latenciesWorthPhases = 2;

/// With fewer levels visited twice the cycle is nearly a V-cycle, whose iterations would cost more than the
/// waiting.
constexpr int fewestDoublings = 2;

/// A GPU takes some 50 us to launch the eleven kernels of a visit. In that time the host smooths a level with
/// so many entries on each rank.
constexpr int mostEntriesLeftToHost = 20000;
/// A GPU visits a level so many times faster than one thread: it reads about 100 bytes for each entry at 2.7
/// TB/s, where the thread takes 2 ns.
constexpr double gpuOverOneThread = 50;
/// The degree of the polynomial on a device, in place of each pass of Gauss-Seidel. Two would smooth about as
/// well, and the others make up for the second visits that a device leaves out, at fewer launches.
constexpr int degreesForASweep = 4;
/// The degree in place of a block sweep. Degree two takes up to 1.3 times the host's iterations, and degree
/// four takes longer to solve.
constexpr int degreesForABlockSweep = 3;

/// A smaller pivot of an LU factorisation stands for a null vector. The restriction keeps the left null
/// vector only roughly, so inverting such a pivot would amplify an inconsistency that the right-hand side
/// does not have.
constexpr double nullPivotOfLU = 1e-5;

/// A smoother from outside diverges above this rate. Singular matrices measure one, give or take rounding.
constexpr double divergentRate = 1.05;
/// Steps that estimate the spectrum of a smoother from outside. They find its top within a tenth.
constexpr int powerSteps = 10;
/// A smoother from outside is damped until the spectrum of M^-1 A ends here, which is the best for Jacobi's
/// method.
constexpr double dampedTop = 4.0 / 3;
/// A smoother whose spectrum reaches this is refused. Damped that much, it would leave the rest of the error
/// untouched.
constexpr double largestDamped = 8;

}  // namespace CycleTuning

}  // namespace Loxos::Details
