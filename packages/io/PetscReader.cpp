#include "io/PetscReader.hpp"

#include <cmath>
#include <cstdint>
#include <cstring>
#include <deque>
#include <utility>

#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr long long matrixClass = 1211216;
constexpr long long vectorClass = 1211214;

/// PETSc numbers the kinds of object that it writes around those two.
bool isPetscClass(long long number) {
  return number > 1211200 && number < 1211300;
}

std::uint64_t bigEndian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) {
    value = value << 8U | static_cast<unsigned char>(byte);
  }
  return value;
}

class PetscReader : public EntryReader {
 public:
  PetscReader(ByteSource source, bool wantsMatrix) : source_(std::move(source)) {
    isWide_ = has(4) && bigEndian(std::string_view(buffer_).substr(0, 4)) == 0;
    readHeader(nextInteger());
    // PETSc writes a dense block of vectors in the sparse layout too, unless it is asked otherwise.
    while (!wantsMatrix && isSparse_ && numRows() == numColumns()) {
      while (!PetscReader::nextEntries(1U << 16U).empty()) {
      }
      if (following_ == 0) {
        fail("the file holds a square sparse matrix and no vector");
      }
      readHeader(following_);
    }
    if (wantsMatrix && isVector_) {
      fail("the file begins with a vector, not a matrix. Pass it with --rhs");
    }
  }

  std::vector<MatrixEntry> nextEntries(std::size_t count) override {
    std::vector<MatrixEntry> entries;
    for (; entries.size() < count && numRead_ < numEntries(); ++numRead_) {
      for (; isSparse_ && rowSizes_.front() == 0; rowSizes_.pop_front()) {
        ++row_;
      }
      const long long column = isSparse_ ? columns_.front() : numRead_ % numColumns();
      entries.push_back({isSparse_ ? row_ : numRead_ / numColumns(), column, nextValue(), false});
      if (isSparse_) {
        --rowSizes_.front();
        columns_.pop_front();
      }
      if (numRead_ + 1 == numEntries()) {
        checkEnd();
      }
    }
    return entries;
  }

 private:
  static constexpr const char* otherScalars =
      "Was it written by a PETSc with complex numbers, or in another precision than double? Loxos solves a "
      "complex system in its real form, as the manual shows";

  std::string place() const override { return concat(source_.name, ", byte ", offset_); }

  bool has(std::size_t count) {
    if (buffer_.size() - next_ < count) {
      buffer_.erase(0, std::exchange(next_, 0));
      std::string block(std::size_t{1} << 16U, '\0');
      try {
        buffer_.append(block, 0, source_.read(block.data(), block.size()));
      } catch (const Error& error) {
        fail(error.what());
      }
    }
    return buffer_.size() - next_ >= count;
  }

  std::uint64_t nextBits(std::size_t count) {
    if (!has(count)) {
      fail(concat("the file is cut off after ", numRead_, " of its ", numEntries(), " values"));
    }
    offset_ += count;
    next_ += count;
    return bigEndian(std::string_view(buffer_).substr(next_ - count, count));
  }

  long long nextInteger() {
    return isWide_ ? static_cast<std::int64_t>(nextBits(8)) : static_cast<std::int32_t>(nextBits(4));
  }

  long long nextUpTo(long long most, const char* what) {
    const long long value = nextInteger();
    if (value < 0 || value > most) {
      fail(concat(what, " is ", value, ", but must be from 0 to the limit of ", most));
    }
    return value;
  }

  double nextValue() {
    const std::uint64_t bits = nextBits(8);
    double value = 0;
    std::memcpy(&value, &bits, sizeof(value));
    if (!std::isfinite(value)) {
      fail("a value is NaN or Inf. Check how the file was made");
    }
    return value;
  }

  void readHeader(long long kind) {
    if (kind != matrixClass && kind != vectorClass) {
      fail("this PETSc object is neither a matrix nor a vector");
    }
    isVector_ = kind == vectorClass;
    numRead_ = row_ = following_ = 0;
    sizes().rows = nextUpTo(mostRows, "the number of rows");
    sizes().columns = isVector_ ? 1 : nextUpTo(mostRows, "the number of columns");
    const long long stored = isVector_ ? -1 : nextInteger();
    isSparse_ = stored != -1;
    const auto rows = static_cast<double>(numRows());
    const double claimed = isSparse_ ? static_cast<double>(stored) : rows * static_cast<double>(numColumns());
    const double indexBytes = isSparse_ ? (isWide_ ? 8 : 4) * (rows + claimed) : 0;
    if (claimed < 0 || 8 * claimed + indexBytes > source_.mostBytes || claimed > 1000.0 * mostRows) {
      fail(concat("the header claims ", claimed,
                  " entries, more than the file can hold. It is cut off, or the header is wrong. ",
                  otherScalars));
    }
    sizes().entries = static_cast<long long>(claimed);
    if (!isSparse_ || claimed == rows * static_cast<double>(numColumns())) {
      source_.expectDenseArray(numRows(), numColumns());
    }
    if (isSparse_) {
      readPattern();
    }
  }

  void readPattern() {
    rowSizes_.clear();
    long long left = numEntries();
    for (long long i = 0; i < numRows(); ++i) {
      left -= rowSizes_.emplace_back(nextUpTo(left, "the length of a row"));
    }
    if (left > 0) {
      fail(concat("the rows hold ", left, " entries fewer than the header claims"));
    }
    for (long long k = 0; k < numEntries(); ++k) {
      columns_.push_back(nextUpTo(numColumns() - 1, "a column"));
    }
  }

  void checkEnd() {
    if (has(1)) {
      following_ = has(isWide_ ? 8 : 4) ? nextInteger() : 0;
      if (!isPetscClass(following_)) {
        fail(concat("the values go on past the last that the header claims. ", otherScalars));
      }
    }
  }

  ByteSource source_;
  std::string buffer_;
  std::size_t next_ = 0;
  std::size_t offset_ = 0;
  bool isWide_ = false;
  bool isVector_ = false;
  bool isSparse_ = false;
  std::deque<long long> rowSizes_;  ///< what is left of these two
  std::deque<long long> columns_;
  long long row_ = 0;
  long long numRead_ = 0;
  long long following_ = 0;  ///< the class of the next object, if there is one
};

}  // namespace

bool isPetscBinary(std::string_view start) {
  const auto isClass = [&](std::size_t bytes) {
    return start.size() >= bytes && isPetscClass(static_cast<long long>(bigEndian(start.substr(0, bytes))));
  };
  return isClass(4) || isClass(8);
}

std::unique_ptr<EntryReader> petscMatrixIn(ByteSource source) {
  return std::make_unique<PetscReader>(std::move(source), true);
}

std::unique_ptr<EntryReader> petscVectorsIn(ByteSource source) {
  return std::make_unique<PetscReader>(std::move(source), false);
}

}  // namespace Loxos::Tools
