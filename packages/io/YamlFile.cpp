#include "io/YamlFile.hpp"

#include <Loxos_Error.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>

#include "support/Text.hpp"

namespace Loxos::Tools {

Teuchos::ParameterList readYamlFile(ByteSource source) {
  constexpr std::size_t largestFile = std::size_t{1} << 20U;
  TextReader reader(std::move(source));
  // Teuchos wants one map at the top, so all goes into one more. Its parser takes only ASCII.
  std::string text = "file:\n";
  bool isEmpty = true;
  while (const auto line = reader.nextLine()) {
    const std::size_t start = line->find_first_not_of(" \t");
    const bool isContent = start != std::string_view::npos && (*line)[start] != '#' && line->front() != '%' &&
                           line->substr(0, 3) != "---" && line->substr(0, 3) != "...";
    if (isContent) {
      text.append("  ").append(line->substr(0, line->find_last_not_of(" \t") + 1)).append("\n");
      isEmpty = false;
    }
    if (text.size() > largestFile) {
      reader.fail("the file is over 1 MB, so it is not a parameter list");
    }
  }
  std::replace_if(
      text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) > 127; }, '?');

  Teuchos::ParameterList list;
  try {
    list = isEmpty ? list : *Teuchos::getParametersFromYamlString(text);
  } catch (const std::exception&) {
    // Teuchos's message is a dump of its grammar's state, on many lines.
    throw Error(concat("Loxos: ", reader.name(),
                       ": malformed YAML. Indent with spaces, give each name once, and put quotes round one "
                       "with a colon, as in \"coarse: max size\": 100."));
  }
  const std::string only = list.numParams() == 1 ? list.name(list.begin()) : "";
  const bool isTitle =
      list.isSublist(only) && only != "Loxos" && only != "Belos" && only != "smoother: params";
  return isTitle ? Teuchos::ParameterList(list.sublist(only)) : list;
}

}  // namespace Loxos::Tools
