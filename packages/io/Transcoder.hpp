#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace Loxos::Tools {

/// Converts a stream of text between two of iconv's encodings.
class Transcoder {
 public:
  /// `unitSize` is the size of a code unit in the input. An invalid unit comes out as `replacement`.
  Transcoder(const char* from, const char* to, std::size_t unitSize, std::string replacement = "?");

  /// A character that is cut at the end of the bytes is completed by the next call.
  std::string convert(std::string_view bytes);

 private:
  std::shared_ptr<void> converter_;
  std::size_t unitSize_;
  std::string replacement_;
  std::string pending_;
};

}  // namespace Loxos::Tools
