#pragma once

#include "io/EntryReader.hpp"

namespace Loxos::Tools {

/// Opens the file of one rank, or gives nothing if there is none.
using PartOpener = std::function<std::optional<ByteSource>(int rank)>;

/// What HYPRE_IJMatrixPrint or HYPRE_IJVectorPrint wrote: a text file for each rank, which begins with its
/// range.
std::unique_ptr<EntryReader> hypreEntriesIn(PartOpener openPart);

}  // namespace Loxos::Tools
