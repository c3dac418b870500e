#pragma once

#include "setup/preprocessing/Preprocess.hpp"

namespace Loxos::Details {

/// A small interior part of a problem, on which a method can be tried at little cost.
struct Patch {
  UserMatrix matrix;
  std::vector<Array<double>> vectors;
};

/// Not if the matrix is so small that its patch would be easy on any problem, or is on many ranks.
bool hasPatch(const UserMatrix& user);

/// Collective.
Patch patchOf(const UserMatrix& user, const std::vector<Array<double>>& vectors);

}  // namespace Loxos::Details
