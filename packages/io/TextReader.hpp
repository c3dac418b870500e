#pragma once

#include <optional>

#include "io/ByteSource.hpp"
#include "io/Transcoder.hpp"

namespace Loxos::Tools {

/// Lines of text as people save them: any line ending, a byte-order mark or none, UTF-16 or any
/// superset of ASCII. UTF-16 comes out as UTF-8, and other bytes as they are.
class TextReader {
 public:
  explicit TextReader(ByteSource source);

  /// Without its ending, and valid until the next call.
  std::optional<std::string_view> nextLine();

  const std::string& name() const { return source_.name; }
  double mostBytes() const { return source_.mostBytes; }
  const ByteSource& source() const { return source_; }
  long long lineNumber() const { return lineNumber_; }

  /// The file and the line.
  std::string place() const;
  /// Whether the last line read had no line ending.
  bool endsInMidLine() const { return endsInMidLine_; }

  /// Throws Loxos::Error, naming the file and the line.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  bool readMore();

  ByteSource source_;
  bool hasStarted_ = false;
  std::optional<Transcoder> decoder_;
  std::string text_;
  std::size_t next_ = 0;
  long long lineNumber_ = 0;
  bool afterCarriageReturn_ = false;
  bool endsInMidLine_ = false;
};

/// At most 40 characters of it in quotes, with the unprintable ones replaced.
std::string excerpt(std::string_view text);

}  // namespace Loxos::Tools
