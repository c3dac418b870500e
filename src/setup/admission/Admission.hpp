#pragma once

#include <cstdint>

#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// The user's matrix as the method needs it.
struct AdmittedMatrix {
  ScaledMatrix finest;
  UserFrame frame;
  std::uint64_t fingerprint;  ///< of this rank's entries, as the user gave them
};

/// Scales `A` in place, or throws Loxos::Error on all ranks if it cannot be definite and symmetric.
/// No entry of A is repeated. `userIds` name its rows in messages.
AdmittedMatrix admit(Matrix A, const Array<GlobalId>& userIds);

}  // namespace Loxos::Details
