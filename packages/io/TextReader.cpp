#include "io/TextReader.hpp"

#include <algorithm>
#include <utility>

#include "Loxos_Error.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr std::size_t readSize = std::size_t{1} << 16U;
constexpr std::size_t longestLine = std::size_t{1} << 24U;

/// Text begins with a byte-order mark or with ASCII, whose high half is zero in UTF-16.
std::optional<Transcoder> decoderFor(std::string_view start) {
  if (start.size() < 2) {
    return std::nullopt;
  }
  const bool isLittle = start.substr(0, 2) == "\xff\xfe" || (start[0] != 0 && start[1] == 0);
  const bool isBig = start.substr(0, 2) == "\xfe\xff" || (start[0] == 0 && start[1] != 0);
  return isLittle || isBig ? std::optional(Transcoder(isLittle ? "UTF-16LE" : "UTF-16BE", "UTF-8", 2))
                           : std::nullopt;
}

}  // namespace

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
  const bool isFirst = !std::exchange(hasStarted_, true);
  if (isFirst) {
    decoder_ = decoderFor(block);
  }
  text_ += decoder_ ? decoder_->convert(block) : block;
  if (const std::string_view mark = "\xef\xbb\xbf"; isFirst && text_.compare(0, mark.size(), mark) == 0) {
    text_.erase(0, mark.size());
  }
  return !block.empty();
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t shown = 40;
  std::string quoted(text.substr(0, shown));
  std::replace_if(
      quoted.begin(), quoted.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + quoted + (text.size() > shown ? "...\"" : "\"");
}

}  // namespace Loxos::Tools
