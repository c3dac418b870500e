#pragma once

#include <array>
#include <vector>

#include "io/EntryReader.hpp"
#include "io/Words.hpp"

namespace Loxos::Tools {

/// Reads the Matrix Market format.
class MatrixMarketParser : public EntryReader {
 public:
  explicit MatrixMarketParser(ByteSource source);

  std::vector<MatrixEntry> nextEntries(std::size_t count) override;
  std::string warning() const override { return warning_; }

 private:
  std::string place() const override { return reader_.place(); }
  void readBanner();
  void readSizes();
  MatrixEntry readEntry(const Words& words);
  long long readIndex(std::string_view word, const char* kind, long long most) const;

  TextReader reader_;
  bool isDense_ = false;
  int mirrorSign_ = 0;  ///< 1 if symmetric, -1 if skew
  long long numRead_ = 0;
  long long nextRow_ = 0;  ///< of a dense file
  long long nextColumn_ = 0;
  std::string warning_;
};

}  // namespace Loxos::Tools
