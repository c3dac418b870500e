#pragma once

#include <string>

#include "Loxos_Error.hpp"

namespace Loxos::Details {

/// One way to build a preconditioner cannot go on, though another may. It is thrown on all ranks, and its
/// message is a clause that says what was found.
class SetupFailure : public Error {
 public:
  using Error::Error;
};

/// A vector with v^T A v < 0 was found, beyond what rounding explains.
class NegativeEnergy : public SetupFailure {
 public:
  using SetupFailure::SetupFailure;
};

/// The end of a message that reports an indefinite matrix.
constexpr const char* indefiniteRemedy =
    "Loxos needs a definite or semidefinite matrix. Build it from a definite one, such as the same operator "
    "without its shift or constraints, and use it under GMRES or MINRES.";

}  // namespace Loxos::Details
