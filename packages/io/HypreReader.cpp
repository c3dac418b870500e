#include "io/HypreReader.hpp"

#include <algorithm>

#include "io/LostLineCheck.hpp"
#include "io/Words.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

class HypreReader : public EntryReader {
 public:
  explicit HypreReader(PartOpener openPart) : openPart_(std::move(openPart)) {
    double bytes = 0;
    for (int rank = 0; open(rank); ++rank) {
      base_ = rank == 0 ? first_ : base_;
      if (first_ != base_ + numRows()) {
        fail(concat("its rows begin at ", first_, ", but those of the file before end at ",
                    base_ + numRows() - 1));
      }
      sizes().rows = end_ - base_;
      sizes().columns = isMatrix_ ? std::max(numColumns(), columnEnd_ - base_) : 1;
      bytes += reader_->mostBytes();
      if (isMatrix_) {
        lostLines_.addLastRow(end_ - 1 - base_);
      }
    }
    constexpr double shortestLine = 4;
    sizes().entries = static_cast<long long>(std::min(bytes / shortestLine, 1000.0 * mostRows));
    if (numRows() > numEntries()) {
      fail(concat("the headers claim ", numRows(),
                  " rows, more than the files can hold. They are cut off, or a header is wrong"));
    }
    open(0);
  }

  std::vector<MatrixEntry> nextEntries(std::size_t count) override {
    std::vector<MatrixEntry> entries;
    while (entries.size() < count && !hasEnded_) {
      const Words words = nextWords(*reader_);
      if (reader_->endsInMidLine() || (words.count == 0 && reached_ < end_)) {
        fail(concat("the file is cut off before the end of row ", end_ - 1));
      }
      if (words.count == 0) {
        hasEnded_ = !open(rank_ + 1);
      } else {
        lostLines_.add(entries.emplace_back(readEntry(words)));
      }
    }
    if (const auto lost = hasEnded_ ? lostLines_.missingEntry() : std::nullopt) {
      fail(concat("row ", lost->first + base_, ", the last of its file, lacks column ", lost->second + base_,
                  ", though the pattern is symmetric elsewhere, so that file seems cut off. If it is whole, "
                  "add the line \"",
                  lost->first + base_, ' ', lost->second + base_, " 0\" to it"));
    }
    return entries;
  }

 private:
  std::string place() const override { return reader_ ? reader_->place() : "hypre's files"; }

  /// Reads the header of a rank's file, if it has one.
  bool open(int rank) {
    std::optional<ByteSource> source = openPart_(rank);
    if (!source && rank == 0) {
      fail("that of rank 0 is missing");
    }
    if (!source) {
      return false;
    }
    reader_ = std::make_unique<TextReader>(std::move(*source));
    const Words words = nextWords(*reader_);
    isMatrix_ = rank == 0 ? words.count == 4 : isMatrix_;
    if (words.count != (isMatrix_ ? 4 : 2)) {
      fail(
          "a file of hypre's IJ interface begins with its first and last row, and for a matrix its first and "
          "last column");
    }
    reached_ = first_ = indexIn(words.word[0], 0, mostRows, "first row");
    end_ = indexIn(words.word[1], first_ - 1, mostRows, "last row") + 1;
    columnEnd_ = isMatrix_ ? indexIn(words.word[3], -1, mostRows, "last column") + 1 : 0;
    rank_ = rank;
    return true;
  }

  long long indexIn(std::string_view word, long long least, long long most, const char* what,
                    const char* hint = "") const {
    const auto index = parseWholeNumber(word);
    if (!index || *index < least || *index > most) {
      fail(concat("the ", what, ' ', excerpt(word), " is not in the range ", least, " to ", most, hint));
    }
    return *index;
  }

  MatrixEntry readEntry(const Words& words) {
    if (words.count != (isMatrix_ ? 3 : 2)) {
      fail(isMatrix_ ? "expected a row, a column and a value" : "expected a row and a value");
    }
    const long long row = indexIn(words.word[0], first_, end_ - 1, "row");
    const long long column = isMatrix_ ? indexIn(words.word[1], base_, base_ + numColumns() - 1, "column",
                                                 ". Is the file of a later rank missing")
                                       : base_;
    reached_ = std::max(reached_, row + 1);
    return {row - base_, column - base_, finiteValue(words.word[words.count - 1], *reader_), false};
  }

  PartOpener openPart_;
  std::unique_ptr<TextReader> reader_;
  LostLineCheck lostLines_;
  int rank_ = 0;
  bool isMatrix_ = false;
  bool hasEnded_ = false;
  long long base_ = 0;   ///< the first row of all
  long long first_ = 0;  ///< these four are of the present file
  long long end_ = 0;
  long long columnEnd_ = 0;
  long long reached_ = 0;
};

}  // namespace

std::unique_ptr<EntryReader> hypreEntriesIn(PartOpener openPart) {
  return std::make_unique<HypreReader>(std::move(openPart));
}

}  // namespace Loxos::Tools
