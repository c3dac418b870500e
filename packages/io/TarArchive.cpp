#include "io/TarArchive.hpp"

#include <Loxos_Error.hpp>
#include <algorithm>
#include <cstdint>

#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr std::size_t recordSize = 512;

std::string fieldOf(std::string_view header, std::size_t first, std::size_t size) {
  const std::string_view field = header.substr(first, size);
  return std::string(field.substr(0, field.find('\0')));
}

/// In octal, or from 8 GB on in binary, which the first bit marks.
std::uint64_t memberSize(std::string_view header) {
  const std::string_view field = header.substr(124, 12);
  const bool isBinary = static_cast<unsigned char>(field[0]) >= 0x80;
  std::uint64_t size = 0;
  for (const char digit : field.substr(isBinary ? 5 : 0)) {
    if (isBinary || (digit >= '0' && digit <= '7')) {
      size = isBinary ? size << 8U | static_cast<unsigned char>(digit) : size * 8 + (digit - '0');
    }
  }
  return size;
}

void readWhole(ByteSource& archive, char* buffer, std::size_t count) {
  if (archive.read(buffer, count) < count) {
    throw Error("the archive is cut off");
  }
}

std::optional<ByteSource> findMember(ByteSource archive,
                                     const std::function<bool(const std::string&)>& isWanted) {
  std::string header(recordSize, '\0');
  std::string skipped(128 * recordSize, '\0');
  while (true) {
    readWhole(archive, header.data(), recordSize);
    if (!isTarArchive(header)) {
      return std::nullopt;  // an empty record ends it
    }
    const std::uint64_t size = memberSize(header);
    const std::string path = fieldOf(header, 0, 100);
    const bool isFile = header[156] == '0' || header[156] == '\0';
    if (isFile && isWanted(path)) {
      const auto read = [archive, left = size](char* buffer, std::size_t count) mutable {
        count = std::min<std::uint64_t>(count, left);
        readWhole(archive, buffer, count);
        left -= count;
        return count;
      };
      return ByteSource{concat(archive.name, ", member ", excerpt(path)), read,
                        std::min(static_cast<double>(size), archive.mostBytes)};
    }
    for (std::uint64_t left = (size + recordSize - 1) / recordSize * recordSize; left > 0;) {
      const std::size_t count = std::min<std::uint64_t>(left, skipped.size());
      readWhole(archive, skipped.data(), count);
      left -= count;
    }
  }
}

}  // namespace

bool isTarArchive(std::string_view start) {
  return start.size() >= recordSize && start.substr(257, 5) == "ustar";
}

std::optional<ByteSource> memberOf(ByteSource archive,
                                   const std::function<bool(const std::string&)>& isWanted) {
  try {
    return findMember(archive, isWanted);
  } catch (const Error& error) {
    throw Error(concat("Loxos: ", archive.name, ": ", error.what(), '.'));
  }
}

}  // namespace Loxos::Tools
