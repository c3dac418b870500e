#include "io/OutputFile.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "support/Text.hpp"

namespace Loxos::Tools {

OutputFile::OutputFile(std::string path, MPI_Comm comm)
    : comm_(networkOf(comm)), path_(std::move(path)), target_(path_) {
  if (comm_.rank() == 0) {
    chooseDraft();
    if (!draft_.empty()) {
      open();
      discard();
    }
  }
  raiseFailure();
}

OutputFile::~OutputFile() {
  discard();
}

void OutputFile::chooseDraft() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (fs::is_directory(status) || path_.empty()) {
    failure_ = path_.empty() ? ENOENT : EISDIR;
  } else if (fs::exists(status) && access(path_.c_str(), W_OK) != 0) {
    failure_ = errno;
  } else if (!fs::exists(status) || fs::is_regular_file(status)) {
    static int drafts = 0;
    target_ = fs::exists(status) ? fs::canonical(path_, ignored).string() : path_;  // a link stays a link
    draft_ = (fs::path(target_).parent_path() / concat(".loxos-", getpid(), '-', drafts++, ".part")).string();
  }
}

void OutputFile::open() {
  if (file_ == nullptr && failure_ == 0) {
    if (!draft_.empty()) {
      removal_.emplace(draft_);
    }
    file_ = draft_.empty() ? std::fopen(target_.c_str(), "w") : std::fopen(draft_.c_str(), "wx");
    failure_ = file_ == nullptr ? errno : 0;
  }
}

void OutputFile::append(const char* data, std::size_t size) {
  open();
  if (failure_ == 0 && size > 0 && std::fwrite(data, 1, size, file_) != size) {
    failure_ = errno;
  }
}

void OutputFile::discard() {
  if (file_ != nullptr) {
    static_cast<void>(std::fclose(std::exchange(file_, nullptr)));
    static_cast<void>(std::remove(draft_.c_str()));
  }
  removal_.reset();
}

void OutputFile::raiseFailure() {
  comm_.raiseIfAny(failure_ == 0 ? ""
                                 : concat("Loxos: cannot write ", path_, ": ", std::strerror(failure_), '.'));
}

void OutputFile::writeOnce(const std::string& text) {
  if (comm_.rank() == 0) {
    append(text.data(), text.size());
  }
}

void OutputFile::writeInTurn(const std::string& text) {
  constexpr std::size_t pieceSize = std::size_t{1} << 24U;
  writeOnce(text);
  // An empty piece ends a rank's text.
  for (std::size_t sent = 0; comm_.rank() > 0; sent += pieceSize) {
    const std::string piece = text.substr(std::min(sent, text.size()), pieceSize);
    sendTo(comm_, 0, std::vector(piece.begin(), piece.end()));
    if (piece.empty()) {
      return;
    }
  }
  for (int rank = 1; rank < comm_.size();) {
    const std::vector<char> piece = receiveFrom<char>(comm_, rank);
    append(piece.data(), piece.size());
    rank += piece.empty() ? 1 : 0;
  }
}

void OutputFile::commit() {
  if (comm_.rank() == 0) {
    open();
    if (failure_ == 0 && (std::fclose(std::exchange(file_, nullptr)) != 0 ||
                          (!draft_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0))) {
      failure_ = errno;
      static_cast<void>(std::remove(draft_.c_str()));
    }
    discard();
  }
  raiseFailure();
}

}  // namespace Loxos::Tools
