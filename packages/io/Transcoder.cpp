#include "io/Transcoder.hpp"

#include <iconv.h>

#include <Loxos_Error.hpp>
#include <array>
#include <cerrno>
#include <cstdint>

#include "support/Text.hpp"

namespace Loxos::Tools {

Transcoder::Transcoder(const char* from, const char* to, std::size_t unitSize, std::string replacement)
    : unitSize_(unitSize), replacement_(std::move(replacement)) {
  iconv_t opened = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw Error(concat("Loxos: this system's iconv cannot convert ", from, " to ", to, '.'));
  }
  converter_.reset(opened, iconv_close);
}

std::string Transcoder::convert(std::string_view bytes) {
  pending_ += bytes;
  std::string converted;
  char* input = pending_.data();
  std::size_t inputLeft = pending_.size();
  for (int failure = 0; inputLeft > 0 && failure != EINVAL;) {
    std::array<char, 4096> buffer{};
    char* output = buffer.data();
    std::size_t room = buffer.size();
    failure = iconv(converter_.get(), &input, &inputLeft, &output, &room) == SIZE_MAX ? errno : 0;
    converted.append(buffer.data(), output);
    if (failure == EILSEQ) {
      converted += replacement_;
      input += unitSize_;
      inputLeft -= unitSize_;
    }
  }
  pending_.erase(0, pending_.size() - inputLeft);
  return converted;
}

}  // namespace Loxos::Tools
