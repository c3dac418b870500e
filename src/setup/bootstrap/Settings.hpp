#pragma once

namespace Loxos::Details {

enum class BootstrapShape { V, W };

struct BootstrapSettings {
  int cycles = 2;
  BootstrapShape shape = BootstrapShape::V;
  int eigenvectors = 8;
  double targetRate = 1;
  int testCycles = 3;
  int richCaliber = 12;
};

/// The fixed choices of this step.
namespace BootstrapTuning {

/// A W-cycle branches once the rows have fallen to this share. Below a half, its cost stays linear.
constexpr double branchingShare = 0.45;
/// The dense eigensolver takes cubic time, so it leaves out a last level with more rows.
constexpr int largestDenseLevel = 1000;

}  // namespace BootstrapTuning

}  // namespace Loxos::Details
