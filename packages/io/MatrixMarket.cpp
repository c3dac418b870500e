#include "io/MatrixMarket.hpp"

#include <algorithm>
#include <iostream>
#include <limits>
#include <numeric>

#include "io/Assembly.hpp"
#include "io/Formats.hpp"
#include "support/Communicator.hpp"
#include "support/Numbers.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {
namespace {

/// A file that rank 0 has open and whose sizes all ranks know.
class SharedParser {
 public:
  template <class Check>
  SharedParser(const std::string& path, Wanted wanted, const TeuchosComm& comm, const Check& checkHeader)
      : comm_(networkOf(rawCommunicator(*comm))) {
    onFirstRank(comm_, [&] { checkHeader(*(parser_ = entriesInFile(path, wanted))); });
    numRows_ = static_cast<long long>(comm_.max(parser_ ? static_cast<double>(parser_->numRows()) : 0));
    numColumns_ = static_cast<long long>(comm_.max(parser_ ? static_cast<double>(parser_->numColumns()) : 0));
  }

  long long numRows() const { return numRows_; }
  long long numColumns() const { return numColumns_; }
  Communicator& comm() { return comm_; }

  /// The entries in this rank's rows, without the zeros.
  std::vector<MatrixEntry> distribute(const Map& map) {
    constexpr std::size_t batchSize = 1U << 18U;
    std::vector<long long> ends = gatherOnFirstRank(comm_, std::vector<long long>{localSize(map)});
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<MatrixEntry> owned;
    for (bool hasMore = true; hasMore;) {
      std::vector<std::vector<MatrixEntry>> batch(ends.size());
      hasMore = false;
      onFirstRank(comm_, [&] {
        for (const MatrixEntry& entry : parser_->nextEntries(batchSize)) {
          if (entry.value != 0) {
            batch[std::upper_bound(ends.begin(), ends.end(), entry.row) - ends.begin()].push_back(entry);
          }
          hasMore = true;
        }
      });
      const std::vector<MatrixEntry> received = scatterFromFirstRank(comm_, std::move(batch));
      owned.insert(owned.end(), received.begin(), received.end());
      hasMore = comm_.any(hasMore);
    }
    if (parser_ && !parser_->warning().empty()) {
      std::cerr << "Loxos: warning: " << printable(parser_->warning()) << '.' << std::endl;
    }
    return owned;
  }

 private:
  Communicator comm_;
  std::unique_ptr<EntryReader> parser_;
  long long numRows_ = 0;
  long long numColumns_ = 0;
};

void checkMatrixHeader(const EntryReader& header, int numRanks) {
  constexpr long long smallEnoughToTry = 1'000'000;  // up to here the solver names the first empty row
  const long long rows = header.numRows();
  if (rows != header.numColumns() || rows == 0) {
    header.fail(concat("the matrix is ", rows, " x ", header.numColumns(),
                       rows == 0 ? ", so empty" : ", not square"));
  }
  if (rows > std::max(2 * header.numEntries(), smallEnoughToTry)) {
    header.fail(concat("the header claims ", rows, " rows, but ", header.numEntries(),
                       " entries leave most of them empty"));
  }
  if (rows >= std::numeric_limits<GlobalOrdinal>::max() ||
      rows / numRanks >= std::numeric_limits<int>::max() / 2) {
    header.fail(
        concat(rows, " rows are over the limit of 2^30 for each rank, or of Tpetra's global ordinal"));
  }
}

/// `entries` are sorted by position.
std::string findPairGivenTwice(const std::vector<MatrixEntry>& entries, const std::string& path) {
  const auto found = std::adjacent_find(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
    return a.row == b.row && a.column == b.column && a.isMirrored != b.isMirrored;
  });
  return found == entries.end()
             ? ""
             : concat("Loxos: ", path, " is marked symmetric but holds both (", found->row + 1, ", ",
                      found->column + 1,
                      ") and its mirror image. Change \"symmetric\" to \"general\" in its first line.");
}

}  // namespace

Teuchos::RCP<CrsMatrix> readMatrix(const std::string& path, const TeuchosComm& comm) {
  const Stage stage("reading");
  SharedParser file(path, Wanted::Matrix, comm,
                    [&](const auto& header) { checkMatrixHeader(header, comm->getSize()); });
  const auto map = Teuchos::rcp(new const Map(file.numRows(), 1, comm));
  std::vector<MatrixEntry> entries = file.distribute(*map);
  std::stable_sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
    return std::tie(a.row, a.column) < std::tie(b.row, b.column);
  });
  file.comm().raiseIfAny(findPairGivenTwice(entries, path));
  auto next = entries.begin();
  return assembleMatrix(map, map, [&](long long id, RowEntries& row) {
    for (; next != entries.end() && next->row + 1 == id; ++next) {
      row.emplace_back(next->column + 1, next->value);
    }
  });
}

Teuchos::RCP<MultiVector> readVectors(const std::string& path, const Teuchos::RCP<const Map>& map) {
  constexpr long long mostColumns = 1000;
  const Stage stage("reading");
  SharedParser file(path, Wanted::Vectors, map->getComm(), [&](const EntryReader& header) {
    if (header.numRows() != static_cast<long long>(map->getGlobalNumElements())) {
      header.fail(concat("the file has ", header.numRows(), " rows, but the matrix has ",
                         map->getGlobalNumElements()));
    }
    if (header.numColumns() < 1 || header.numColumns() > mostColumns) {
      header.fail(concat("the file has ", header.numColumns(), " columns; from 1 to the limit of ",
                         mostColumns, " are allowed"));
    }
  });
  const std::vector<MatrixEntry> entries = file.distribute(*map);
  auto vectors = Teuchos::rcp(new MultiVector(map, file.numColumns()));
  const auto values = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
  for (const MatrixEntry& entry : entries) {
    values(map->getLocalElement(static_cast<GlobalOrdinal>(entry.row + map->getIndexBase())), entry.column) +=
        entry.value;
  }
  return vectors;
}

void writeMatrix(OutputFile& file, const CrsMatrix& A) {
  const Map& rows = *A.getRowMap();
  const long long columnShift = 1 - A.getDomainMap()->getIndexBase();
  file.writeOnce(concat("%%MatrixMarket matrix coordinate real general\n", rows.getGlobalNumElements(), ' ',
                        A.getDomainMap()->getGlobalNumElements(), ' ', A.getGlobalNumEntries(), '\n'));
  std::string text;
  for (int i = 0; i < localSize(rows); ++i) {
    const std::string row = std::to_string(rows.getGlobalElement(i) - rows.getIndexBase() + 1) + ' ';
    for (const auto& [column, value] : rowOf(A, i)) {
      text.append(row)
          .append(std::to_string(column + columnShift))
          .append(" ")
          .append(formatReal(value))
          .append("\n");
    }
  }
  file.writeInTurn(text);
  file.commit();
}

void writeVectors(OutputFile& file, const MultiVector& vectors) {
  file.writeOnce(concat("%%MatrixMarket matrix array real general\n", vectors.getGlobalLength(), ' ',
                        vectors.getNumVectors(), '\n'));
  for (std::size_t c = 0; c < vectors.getNumVectors(); ++c) {
    std::string text;
    for (const double value : vectors.getData(c)) {
      text.append(formatReal(value)).append("\n");
    }
    file.writeInTurn(text);
  }
  file.commit();
}

}  // namespace Loxos::Tools
