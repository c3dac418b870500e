#include "io/XmlDocument.hpp"

#include <expat.h>

#include <Loxos_Error.hpp>
#include <algorithm>

#include "io/TextReader.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// Keeps the line breaks, so that line numbers stay right.
void blankOut(std::string& text, const std::string& open, const std::string& close) {
  for (std::size_t from = text.find(open); from != std::string::npos; from = text.find(open, from)) {
    const std::size_t to = text.find(close, from + open.size());
    if (to == std::string::npos) {
      return;  // the parser names this fault
    }
    for (; from < to + close.size(); ++from) {
      text[from] = text[from] == '\n' ? '\n' : ' ';
    }
  }
}

/// Stored lists may hold what XML forbids: a ruler of hyphens in a comment, a comment before the declaration,
/// or bytes in another encoding than is declared. No name or value that Loxos knows needs more than ASCII.
std::string wellFormedText(TextReader& reader) {
  constexpr std::size_t largestFile = std::size_t{1} << 20U;
  std::string text;
  while (const auto line = reader.nextLine()) {
    text.append(*line).append("\n");
    if (text.size() > largestFile) {
      reader.fail("the file is over 1 MB, so it is not a parameter list");
    }
  }
  blankOut(text, "<!--", "-->");
  blankOut(text, "<?", "?>");
  std::replace_if(
      text.begin(), text.end(),
      [](unsigned char c) { return c > '~' || (c < ' ' && c != '\n' && c != '\t'); }, '?');
  return text;
}

struct TreeBuilder {
  const std::string& fileName;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser{XML_ParserCreate(nullptr),
                                                                      XML_ParserFree};
  std::vector<XmlElement> open{XmlElement()};  ///< the first stands for the document

  std::string place() const { return concat(fileName, ", line ", XML_GetCurrentLineNumber(parser.get())); }
  bool isTooDeep() const { return open.size() > 1 + deepestList + 1; }

  static void start(void* self, const char* tag, const char** attributes) {
    auto& tree = *static_cast<TreeBuilder*>(self);
    tree.open.push_back({tag, {}, tree.place()});
    for (; *attributes != nullptr; attributes += 2) {
      tree.open.back().attributes[attributes[0]] = attributes[1];
    }
    if (tree.isTooDeep()) {
      XML_StopParser(tree.parser.get(), XML_FALSE);
    }
  }

  static void end(void* self, const char* /*tag*/) {
    if (auto& tree = *static_cast<TreeBuilder*>(self); !tree.isTooDeep()) {
      tree.open[tree.open.size() - 2].children.push_back(std::move(tree.open.back()));
      tree.open.pop_back();
    }
  }
};

}  // namespace

void XmlElement::fail(const std::string& cause) const {
  throw Error(concat("Loxos: ", place, ": ", printable(cause), '.'));
}

const std::string& XmlElement::attribute(const std::string& name) const {
  const auto found = attributes.find(name);
  if (found == attributes.end()) {
    fail(concat('<', tag, "> needs the attribute \"", name, '"'));
  }
  return found->second;
}

XmlElement readXmlDocument(ByteSource source) {
  TextReader reader(std::move(source));
  const std::string text = wellFormedText(reader);
  TreeBuilder tree{reader.name()};
  XML_Parser parser = tree.parser.get();
  XML_SetUserData(parser, &tree);
  XML_SetElementHandler(parser, TreeBuilder::start, TreeBuilder::end);
  if (XML_Parse(parser, text.data(), static_cast<int>(text.size()), XML_TRUE) != XML_STATUS_OK) {
    XmlElement{{}, {}, tree.place()}.fail(
        tree.isTooDeep()
            ? concat("the elements are nested over ", deepestList, " deep, so this is not a parameter list")
            : concat("malformed XML: ", XML_ErrorString(XML_GetErrorCode(parser))));
  }
  return std::move(tree.open.front().children.front());
}

}  // namespace Loxos::Tools
