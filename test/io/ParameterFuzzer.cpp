#include <Loxos_Error.hpp>
#include <cstdint>
#include <cstdlib>

#include "io/ParameterFile.hpp"
#include "io/YamlFile.hpp"

// Any input must end in a Loxos::Error of one line, or in a list.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace Loxos::Tools;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const auto read : {readParameterFile, readYamlFile}) {
    try {
      read(memorySource("input", bytes));
    } catch (const Loxos::Error& error) {
      if (std::string(error.what()).find('\n') != std::string::npos) {
        std::abort();
      }
    }
  }
  return 0;
}
