#pragma once

#include <Teuchos_ParameterList.hpp>

#include "io/TextReader.hpp"

namespace Loxos::Tools {

/// A parameter list in YAML, as Teuchos reads it. The map at the top, with the list's name, may be left out.
/// Throws Loxos::Error.
Teuchos::ParameterList readYamlFile(ByteSource source);

}  // namespace Loxos::Tools
