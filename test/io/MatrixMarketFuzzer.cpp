#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "Loxos_Error.hpp"
#include "io/MatrixMarketParser.hpp"

// Any input must end in a Loxos::Error of one line, or in finite entries inside the matrix.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace Loxos::Tools;
  try {
    MatrixMarketParser parser(memorySource("input", std::string(reinterpret_cast<const char*>(data), size)));
    for (auto entries = parser.nextEntries(7); !entries.empty(); entries = parser.nextEntries(7)) {
      for (const MatrixEntry& entry : entries) {
        if (entry.row < 0 || entry.row >= parser.numRows() || entry.column < 0 ||
            entry.column >= parser.numColumns() || !std::isfinite(entry.value)) {
          std::abort();
        }
      }
    }
  } catch (const Loxos::Error& error) {
    if (std::string(error.what()).find('\n') != std::string::npos) {
      std::abort();
    }
  }
  return 0;
}
