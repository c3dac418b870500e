#pragma once

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {

/// Linear elasticity on irregular tetrahedra in a cube, as an assembler leaves it: each element's entries are
/// listed apart and in no order.
class Elasticity {
 public:
  /// `side` nodes a side. A clamped cube has one more layer of them, held at zero.
  Elasticity(int side, bool isClamped);

  const Rows& matrix() const { return matrix_; }
  std::vector<Values> rigidBodyModes() const;

 private:
  int side_;
  Rows matrix_;
};

}  // namespace Loxos::Testing
