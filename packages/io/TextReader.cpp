#include "io/TextReader.hpp"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>
#include <memory>

#include "Loxos_Error.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr std::size_t readSize = std::size_t{1} << 16U;
constexpr std::size_t longestLine = std::size_t{1} << 24U;

void appendUtf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned trailing = code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3);
  text += static_cast<char>((0xff80U >> trailing) | (code >> (6 * trailing)));
  for (unsigned k = trailing; k-- > 0;) {
    text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3fU));
  }
}

}  // namespace

void ByteSource::expectDenseArray(long long rows, long long columns) const {
  constexpr double bytesPerValue = 32;
  constexpr long long largestSquare = 4000;
  if (columns <= largestSquare) {
    *freeExpansion += bytesPerValue * static_cast<double>(rows) * static_cast<double>(columns);
  }
}

ByteSource openFile(const std::string& path) {
  static constexpr double mostCompression = 100;  // the text of a sparse matrix shrinks by up to 30 times
  constexpr double bestCompression = 1032;        // the limit of the deflate format
  std::error_code unknown;
  if (std::filesystem::is_directory(path, unknown)) {
    throw Error(concat("Loxos: cannot read ", path, ": it is a folder."));
  }
  gzFile opened = gzopen(path.c_str(), "rb");
  if (opened == nullptr) {
    throw Error(concat("Loxos: cannot read ", path, ": ", std::strerror(errno), '.'));
  }
  const std::shared_ptr<gzFile_s> file(opened, gzclose);
  const auto size = static_cast<double>(std::filesystem::file_size(path, unknown));
  ByteSource source{path,
                    {},
                    unknown ? std::numeric_limits<double>::infinity()
                            : size * (gzdirect(opened) != 0 ? 1 : bestCompression)};
  source.read = [file, status = Z_OK, free = source.freeExpansion, given = 0.0](char* buffer,
                                                                                std::size_t count) mutable {
    const int got = gzread(file.get(), buffer, static_cast<unsigned>(count));
    if (status == Z_OK) {  // from zlib 1.3.2 on, the next read forgets an early end
      gzerror(file.get(), &status);
    }
    if (got < 0 || (got == 0 && status != Z_OK)) {
      throw Error(status == Z_ERRNO ? std::strerror(errno) : "the compressed data is damaged or cut off");
    }
    // A pipe does not tell its offset.
    if (const auto taken = (given += got) > *free ? gzoffset(file.get()) : 0;
        taken > 0 && given > mostCompression * static_cast<double>(taken)) {
      throw Error(concat("the file expands over ", mostCompression,
                         " times, which no list of entries does. If it is sound, unpack it first"));
    }
    return static_cast<std::size_t>(got);
  };
  return source;
}

ByteSource memorySource(std::string name, std::string bytes) {
  const auto size = static_cast<double>(bytes.size());
  const auto read = [bytes = std::move(bytes), next = std::size_t{0}](char* buffer,
                                                                      std::size_t count) mutable {
    const std::size_t got = bytes.copy(buffer, count, next);
    next += got;
    return got;
  };
  return {std::move(name), read, size};
}

TextReader::TextReader(ByteSource source) : source_(std::move(source)) {}

std::optional<std::string_view> TextReader::nextLine() {
  if (afterCarriageReturn_ && (next_ < text_.size() || readMore()) && text_[next_] == '\n') {
    ++next_;
  }
  std::size_t size = 0;
  do {
    const auto start = text_.begin() + static_cast<std::ptrdiff_t>(next_);
    size = std::find_if(start + static_cast<std::ptrdiff_t>(size), text_.end(),
                        [](char c) { return c == '\n' || c == '\r'; }) -
           start;
    if (size > longestLine) {
      ++lineNumber_;
      fail("the line is over 16 MB long, so this is not a text file");
    }
  } while (next_ + size == text_.size() && readMore());
  if (next_ == text_.size()) {
    return std::nullopt;
  }
  const std::string_view line(text_.data() + next_, size);
  endsInMidLine_ = next_ + size == text_.size();
  afterCarriageReturn_ = text_[next_ + size] == '\r';
  next_ = std::min(next_ + size + 1, text_.size());
  ++lineNumber_;
  return line;
}

void TextReader::fail(const std::string& cause) const {
  throw Error(concat("Loxos: ", place(), ": ", cause, '.'));
}

std::string TextReader::place() const {
  return concat(name(), ", line ", std::max(lineNumber_, 1LL));
}

bool TextReader::readMore() {
  text_.erase(0, next_);
  next_ = 0;
  std::string block(readSize, '\0');
  try {
    block.resize(source_.read(block.data(), block.size()));
  } catch (const Error& error) {
    fail(error.what());
  }
  const std::string_view bytes = encoding_ == Encoding::Unknown ? detectEncoding(block) : block;
  if (encoding_ == Encoding::Bytes) {
    text_ += bytes;
  } else {
    appendUtf16(bytes);
  }
  return !block.empty();
}

/// Returns what follows the byte-order mark. Unmarked UTF-16 shows by the zero half of its first character.
std::string_view TextReader::detectEncoding(std::string_view start) {
  const auto begins = [&](std::string_view mark) { return start.substr(0, mark.size()) == mark; };
  const bool isMarked = begins("\xff\xfe") || begins("\xfe\xff");
  const bool isLong = start.size() >= 2;
  if (begins("\xff\xfe") || (isLong && start[0] != 0 && start[1] == 0)) {
    encoding_ = Encoding::LittleEndian16;
  } else if (begins("\xfe\xff") || (isLong && start[0] == 0 && start[1] != 0)) {
    encoding_ = Encoding::BigEndian16;
  } else {
    encoding_ = Encoding::Bytes;
  }
  return start.substr(isMarked ? 2 : (begins("\xef\xbb\xbf") ? 3 : 0));
}

void TextReader::appendUtf16(std::string_view bytes) {
  const std::size_t high = encoding_ == Encoding::LittleEndian16 ? 1 : 0;
  for (std::size_t k = 0; k + 1 < bytes.size(); k += 2) {
    const char32_t unit =
        static_cast<unsigned char>(bytes[k + high]) * 256U + static_cast<unsigned char>(bytes[k + 1 - high]);
    if (unit >= 0xd800 && unit < 0xdc00) {
      highSurrogate_ = unit - 0xd800;
    } else {
      appendUtf8(text_, unit >= 0xdc00 && unit < 0xe000 ? 0x10000 + (highSurrogate_ << 10U) + (unit - 0xdc00)
                                                        : unit);
    }
  }
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t shown = 40;
  std::string quoted(text.substr(0, shown));
  std::replace_if(
      quoted.begin(), quoted.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + quoted + (text.size() > shown ? "...\"" : "\"");
}

}  // namespace Loxos::Tools
