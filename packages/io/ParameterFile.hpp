#pragma once

#include <Teuchos_ParameterList.hpp>

#include "io/TextReader.hpp"

namespace Loxos::Tools {

/// A Teuchos parameter list in XML. Unlike Teuchos's reader it takes what editors save, and refuses a
/// value that is not wholly of its type. Throws Loxos::Error with the file and the line.
Teuchos::ParameterList readParameterFile(ByteSource source);

/// Sets an entry from "name=value", with the type that the name has in `valid`.
void applyAssignment(const std::string& assignment, const Teuchos::ParameterList& valid,
                     Teuchos::ParameterList& list);

/// XML with each entry's meaning as a comment.
std::string documentedXml(const Teuchos::ParameterList& list);

}  // namespace Loxos::Tools
