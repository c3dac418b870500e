#include "io/ParameterFile.hpp"

#include <climits>

#include "Loxos_Error.hpp"
#include "io/Markup.hpp"
#include "io/XmlDocument.hpp"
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

void readEntries(const XmlElement& parent, Teuchos::ParameterList& list) {
  for (const XmlElement& child : parent.children) {
    if (child.tag == "Validators") {
      continue;  // Teuchos writes them; Loxos has its own
    }
    if (child.tag != "Parameter" && child.tag != "ParameterList") {
      child.fail(concat("expected <Parameter> or <ParameterList>, not <", child.tag, '>'));
    }
    const std::string& name = child.attribute("name");
    if (list.isParameter(name)) {
      child.fail(concat('"', name, "\" is given twice. Keep one"));
    }
    if (child.tag == "ParameterList") {
      readEntries(child, list.sublist(name));
    } else if (!setTyped(list, name, child.attribute("type"), child.attribute("value"))) {
      child.fail(concat("the value ", excerpt(child.attribute("value")), " of \"", name,
                        "\" is not of the type ", excerpt(child.attribute("type")),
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
  const XmlElement root = readXmlDocument(std::move(source));
  if (root.tag != "ParameterList") {
    root.fail("the file must hold one <ParameterList>");
  }
  Teuchos::ParameterList list;
  readEntries(root, list);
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
