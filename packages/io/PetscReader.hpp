#pragma once

#include "io/EntryReader.hpp"

namespace Loxos::Tools {

/// Whether a file that starts so is in PETSc's binary format, with indices of 32 or 64 bits.
bool isPetscBinary(std::string_view start);

/// The first matrix in it. The format stores all columns before the first value, so the reader holds those.
std::unique_ptr<EntryReader> petscMatrixIn(ByteSource source);

/// The first vector or dense matrix in it, which may follow sparse matrices.
std::unique_ptr<EntryReader> petscVectorsIn(ByteSource source);

}  // namespace Loxos::Tools
