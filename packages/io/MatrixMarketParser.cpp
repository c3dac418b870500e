#include "io/MatrixMarketParser.hpp"

#include <cmath>

#include "support/Numbers.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

MatrixMarketParser::MatrixMarketParser(ByteSource source) : reader_(std::move(source)) {
  readBanner();
  readSizes();
}

void MatrixMarketParser::readBanner() {
  const char* example = "such as \"%%MatrixMarket matrix coordinate real symmetric\"";
  std::optional<std::string_view> line;
  do {
    line = reader_.nextLine();
  } while (line && line->find('%') == std::string_view::npos && wordsOf(*line).count == 0);
  if (!line) {
    fail(concat("the file is empty. A Matrix Market file begins with a line ", example));
  }
  const std::string banner =
      lowerCase(std::string(line->substr(std::min(line->find_first_not_of("% \t"), line->size()))));
  const Words words = wordsOf(banner);
  if (words.count != 5 || words.word[0] != "matrixmarket" || words.word[1] != "matrix") {
    fail(concat("a Matrix Market file begins with a line ", example, ", not ", excerpt(*line)));
  }
  const auto [tag, object, format, field, symmetry] = words.word;
  isDense_ = format == "array";
  if (!isDense_ && format != "coordinate") {
    fail(concat("the format is ", excerpt(format), ", but must be coordinate or array"));
  }
  if (field == "pattern") {
    fail("this is a pattern file, which holds positions but no values. Save the matrix with real values");
  }
  if (field != "real" && field != "integer" && field != "double") {
    fail(concat("the values are ", excerpt(field), ", but Loxos takes only real or integer ones",
                field == "complex" ? concat(". ", realFormRemedy) : ""));
  }
  mirrorSign_ =
      symmetry == "symmetric" || symmetry == "hermitian" ? 1 : (symmetry == "skew-symmetric" ? -1 : 0);
  if (mirrorSign_ == 0 && symmetry != "general") {
    fail(concat("the symmetry is ", excerpt(symmetry), ", but must be general, symmetric or skew-symmetric"));
  }
}

void MatrixMarketParser::readSizes() {
  const Words words = nextWords(reader_);
  if (words.count != (isDense_ ? 2 : 3)) {
    fail(concat("expected the numbers of ", isDense_ ? "rows and columns" : "rows, columns and entries",
                words.count == 0 ? ", but the file ends" : ", with spaces between them"));
  }
  const auto size = [&](std::string_view word, long long most) {
    const auto value = parseWholeNumber(word);
    if (!value || *value < 0 || *value > most) {
      fail(concat("the size ", excerpt(word), " must be a whole number from 0 to the limit of ", most));
    }
    return *value;
  };
  sizes().rows = size(words.word[0], mostRows);
  sizes().columns = size(words.word[1], mostRows);
  if (mirrorSign_ != 0 && numRows() != numColumns()) {
    fail(concat("a symmetric matrix must be square, and this one is ", numRows(), " x ", numColumns()));
  }
  constexpr long long mostEntries = 1000 * mostRows;
  const auto rows = static_cast<double>(numRows());
  const double denseEntries =
      mirrorSign_ == 0 ? rows * static_cast<double>(numColumns()) : rows * (rows + mirrorSign_) / 2;
  const double claimed = isDense_ ? denseEntries : static_cast<double>(size(words.word[2], mostEntries));
  const double shortestLine = isDense_ ? 2 : 6;
  if (claimed * shortestLine > reader_.mostBytes() || claimed > mostEntries) {
    fail(concat("the header claims ", formatReal(claimed),
                " entries, more than the file can hold. It is cut off, or the header is wrong"));
  }
  sizes().entries = static_cast<long long>(claimed);
  if (isDense_) {
    reader_.source().expectDenseArray(numRows(), numColumns());
  }
  nextRow_ = mirrorSign_ < 0 ? 1 : 0;
}

std::vector<MatrixEntry> MatrixMarketParser::nextEntries(std::size_t count) {
  std::vector<MatrixEntry> entries;
  while (entries.size() < count) {
    const Words words = nextWords(reader_);
    if (words.count == 0 && numRead_ == numEntries()) {
      break;
    }
    if (words.count == 0) {
      fail(concat("the file is cut off after ", numRead_, " of its ", numEntries(), " entries"));
    }
    if (numRead_++ == numEntries()) {
      fail(concat("there are more entries than the ", numEntries(), " that the header claims"));
    }
    const MatrixEntry entry = readEntry(words);
    entries.push_back(entry);
    if (reader_.endsInMidLine()) {
      warning_ = concat(place(), " has no line ending, so the file may be cut off inside its last value, ",
                        excerpt(words.word[words.count - 1]));
    }
    if (mirrorSign_ != 0 && entry.row != entry.column) {
      entries.push_back({entry.column, entry.row, mirrorSign_ * entry.value, true});
    }
  }
  return entries;
}

MatrixEntry MatrixMarketParser::readEntry(const Words& words) {
  if (words.count != (isDense_ ? 1 : 3)) {
    fail(concat("expected ", isDense_ ? "one value" : "a row, a column and a value", ", but the line has ",
                words.count, words.count == 1 ? " word" : " words",
                ". Is the file cut off, or not separated by spaces"));
  }
  if (!isDense_) {
    return {readIndex(words.word[0], "row", numRows()), readIndex(words.word[1], "column", numColumns()),
            finiteValue(words.word[2], reader_), false};
  }
  const MatrixEntry entry{nextRow_, nextColumn_, finiteValue(words.word[0], reader_), false};
  if (++nextRow_ == numRows()) {
    ++nextColumn_;
    nextRow_ = mirrorSign_ == 0 ? 0 : nextColumn_ + (mirrorSign_ < 0 ? 1 : 0);
  }
  return entry;
}

long long MatrixMarketParser::readIndex(std::string_view word, const char* kind, long long most) const {
  const auto index = parseWholeNumber(word);
  if (!index || *index < 1 || *index > most) {
    fail(concat("the ", kind, ' ', excerpt(word), " is not in the range 1 to ", most,
                index == 0 ? ". Matrix Market counts from 1" : ""));
  }
  return *index - 1;
}

}  // namespace Loxos::Tools
