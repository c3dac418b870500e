#include "io/TarArchive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <Loxos_Error.hpp>
#include <algorithm>

#include "io/TextReader.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// libarchive's reader on a stream of bytes. Its methods throw Loxos::Error.
class TarReader {
 public:
  explicit TarReader(ByteSource source) : source_(std::move(source)) {
    archive_read_support_format_tar(archive_.get());
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
  }

  /// Null at the end.
  archive_entry* nextMember() {
    archive_entry* member = nullptr;
    const int status = archive_read_next_header(archive_.get(), &member);
    check(status == ARCHIVE_WARN ? ARCHIVE_OK : status);  // as for a name that the locale cannot spell
    return status == ARCHIVE_EOF ? nullptr : member;
  }

  std::size_t read(char* buffer, std::size_t count) {
    const la_ssize_t got = archive_read_data(archive_.get(), buffer, count);
    check(got);
    // The checksum of a gzipped archive comes after its last member.
    while (got == 0 && source_.read(block_.data(), block_.size()) > 0) {
    }
    return got;
  }

 private:
  static la_ssize_t supply(archive* /*archive*/, void* self, const void** block) {
    auto& reader = *static_cast<TarReader*>(self);
    try {
      *block = reader.block_.data();
      return static_cast<la_ssize_t>(reader.source_.read(reader.block_.data(), reader.block_.size()));
    } catch (const std::exception&) {
      reader.failure_ = std::current_exception();  // it must not pass through C
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (status < 0) {
      throw Error("the archive is damaged or cut off");
    }
  }

  ByteSource source_;
  std::string block_ = std::string(std::size_t{1} << 16U, '\0');
  std::exception_ptr failure_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

bool isTarArchive(std::string_view start) {
  const std::string_view magic = "ustar";
  constexpr std::size_t placeOfMagic = 257;
  return start.size() > placeOfMagic && start.substr(placeOfMagic, magic.size()) == magic;
}

std::optional<ByteSource> memberOf(const ByteSource& archive,
                                   const std::function<bool(const std::string&)>& isWanted) {
  try {
    const auto reader = std::make_shared<TarReader>(archive);
    while (archive_entry* member = reader->nextMember()) {
      const char* path = archive_entry_pathname(member);
      if (archive_entry_filetype(member) == AE_IFREG && path != nullptr && isWanted(path)) {
        return ByteSource{concat(archive.name, ", member ", excerpt(path)),
                          [reader](char* buffer, std::size_t count) { return reader->read(buffer, count); },
                          std::min(static_cast<double>(archive_entry_size(member)), archive.mostBytes),
                          archive.freeExpansion};
      }
    }
    return std::nullopt;
  } catch (const Error& error) {
    throw Error(concat("Loxos: ", archive.name, ": ", error.what(), '.'));
  }
}

}  // namespace Loxos::Tools
