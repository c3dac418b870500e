#pragma once

#include "gallery/Discretizations.hpp"
#include "gallery/GalleryChoice.hpp"

// The gallery without Trilinos.
namespace Loxos::Tools {

/// A model problem whose rows and points can be had one at a time, on any rank.
struct GalleryProblem {
  Grid grid;  ///< for elasticity and the torus, only its dimension and its size hold
  long long numRows;
  std::function<void(long long, StencilRow&)> fillRow;
  std::function<Position(long long)> positionOf;
  int numEquations = 1;
};

/// Throws Loxos::Error for an unknown name, or a value that does not apply or is out of range.
GalleryProblem galleryProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
