#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace Loxos::Tools {

/// A stream of bytes.
struct ByteSource {
  std::string name;
  /// Fills the buffer as far as there are bytes, and returns their number.
  std::function<std::size_t(char*, std::size_t)> read;
  double mostBytes;  ///< an upper bound; infinite for a pipe
  /// Up to so many bytes, a gzipped file may expand by any factor. Copies share it.
  std::shared_ptr<double> freeExpansion = std::make_shared<double>(32e6);

  /// The values of a dense array may all be alike, and then compress far better than indices do.
  void expectDenseArray(long long rows, long long columns) const;
};

/// A plain or gzipped file. Throws Loxos::Error if it cannot be read.
ByteSource openFile(const std::string& path);

ByteSource memorySource(std::string name, std::string bytes);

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
  enum class Encoding { Unknown, Bytes, LittleEndian16, BigEndian16 };

  bool readMore();
  std::string_view detectEncoding(std::string_view start);
  void appendUtf16(std::string_view bytes);

  ByteSource source_;
  Encoding encoding_ = Encoding::Unknown;
  std::string text_;
  std::size_t next_ = 0;
  long long lineNumber_ = 0;
  bool afterCarriageReturn_ = false;
  bool endsInMidLine_ = false;
  char32_t highSurrogate_ = 0;
};

/// At most 40 characters of it in quotes, with the unprintable ones replaced.
std::string excerpt(std::string_view text);

}  // namespace Loxos::Tools
