#include "parameters/Parameters.hpp"

#include <algorithm>
#include <optional>
#include <type_traits>

#include "Loxos_Error.hpp"
#include "parameters/Catalogue.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

template <class Enum>
std::vector<std::string> namesOf(const Options<Enum>& options) {
  std::vector<std::string> names;
  for (const auto& option : options) {
    names.push_back(option.first);
  }
  return names;
}

template <class Number>
std::string rangeText(Number least, Number most) {
  const char* kind = std::is_integral_v<Number> ? "an integer" : "a number";
  return most == INT_MAX ? concat(kind, " from ", least, " up") : concat(kind, " from ", least, " to ", most);
}

/// The entry's value, if it has one of these types.
template <class... Types>
std::optional<double> valueIfOneOf(const Teuchos::ParameterEntry& entry) {
  std::optional<double> value;
  ((entry.isType<Types>() ? void(value = static_cast<double>(Teuchos::any_cast<Types>(entry.getAny(false))))
                          : void()),
   ...);
  return value;
}

/// Overrides settings with the entries of a list. It does not even mark them as used.
class Reader {
 public:
  explicit Reader(const Teuchos::ParameterList& list) {
    for (auto entry = list.begin(); entry != list.end(); ++entry) {
      unread_.emplace_back(list.name(entry), list.entry(entry));
    }
  }

  template <class Number>
  void number(const char* name, Number& field, Number least, Number most, const char* /*meaning*/) {
    if (const auto entry = take(name)) {
      auto value =
          valueIfOneOf<short, int, long, long long, unsigned, unsigned long, unsigned long long>(*entry);
      if (!value && !std::is_integral_v<Number>) {
        value = valueIfOneOf<float, double>(*entry);
      }
      require(value && *value >= least && *value <= most, name, *entry, rangeText(least, most));
      field = static_cast<Number>(*value);
    }
  }

  template <class Enum>
  void choice(const char* name, Enum& field, const Options<Enum>& options, const char* /*meaning*/) {
    if (const auto entry = take(name)) {
      const auto chosen = std::find_if(options.begin(), options.end(), [&](const auto& option) {
        return entry->template isType<std::string>() &&
               lowerCase(option.first) == lowerCase(Teuchos::getValue<std::string>(*entry));
      });
      require(chosen != options.end(), name, *entry, quotedList(namesOf(options)));
      field = chosen->second;
    }
  }

  void flag(const char* name, bool& field, const char* /*meaning*/) { exactly(name, field, "a bool"); }
  void text(const char* name, std::string& field, const char* /*meaning*/) {
    exactly(name, field, "a string");
  }

  void sublist(const char* name, const char* /*meaning*/) {
    if (const auto entry = take(name)) {
      require(entry->isList(), name, *entry, "a sublist");
    }
  }

  void rejectUnread() const {
    if (!unread_.empty()) {
      const std::string& name = unread_.front().first;
      throw Error(concat("Loxos: there is no parameter \"", name, "\". Did you mean \"",
                         nearestName(name, known_), "\"? `loxos parameters` lists them all."));
    }
  }

 private:
  std::optional<Teuchos::ParameterEntry> take(const char* name) {
    known_.emplace_back(name);
    const auto found =
        std::find_if(unread_.begin(), unread_.end(), [&](const auto& entry) { return entry.first == name; });
    if (found == unread_.end()) {
      return std::nullopt;
    }
    Teuchos::ParameterEntry entry = found->second;
    unread_.erase(found);
    return entry;
  }

  template <class T>
  void exactly(const char* name, T& field, const char* allowed) {
    if (const auto entry = take(name)) {
      require(entry->template isType<T>(), name, *entry, allowed);
      field = Teuchos::getValue<T>(*entry);
    }
  }

  static void require(bool holds, const char* name, const Teuchos::ParameterEntry& entry,
                      const std::string& allowed) {
    if (!holds) {
      const Teuchos::any& value = entry.getAny(false);
      const std::string given =
          entry.isList() ? "a sublist" : concat("the ", value.typeName(), " \"", value, '"');
      throw Error(concat("Loxos: parameter \"", name, "\" is ", given, ", but must be ", allowed, '.'));
    }
  }

  std::vector<std::pair<std::string, Teuchos::ParameterEntry>> unread_;
  std::vector<std::string> known_;
};

class Lister {
 public:
  template <class Number>
  void number(const char* name, Number value, Number least, Number most, const char* meaning) {
    list.set(name, value, concat(meaning, " Allowed: ", rangeText(least, most), '.'));
  }

  template <class Enum>
  void choice(const char* name, Enum value, const Options<Enum>& options, const char* meaning) {
    for (const auto& option : options) {
      if (option.second == value) {
        list.set(name, option.first, concat(meaning, " Allowed: ", quotedList(namesOf(options)), '.'));
      }
    }
  }

  void flag(const char* name, bool value, const char* meaning) { list.set(name, value, meaning); }
  void text(const char* name, const std::string& value, const char* meaning) {
    list.set(name, value, meaning);
  }
  void sublist(const char* name, const char* meaning) {
    list.sublist(name, false, meaning).disableRecursiveValidation();
  }

  Teuchos::ParameterList list{"Loxos"};
};

std::pair<Preset, Settings> readAll(const Teuchos::ParameterList& list) {
  Reader reader(list);
  Preset preset = Preset::Default;
  visitPreset(preset, reader);
  Settings settings = settingsOf(preset);
  visit(settings, reader);
  reader.rejectUnread();
  if (settings.smoother.isBuiltIn() && list.isSublist(smootherSublist) &&
      list.sublist(smootherSublist).numParams() > 0) {
    throw Error(concat("Loxos: \"smoother: params\" is only for Ifpack2 smoothers, and \"",
                       settings.smoother.type,
                       "\" is built in. Set \"smoother: type\" to an Ifpack2 name such as \"RELAXATION\"."));
  }
  return {preset, settings};
}

}  // namespace

Settings readSettings(const Teuchos::ParameterList& list) {
  return readAll(list).second;
}

Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list) {
  auto [preset, settings] = readAll(list);
  Lister lister;
  visitPreset(preset, lister);
  visit(settings, lister);
  if (list.isSublist(smootherSublist)) {
    lister.list.sublist(smootherSublist).setParameters(list.sublist(smootherSublist));
  }
  return lister.list;
}

}  // namespace Loxos::Details
