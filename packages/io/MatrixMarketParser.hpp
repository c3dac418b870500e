#pragma once

#include <array>
#include <vector>

#include "io/TextReader.hpp"

namespace Loxos::Tools {

struct MatrixEntry {
  long long row;  ///< from 0
  long long column;
  double value;
  bool isMirrored;  ///< implied by symmetry, not written in the file
};

/// Reads a real Matrix Market file as a stream, on one rank. Every failure is a Loxos::Error with the line.
class MatrixMarketParser {
 public:
  static constexpr long long mostRows = 100'000'000'000;

  /// Reads the header, and refuses one that the file cannot live up to.
  explicit MatrixMarketParser(ByteSource source);

  long long numRows() const { return numRows_; }
  long long numColumns() const { return numColumns_; }
  /// Those written in the file.
  long long numEntries() const { return numEntries_; }

  /// About `count` more entries, mirror images included; none once the file is read to its end.
  std::vector<MatrixEntry> nextEntries(std::size_t count);

  [[noreturn]] void fail(const std::string& cause) const { reader_.fail(cause); }

 private:
  /// The first words of a line, and how many it has.
  struct Words {
    std::array<std::string_view, 5> word;
    std::size_t count = 0;
  };

  static Words split(std::string_view line);
  /// Skips comments and blank lines. No words means the end of the file.
  Words nextWords();
  void readBanner();
  void readSizes();
  MatrixEntry readEntry(const Words& words);
  long long readIndex(std::string_view word, const char* kind, long long most) const;
  double readValue(std::string_view word) const;

  TextReader reader_;
  bool isDense_ = false;
  int mirrorSign_ = 0;  ///< 1 if symmetric, -1 if skew
  long long numRows_ = 0;
  long long numColumns_ = 0;
  long long numEntries_ = 0;
  long long numRead_ = 0;
  long long nextRow_ = 0;  ///< of a dense file
  long long nextColumn_ = 0;
};

}  // namespace Loxos::Tools
