#include "io/MatrixMarketParser.hpp"

#include <cmath>

#include "support/Numbers.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// The length of the space at the start of `text`: ASCII's, DOS's end mark, or a no-break space.
std::size_t spaceAt(std::string_view text) {
  const char c = text.front();
  if (c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a' || c == '\xa0') {
    return 1;
  }
  return c == '\xc2' && text.size() > 1 && text[1] == '\xa0' ? 2 : 0;
}

/// Also 3.0 or 3e0, as numerical environments write indices.
std::optional<long long> parseWholeNumber(std::string_view word) {
  if (const auto integer = parseInteger(word)) {
    return integer;
  }
  const auto real = parseReal(word);
  return real && std::fabs(*real) < 1e18 && *real == std::floor(*real)
             ? std::optional(static_cast<long long>(*real))
             : std::nullopt;
}

}  // namespace

MatrixMarketParser::MatrixMarketParser(ByteSource source) : reader_(std::move(source)) {
  readBanner();
  readSizes();
}

MatrixMarketParser::Words MatrixMarketParser::split(std::string_view line) {
  Words words;
  while (!line.empty()) {
    if (const std::size_t space = spaceAt(line); space > 0) {
      line.remove_prefix(space);
      continue;
    }
    if (line.front() == '%') {
      break;
    }
    std::size_t size = 1;
    while (size < line.size() && spaceAt(line.substr(size)) == 0) {
      ++size;
    }
    if (words.count < words.word.size()) {
      words.word[words.count] = line.substr(0, size);
    }
    ++words.count;
    line.remove_prefix(size);
  }
  return words;
}

MatrixMarketParser::Words MatrixMarketParser::nextWords() {
  while (const auto line = reader_.nextLine()) {
    if (const Words words = split(*line); words.count > 0) {
      return words;
    }
  }
  return {};
}

void MatrixMarketParser::readBanner() {
  const char* example = "such as \"%%MatrixMarket matrix coordinate real symmetric\"";
  std::optional<std::string_view> line;
  do {
    line = reader_.nextLine();
  } while (line && line->find('%') == std::string_view::npos && split(*line).count == 0);
  if (!line) {
    fail(concat("the file is empty. A Matrix Market file begins with a line ", example));
  }
  const std::string banner =
      lowerCase(std::string(line->substr(std::min(line->find_first_not_of("% \t"), line->size()))));
  const Words words = split(banner);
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
    fail(concat("the values are ", excerpt(field), ", but Loxos takes only real or integer ones"));
  }
  mirrorSign_ =
      symmetry == "symmetric" || symmetry == "hermitian" ? 1 : (symmetry == "skew-symmetric" ? -1 : 0);
  if (mirrorSign_ == 0 && symmetry != "general") {
    fail(concat("the symmetry is ", excerpt(symmetry), ", but must be general, symmetric or skew-symmetric"));
  }
}

void MatrixMarketParser::readSizes() {
  const Words words = nextWords();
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
  numRows_ = size(words.word[0], mostRows);
  numColumns_ = size(words.word[1], mostRows);
  if (mirrorSign_ != 0 && numRows_ != numColumns_) {
    fail(concat("a symmetric matrix must be square, and this one is ", numRows_, " x ", numColumns_));
  }
  constexpr long long mostEntries = 1000 * mostRows;
  const auto rows = static_cast<double>(numRows_);
  const double denseEntries =
      mirrorSign_ == 0 ? rows * static_cast<double>(numColumns_) : rows * (rows + mirrorSign_) / 2;
  const double claimed = isDense_ ? denseEntries : static_cast<double>(size(words.word[2], mostEntries));
  const double shortestLine = isDense_ ? 2 : 6;
  if (claimed * shortestLine > reader_.mostBytes() || claimed > mostEntries) {
    fail(concat("the header claims ", formatReal(claimed),
                " entries, more than the file can hold. It is cut off, or the header is wrong"));
  }
  numEntries_ = static_cast<long long>(claimed);
  nextRow_ = mirrorSign_ < 0 ? 1 : 0;
}

std::vector<MatrixEntry> MatrixMarketParser::nextEntries(std::size_t count) {
  std::vector<MatrixEntry> entries;
  while (entries.size() < count) {
    const Words words = nextWords();
    if (words.count == 0 && numRead_ == numEntries_) {
      break;
    }
    if (words.count == 0) {
      fail(concat("the file is cut off after ", numRead_, " of its ", numEntries_, " entries"));
    }
    if (numRead_++ == numEntries_) {
      fail(concat("there are more entries than the ", numEntries_, " that the header claims"));
    }
    const MatrixEntry entry = readEntry(words);
    entries.push_back(entry);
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
    return {readIndex(words.word[0], "row", numRows_), readIndex(words.word[1], "column", numColumns_),
            readValue(words.word[2]), false};
  }
  const MatrixEntry entry{nextRow_, nextColumn_, readValue(words.word[0]), false};
  if (++nextRow_ == numRows_) {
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

double MatrixMarketParser::readValue(std::string_view word) const {
  const auto value = parseReal(word);
  if (!value) {
    fail(concat(excerpt(word), " is not a number",
                word.find(',') != std::string_view::npos ? ". Write a decimal point, and no commas" : ""));
  }
  if (!std::isfinite(*value)) {
    fail(concat("the value ", excerpt(word), " is NaN or Inf. Check how the file was made"));
  }
  return *value;
}

}  // namespace Loxos::Tools
