#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Linear elasticity in plane strain or in space, on a body that is clamped at x = 0.
std::vector<std::string> elasticityNames();

/// For one of those names. The size is rounded up until whole elements fit.
GalleryProblem elasticityProblem(const GalleryChoice& choice);

/// Mode k of the problem's rigid body modes, the translations first, in one of its rows.
double rigidBodyMode(const GalleryProblem& problem, int k, long long id);

inline int numRigidBodyModes(const GalleryProblem& problem) {
  return problem.numEquations * (problem.numEquations + 1) / 2;
}

}  // namespace Loxos::Tools
