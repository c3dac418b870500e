#pragma once

#include "io/EntryReader.hpp"

namespace Loxos::Tools {

/// A file may hold both.
enum class Wanted { Matrix, Vectors };

// Both throw Loxos::Error. For a format that they know but cannot read, that says how to convert it.

/// Tells Matrix Market, PETSc's binary format and archives of the SuiteSparse collection apart by their
/// content.
std::unique_ptr<EntryReader> entriesIn(ByteSource source, Wanted wanted);

/// The same for a file, or else for hypre's PATH.00000, PATH.00001 and so on. The first of those may stand
/// for them too.
std::unique_ptr<EntryReader> entriesInFile(const std::string& path, Wanted wanted);

}  // namespace Loxos::Tools
