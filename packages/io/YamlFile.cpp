#include "io/YamlFile.hpp"

#include <Loxos_Error.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>

#include "io/XmlDocument.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

namespace {

/// Follows how deep the lines of a file are nested, by their indentation and their brackets. It errs on the
/// high side, since it also counts brackets inside of strings.
class Nesting {
 public:
  /// The greatest depth within the next line.
  std::size_t add(std::string_view line) {
    const std::size_t indent = line.find_first_not_of(" \t");
    while (!indents_.empty() && indents_.back() >= indent) {
      indents_.pop_back();
    }
    indents_.push_back(indent);
    const std::string_view lead = line.substr(0, line.find_first_not_of(" \t-"));
    std::size_t mostBrackets = brackets_;
    for (const char c : line) {
      brackets_ += c == '{' || c == '[' ? 1 : 0;
      brackets_ -= (c == '}' || c == ']') && brackets_ > 0 ? 1 : 0;
      mostBrackets = std::max(mostBrackets, brackets_);
    }
    return indents_.size() + std::count(lead.begin(), lead.end(), '-') + mostBrackets;
  }

 private:
  std::vector<std::size_t> indents_;
  std::size_t brackets_ = 0;
};

}  // namespace

Teuchos::ParameterList readYamlFile(ByteSource source) {
  // The parser's time grows with the square of a value's length. All parameters together take 2 kB.
  constexpr std::size_t mostContent = std::size_t{1} << 15U;
  Nesting nesting;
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
    if (text.size() > mostContent) {
      reader.fail("the file has over 32 kB besides its lines of comment, so it is not a parameter list");
    }
    if (isContent && nesting.add(*line) > deepestList) {
      reader.fail(
          concat("the entries are nested over ", deepestList, " deep, so this is not a parameter list"));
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
