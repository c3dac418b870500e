#include "io/ByteSource.hpp"

#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <limits>

#include "Loxos_Error.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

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
  // libarchive would not do here, since it ignores the checksum and so reads damaged numbers in silence.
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

}  // namespace Loxos::Tools
