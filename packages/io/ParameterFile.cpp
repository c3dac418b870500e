#include "io/ParameterFile.hpp"

#include <Teuchos_XMLInputStream.hpp>
#include <Teuchos_XMLParser.hpp>
#include <algorithm>
#include <climits>

#include "Loxos_Error.hpp"
#include "io/Markup.hpp"
#include "support/Numbers.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

/// Returns false if the text is not wholly a value of the type.
bool setTyped(Teuchos::ParameterList& list, const std::string& name, const std::string& type,
              const std::string& text) {
  const std::string word = lowerCase(trimmed(text));
  if (type == "string") {
    list.set(name, text);
  } else if (type == "bool" && (word == "true" || word == "1" || word == "false" || word == "0")) {
    list.set(name, word == "true" || word == "1");
  } else if (const auto real = parseReal(word); real && (type == "double" || type == "float")) {
    list.set(name, *real);
  } else if (const auto whole = parseInteger(word); whole && *whole >= INT_MIN && *whole <= INT_MAX &&
                                                    (type == "int" || type == "long" || type == "long long" ||
                                                     type == "short" || type == "unsigned int")) {
    list.set(name, static_cast<int>(*whole));
  } else {
    return false;
  }
  return true;
}

/// The text of a file, which remembers how far Teuchos's parser has read.
class XmlText : public Teuchos::XMLInputStream {
 public:
  explicit XmlText(ByteSource source) : name_(source.name) {
    constexpr std::size_t largestFile = std::size_t{1} << 20U;
    TextReader reader(std::move(source));
    while (const auto line = reader.nextLine()) {
      text_.append(*line).append("\n");
      if (text_.size() > largestFile) {
        reader.fail("the file is over 1 MB, so it is not a parameter list");
      }
    }
    blankOut("<!--", "-->");
    blankOut("<?", "?>");
    blankOut("<!DOCTYPE", ">");
    // Teuchos's parser takes only ASCII, and no name or value that Loxos knows needs more.
    std::replace_if(
        text_.begin(), text_.end(), [](char c) { return static_cast<unsigned char>(c) > 127; }, '?');
    requireShallow();
  }

  unsigned int readBytes(unsigned char* const toFill, const unsigned int maxToRead) override {
    const std::size_t got = text_.copy(reinterpret_cast<char*>(toFill), maxToRead, read_);
    read_ += got;
    return static_cast<unsigned int>(got);
  }

  [[noreturn]] void failWhereRead(const std::string& cause) const {
    failAt(read_ > 0 ? read_ - 1 : 0, cause);
  }

  /// Moves on to the next element with this tag. Elements must be visited in the order of the file.
  void enter(const std::string& tag) {
    element_ = text_.find('<' + tag, element_ == std::string::npos ? 0 : element_ + 1);
  }
  [[noreturn]] void failInElement(const std::string& cause) const { failAt(element_, cause); }

 private:
  void requireShallow() const {
    int depth = 0;
    for (std::size_t k = text_.find('<'); k != std::string::npos; k = text_.find('<', k + 1)) {
      const std::size_t start = k;
      while (k < text_.size() && text_[k] != '>') {
        k = text_[k] == '"' || text_[k] == '\'' ? std::min(text_.find(text_[k], k + 1), text_.size()) + 1
                                                : k + 1;
      }
      if (k >= text_.size()) {
        return;  // the parser names this fault
      }
      depth = std::max(0, depth + (text_[start + 1] == '/' ? -1 : (text_[k - 1] == '/' ? 0 : 1)));
      if (depth > deepestList) {
        failAt(start, concat("the elements are nested over ", deepestList,
                             " deep, so this is not a parameter list"));
      }
    }
  }

  /// Keeps the line breaks, so that line numbers stay right.
  void blankOut(const std::string& open, const std::string& close) {
    for (std::size_t from = text_.find(open); from != std::string::npos; from = text_.find(open, from)) {
      const std::size_t to = text_.find(close, from + open.size());
      if (to == std::string::npos) {
        failAt(from, concat("malformed XML: ", open, " is never closed"));
      }
      for (; from < to + close.size(); ++from) {
        text_[from] = text_[from] == '\n' ? '\n' : ' ';
      }
    }
  }

  [[noreturn]] void failAt(std::size_t position, const std::string& cause) const {
    const std::string_view before = std::string_view(text_).substr(0, position);
    throw Error(concat("Loxos: ", name_, ", line ", 1 + std::count(before.begin(), before.end(), '\n'), ": ",
                       printable(cause), '.'));
  }

  std::string name_;
  std::string text_;
  std::size_t read_ = 0;
  std::size_t element_ = std::string::npos;
};

void readEntries(const Teuchos::XMLObject& parent, XmlText& text, Teuchos::ParameterList& list) {
  for (int k = 0; k < parent.numChildren(); ++k) {
    const Teuchos::XMLObject& child = parent.getChild(k);
    const std::string& tag = child.getTag();
    text.enter(tag);
    const auto attribute = [&](const char* key) {
      if (!child.hasAttribute(key)) {
        text.failInElement(concat("<", tag, "> needs the attribute \"", key, '"'));
      }
      return child.getAttribute(key);
    };
    if (tag == "Validators") {
      continue;  // Teuchos writes them; Loxos has its own
    }
    if (tag != "Parameter" && tag != "ParameterList") {
      text.failInElement(concat("expected <Parameter> or <ParameterList>, not <", tag, '>'));
    }
    const std::string name = attribute("name");
    if (list.isParameter(name)) {
      text.failInElement(concat('"', name, "\" is given twice. Keep one"));
    }
    if (tag == "ParameterList") {
      readEntries(child, text, list.sublist(name));
    } else if (!setTyped(list, name, attribute("type"), attribute("value"))) {
      text.failInElement(concat("the value ", excerpt(attribute("value")), " of \"", name,
                                "\" is not of the type ", excerpt(attribute("type")),
                                ". The types are int, double (with a decimal point), bool and string"));
    }
  }
}

std::string typeOf(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<bool>()) {
    return "bool";
  }
  return entry.isType<int>() ? "int" : (entry.isType<double>() ? "double" : "string");
}

std::string valueOf(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<bool>()) {
    return Teuchos::getValue<bool>(entry) ? "true" : "false";
  }
  return entry.isType<double>() ? formatReal(Teuchos::getValue<double>(entry)) : concat(entry.getAny(false));
}

std::string listAsXml(const Teuchos::ParameterList& list, const std::string& name,
                      const std::string& indent) {
  std::string xml = concat(indent, "<ParameterList name=\"", escapeMarkup(name), "\">\n");
  for (auto item = list.begin(); item != list.end(); ++item) {
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (!entry.docString().empty()) {
      xml += concat(indent, "  <!-- ", entry.docString(), " -->\n");
    }
    xml += entry.isList()
               ? listAsXml(list.sublist(list.name(item)), list.name(item), indent + "  ")
               : concat(indent, "  <Parameter name=\"", escapeMarkup(list.name(item)), "\" type=\"",
                        typeOf(entry), "\" value=\"", escapeMarkup(valueOf(entry)), "\"/>\n");
  }
  return xml + indent + "</ParameterList>\n";
}

}  // namespace

Teuchos::ParameterList readParameterFile(ByteSource source) {
  XmlText text(std::move(source));
  Teuchos::XMLObject root;
  try {
    root = Teuchos::XMLParser(Teuchos::rcpFromRef(text)).parse();
  } catch (const std::exception& error) {
    const std::string cause = lastParagraphOf(error);
    const std::size_t colon = cause.find(": ");
    text.failWhereRead("malformed XML: " + (colon == std::string::npos ? cause : cause.substr(colon + 2)));
  }
  text.enter(root.isEmpty() ? "" : root.getTag());
  if (root.isEmpty() || root.getTag() != "ParameterList") {
    text.failInElement("the file must hold one <ParameterList>");
  }
  Teuchos::ParameterList list;
  readEntries(root, text, list);
  return list;
}

void applyAssignment(const std::string& assignment, const Teuchos::ParameterList& valid,
                     Teuchos::ParameterList& list) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw Error(concat("Loxos: --set takes 'name=value', not ", excerpt(assignment), '.'));
  }
  const std::string name = trimmed(assignment.substr(0, equals));
  const std::string value = trimmed(assignment.substr(equals + 1));
  const std::string type = valid.isParameter(name) ? typeOf(valid.getEntry(name)) : "string";
  // What does not fit goes in as it looks, so that validation says what is allowed.
  if (!setTyped(list, name, type, value) && !setTyped(list, name, "double", value)) {
    list.set(name, value);
  }
}

std::string documentedXml(const Teuchos::ParameterList& list) {
  return listAsXml(list, list.name(), "");
}

}  // namespace Loxos::Tools
