#include "io/TarArchive.hpp"

#include <Loxos_Error.hpp>
#include <algorithm>
#include <cstdint>

#include "support/Numbers.hpp"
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

std::uint64_t inWholeRecords(std::uint64_t size) {
  return (size + recordSize - 1) / recordSize * recordSize;
}

/// POSIX keeps the folders of a long path in a field of their own, where GNU keeps times.
std::string pathIn(std::string_view header) {
  const std::string folders = header[262] == '\0' ? fieldOf(header, 345, 155) : "";
  return (folders.empty() ? "" : folders + '/') + fieldOf(header, 0, 100);
}

/// Of the lines "LENGTH key=value" in a pax header.
std::optional<std::string> paxValue(std::string_view lines, std::string_view key) {
  for (std::size_t space = lines.find(' '); space != std::string_view::npos; space = lines.find(' ')) {
    const auto size = static_cast<std::size_t>(parseInteger(lines.substr(0, space)).value_or(0));
    if (size < space + 2 || size > lines.size()) {
      throw Error("the archive has a damaged pax header");
    }
    if (const std::string_view line = lines.substr(space + 1, size - space - 2);
        line.substr(0, key.size()) == key) {
      return std::string(line.substr(key.size()));
    }
    lines.remove_prefix(size);
  }
  return std::nullopt;
}

struct Member {
  std::string path;
  std::uint64_t size;
  bool isFile;
};

/// Reads up to the next member's content. A path or a size that its header cannot hold comes before that,
/// as the content of an entry of GNU's kind L or of pax's kind x.
std::optional<Member> nextMember(ByteSource& archive) {
  constexpr std::uint64_t longestExtension = std::uint64_t{1} << 20U;
  std::optional<std::string> longPath;
  std::optional<long long> longSize;
  std::string header(recordSize, '\0');
  while (true) {
    readWhole(archive, header.data(), recordSize);
    if (!isTarArchive(header)) {
      return std::nullopt;  // an empty record ends it
    }
    const std::uint64_t size = memberSize(header);
    const char kind = header[156];
    if (kind != 'L' && kind != 'x') {
      return Member{longPath.value_or(pathIn(header)),
                    longSize && *longSize >= 0 ? static_cast<std::uint64_t>(*longSize) : size,
                    kind == '0' || kind == '\0'};
    }
    if (size > longestExtension) {
      throw Error("the archive has an extended header of over 1 MB");
    }
    std::string content(inWholeRecords(size), '\0');
    readWhole(archive, content.data(), content.size());
    content.resize(size);
    longPath = kind == 'L' ? fieldOf(content, 0, size) : paxValue(content, "path=");
    longSize = kind == 'L' ? longSize : parseInteger(paxValue(content, "size=").value_or(""));
  }
}

std::optional<ByteSource> findMember(ByteSource archive,
                                     const std::function<bool(const std::string&)>& isWanted) {
  std::string skipped(128 * recordSize, '\0');
  while (const std::optional<Member> member = nextMember(archive)) {
    const auto& [path, size, isFile] = *member;
    if (isFile && isWanted(path)) {
      const auto read = [archive, left = size](char* buffer, std::size_t count) mutable {
        count = std::min<std::uint64_t>(count, left);
        readWhole(archive, buffer, count);
        left -= count;
        return count;
      };
      return ByteSource{concat(archive.name, ", member ", excerpt(path)), read,
                        std::min(static_cast<double>(size), archive.mostBytes), archive.freeExpansion};
    }
    for (std::uint64_t left = inWholeRecords(size); left > 0;) {
      const std::size_t count = std::min<std::uint64_t>(left, skipped.size());
      readWhole(archive, skipped.data(), count);
      left -= count;
    }
  }
  return std::nullopt;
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
