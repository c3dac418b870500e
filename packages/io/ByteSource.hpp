#pragma once

#include <functional>
#include <memory>
#include <string>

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

}  // namespace Loxos::Tools
