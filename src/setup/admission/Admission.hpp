#pragma once

#include <cstdint>
#include <functional>

#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// The user's matrix as the method needs it.
struct AdmittedMatrix {
  ScaledMatrix finest;
  UserFrame frame;
  std::uint64_t fingerprint;  ///< of this rank's entries, as the user gave them
};

/// Scales the matrix to a unit diagonal, and makes it symmetric if only boundary rows, constraints or the
/// scaling of its rows stand in the way. Throws Loxos::Error on all ranks if it cannot be of the elliptic
/// kind. Each copy may be overwritten, and repeats no entry. `userIds` name its rows in messages.
AdmittedMatrix admit(const std::function<Matrix()>& copyMatrix, const Array<GlobalId>& userIds);

}  // namespace Loxos::Details
