#pragma once

#include <Loxos_Error.hpp>
#include <memory>
#include <vector>

#include "io/TextReader.hpp"

namespace Loxos::Tools {

constexpr const char* realFormRemedy =
    "Solve a complex system in its real form, with the block [a -b; b a] for each entry a + ib, and with "
    "\"number of equations\" 2";

struct MatrixEntry {
  long long row;  ///< from 0
  long long column;
  double value;
  bool isMirrored;  ///< implied by symmetry, not written in the file
};

/// Reads a real matrix or block of vectors as a stream, on one rank. Its constructor reads the header, and
/// refuses one that the file cannot live up to. Every failure is a Loxos::Error of one line.
class EntryReader {
 public:
  static constexpr long long mostRows = 100'000'000'000;

  EntryReader() = default;
  virtual ~EntryReader() = default;
  EntryReader(const EntryReader&) = delete;
  EntryReader& operator=(const EntryReader&) = delete;

  long long numRows() const { return sizes_.rows; }
  long long numColumns() const { return sizes_.columns; }
  /// Those written in the file, or a bound on them.
  long long numEntries() const { return sizes_.entries; }

  /// About `count` more entries, those implied by symmetry included; none once the file is read to its end.
  virtual std::vector<MatrixEntry> nextEntries(std::size_t count) = 0;

  /// A doubt about what has been read that is no reason to refuse the file, or nothing.
  virtual std::string warning() const { return ""; }

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error("Loxos: " + place() + ": " + cause + '.');
  }

 protected:
  struct Sizes {
    long long rows = 0;
    long long columns = 0;
    long long entries = 0;
  };

  Sizes& sizes() { return sizes_; }

 private:
  /// The file, and how far it is read.
  virtual std::string place() const = 0;

  Sizes sizes_;
};

}  // namespace Loxos::Tools
