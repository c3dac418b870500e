#pragma once

#include <Teuchos_ParameterList.hpp>

namespace Loxos::Details {

/// The user's "smoother: params" for an Ifpack2 type, with the defaults that MueLu gives that type.
Teuchos::ParameterList withMueLuDefaults(const std::string& type, const Teuchos::ParameterList& given);

/// Throws Loxos::Error for a name that Ifpack2 does not know. `offered` is the copy of `given` that a
/// preconditioner has just taken.
void rejectUnknownToIfpack2(const Teuchos::ParameterList& given, const Teuchos::ParameterList& offered);

/// Throws a Loxos::Error that explains why the Ifpack2 preconditioner has refused the list with this message.
[[noreturn]] void explainRefusal(const Teuchos::ParameterList& given, const std::string& type,
                                 std::string message);

}  // namespace Loxos::Details
