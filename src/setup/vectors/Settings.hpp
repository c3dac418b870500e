#pragma once

#include "base/Kernels.hpp"

namespace Loxos::Details {

enum class VectorRelaxation { Polynomial, GaussSeidel, AlternatingGaussSeidel };

struct TestVectorSettings {
  int count = 16;
  VectorRelaxation relaxation = VectorRelaxation::Polynomial;
  int sweeps = 10;
  int coarseSweeps = 12;
  int seed = 0;
  bool weightsNearNull = true;
  bool adaptsSweeps = true;
  /// The kernels for the relaxation by the polynomial, and for all that is computed from the weighted
  /// vectors.
  KernelSettings kernels{};
};

/// The fixed choices of this step.
namespace VectorTuning {

/// Degree m damps the eigenvalue t like (m sqrt t)^-decay. Less leaves noise in the fits, more leaves the
/// vectors too rough.
constexpr double polynomialDecay = 2.5;
/// The near-null vector's greatest weight over the other vectors' total. It leaves the fits five digits.
constexpr double nearNullWeightLimit = 1e5;

/// A vector with more roughness than this is little better than noise, as when the unknowns have mixed signs.
constexpr double roughNearNull = 0.4;
/// Another guess replaces the constant as the near-null vector if its roughness is below this share of the
/// constant's.
constexpr double clearlySmoother = 0.9;
/// A user's vector becomes the near-null vector if its roughness is below this share of the best so far. Null
/// vectors of one problem differ by less, all of it at the boundary.
constexpr double smootherFromUser = 0.5;
/// A vector vanishes in a row where it is below this share of sum_j |a_ij v_j|. A smooth one has about a
/// third.
constexpr double vanishingShare = 0.01;
/// Couplings that sum to less than this mark a penalty row.
constexpr double decoupledRow = 0.05;

/// An M-matrix's rows sum to 2 in magnitude. This much more shows that positive couplings cancel negative
/// ones.
constexpr double clearCancellation = 0.2;
/// The share of the sweeps that a level without cancellation gets: its entries already show the direction.
constexpr double sweepsWithoutCancellation = 0.5;
/// The near-null vector's roughness on a grid some hundred points across, which the nominal sweeps suit.
constexpr double nominalRoughness = 0.014;
/// Bounds on the factor for the domain's width. Fewer sweeps cost iterations, and more cost more than they
/// save.
constexpr double leastWidthFactor = 0.8;
constexpr double greatestWidthFactor = 1.6;
/// Coarse levels get this power of that factor, since injected vectors start out smooth.
constexpr double coarseWidthExponent = 0.4;

}  // namespace VectorTuning

namespace WavefrontTuning {

/// Rows that advance together. With fewer, the processor's prefetcher hardly gets going.
constexpr int blockRows = 512;

/// Each step of a pass keeps a band of rows in cache. So many bands of a 2D problem take a few megabytes.
constexpr int mostStepsInPass = 20;

}  // namespace WavefrontTuning

}  // namespace Loxos::Details
