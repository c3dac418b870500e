#pragma once

#include <random>

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {

/// Two-point fluxes on a square of cells, which every rank holds whole. Vectors have an entry for each cell.
class Medium {
 public:
  /// Insulated, and with a conductivity of one.
  explicit Medium(int side);

  int side() const { return side_; }
  int size() const { return side_ * side_; }
  double& conductivity(int row, int column) { return conductivity_[row * side_ + column]; }

  /// A square of cells inside a wall of one cell, whose corner is at (row, column).
  Medium& addPocket(int width, int row, int column, double wall);
  /// Multiplies the fluxes across the edge of a rectangle. Zero cuts it off.
  Medium& sealRectangle(int row, int column, int height, int width, double factor);
  /// Holds the first row of cells at a boundary value.
  Medium& ground();

  Rows matrix() const;
  /// That of a boundary value of one, which makes the solution one wherever it is grounded.
  Values boundarySource() const;
  Values times(const Values& x) const;
  /// By a banded Cholesky factorisation in this precision, with one cell of each floating part held at zero.
  template <class Real>
  Values solveDirectly(const Values& b) const;
  /// Subtracts the mean of each floating part.
  Values withoutNullPart(Values x) const;
  /// |x - y| / |y|, both without their null parts.
  double distance(const Values& x, const Values& y) const;

 private:
  StencilRow rowOf(int cell) const;
  /// By cell: the cell of its part with the largest diagonal if that part floats, and otherwise -1.
  std::vector<int> floatingParts() const;

  int side_;
  Values conductivity_;
  Values eastFactor_;
  Values southFactor_;
  bool isGrounded_ = false;
};

/// This rank's part of a vector of all cells, and the reverse.
Values ownPartOf(const Rows& A, const Values& whole);
Values wholeOf(const Rows& A, const Values& own);

/// Random media with pockets, walls, inclusions and floating parts, changes to them, and sources.
class RandomMedia {
 public:
  explicit RandomMedia(int seed) : generator_(seed) {}

  Medium first();
  void change(Medium& medium);
  /// It is consistent.
  Values source(const Medium& medium);
  int below(int bound) { return static_cast<int>(generator_() % bound); }

 private:
  double uniform() { return static_cast<double>(generator_()) / static_cast<double>(std::mt19937::max()); }
  void addFeature(Medium& medium);

  std::mt19937 generator_;
};

}  // namespace Loxos::Testing
