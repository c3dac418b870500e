#pragma once

#include <string>

// The parameters as the code uses them. The initial values are the default preset;
// Parameters.cpp gives each its name, range and meaning.
namespace Loxos::Details {

enum class VectorRelaxation { Polynomial, GaussSeidel, AlternatingGaussSeidel };

struct TestVectorSettings {
  int count = 16;
  VectorRelaxation relaxation = VectorRelaxation::Polynomial;
  int sweeps = 10;
  int coarseSweeps = 12;
  int seed = 0;
  bool anchor = true;
  bool adaptsSweeps = true;
};

struct StrengthSettings {
  int couplings = 4;
  int depth = 1;            ///< d
  double threshold = 0.15;  ///< theta: strong if mu_ij > theta max_k mu_ik
};

enum class RateEstimate { Largest, Mean };

struct CoarseningSettings {
  double targetRate = 0.75;  ///< delta: add coarse points while rho_f > delta
  int sweeps = 3;            ///< nu
  RateEstimate estimate = RateEstimate::Largest;
  int maxStages = 2;
};

enum class Search { Pruned, Exhaustive };
enum class Penalty { Ratio, Power };

struct InterpolationSettings {
  int caliber = 3;  ///< c
  int depth = 2;    ///< d_LS
  Search search = Search::Pruned;
  int candidates = 5;
  Penalty penalty = Penalty::Ratio;
  double penaltyExponent = 1.5;  ///< gamma: LS'' < LS'^(gamma added)
  double secondPointRatio = 0.7;
  double furtherPointRatio = 0.4;
  double tolerance = 3;
  double ridge = 0.5;
};

enum class BootstrapShape { V, W };

struct BootstrapSettings {
  int cycles = 2;
  BootstrapShape shape = BootstrapShape::V;
  int eigenvectors = 8;
  double targetRate = 0.85;
  int testCycles = 3;
};

enum class CycleType { V, W, LinearAmli, NonlinearAmli };

struct CycleSettings {
  CycleType type = CycleType::LinearAmli;
  double workRatio = 0.7;
  double lowerBound = 0.5;
};

enum class SweepOrdering { Coloured, Natural };

struct SmootherSettings {
  static constexpr const char* gaussSeidel = "Gauss-Seidel";
  static constexpr const char* symmetricGaussSeidel = "symmetric Gauss-Seidel";
  static constexpr const char* chebyshev = "Chebyshev";

  std::string type = gaussSeidel;
  int sweeps = 1;
  SweepOrdering ordering = SweepOrdering::Coloured;

  bool isBuiltIn() const { return type == gaussSeidel || type == symmetricGaussSeidel || type == chebyshev; }
};

struct LevelSettings {
  int maxLevels = 25;
  int coarseSize = 200;
  int maxDirectSize = 1000;
  int leastRowsPerRank = 1000;
};

enum class Reuse { None, TestVectors, CoarsePoints, Interpolation };

struct ReuseSettings {
  Reuse kept = Reuse::None;
  double slowdown = 0;
};

enum class Verbosity { None, Low, High };

struct Settings {
  TestVectorSettings vectors;
  StrengthSettings strength;
  CoarseningSettings coarsening;
  InterpolationSettings interpolation;
  LevelSettings levels;
  BootstrapSettings bootstrap;
  CycleSettings cycle;
  SmootherSettings smoother;
  ReuseSettings reuse;
  Verbosity verbosity = Verbosity::None;
};

}  // namespace Loxos::Details
