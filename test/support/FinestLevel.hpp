#pragma once

#include "c/UserRows.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {

/// The whole matrix as a setup sees it.
inline ScaledMatrix finestLevelOf(const Rows& A) {
  const UserRows rows(std::make_shared<Communicator>(networkOf(A.comm)), 0, A.numOwned(), A.offsets.data(),
                      A.columns.data(), A.values.data());
  return preprocess(rows.view(), MatrixPart::Whole).finest;
}

}  // namespace Loxos::Testing
