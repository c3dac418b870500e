#pragma once

#include "io/OutputFile.hpp"
#include "support/Types.hpp"

// Files are read in any format that Formats.hpp knows, and written as Matrix Market.
// Rank 0 streams the file, so that no rank holds more than its own rows. All of these are collective,
// and throw Loxos::Error on all ranks.
namespace Loxos::Tools {

/// A square matrix. Its ids count from 1, so that messages name rows as the file does.
Teuchos::RCP<CrsMatrix> readMatrix(const std::string& path, const TeuchosComm& comm);

/// Columns with one entry for each id of `map`, which is uniform and contiguous.
Teuchos::RCP<MultiVector> readVectors(const std::string& path, const Teuchos::RCP<const Map>& map);

/// The maps must be contiguous. Both commit the file.
void writeMatrix(OutputFile& file, const CrsMatrix& A);
void writeVectors(OutputFile& file, const MultiVector& vectors);

}  // namespace Loxos::Tools
