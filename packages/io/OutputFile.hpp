#pragma once

#include <mpi.h>

#include <cstdio>
#include <optional>
#include <string>

#include "io/RemovalOnSignal.hpp"
#include "support/Communicator.hpp"

namespace Loxos::Tools {

/// A file that appears whole or not at all: rank 0 writes beside it, and commit() renames.
/// All methods are collective, and throw Loxos::Error on all ranks.
class OutputFile {
 public:
  /// Fails now if the path cannot be written, but leaves nothing on disk until the first write.
  OutputFile(std::string path, MPI_Comm comm);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Rank 0's text.
  void writeOnce(const std::string& text);
  /// Every rank's text, in their order.
  void writeInTurn(const std::string& text);
  void commit();

  void commit(const std::string& wholeText) {
    writeOnce(wholeText);
    commit();
  }

 private:
  void chooseDraft();
  void open();
  void append(const char* data, std::size_t size);
  void discard();
  void raiseFailure();

  Communicator comm_;
  std::string path_;
  std::string target_;
  std::string draft_;                       ///< empty for a device or a pipe, which is written directly
  std::optional<RemovalOnSignal> removal_;  ///< of the draft, while it exists
  std::FILE* file_ = nullptr;
  int failure_ = 0;
};

}  // namespace Loxos::Tools
