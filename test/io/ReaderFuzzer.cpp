#include <Loxos_Error.hpp>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "io/Formats.hpp"
#include "io/HypreReader.hpp"

namespace {

using namespace Loxos::Tools;

// Any input must end in a Loxos::Error of one line, or in finite entries inside the matrix.
void readWhole(const std::function<std::unique_ptr<EntryReader>()>& open) {
  try {
    const auto reader = open();
    for (auto entries = reader->nextEntries(7); !entries.empty(); entries = reader->nextEntries(7)) {
      for (const MatrixEntry& entry : entries) {
        if (entry.row < 0 || entry.row >= reader->numRows() || entry.column < 0 ||
            entry.column >= reader->numColumns() || !std::isfinite(entry.value)) {
          std::abort();
        }
      }
    }
  } catch (const Loxos::Error& error) {
    if (std::string(error.what()).find('\n') != std::string::npos) {
      std::abort();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const Wanted wanted : {Wanted::Matrix, Wanted::Vectors}) {
    readWhole([&] { return entriesIn(memorySource("input", bytes), wanted); });
  }
  // A | parts the files of two ranks.
  const std::size_t bar = bytes.find('|');
  readWhole([&] {
    return hypreEntriesIn([&](int rank) -> std::optional<ByteSource> {
      if (rank > (bar == std::string::npos ? 0 : 1)) {
        return std::nullopt;
      }
      return memorySource("input", rank == 0 ? bytes.substr(0, bar) : bytes.substr(bar + 1));
    });
  });
  return 0;
}
