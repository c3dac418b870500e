#include "solver/parameters/Parameters.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <type_traits>

#include "Loxos_Error.hpp"
#include "base/Text.hpp"
#include "solver/parameters/Catalogue.hpp"
#include "solver/parameters/DerivedSettings.hpp"

namespace Loxos::Details {
namespace {

/// A value of a choice that lists from earlier releases may hold.
struct RenamedValue {
  const char* parameter;
  const char* oldName;
  const char* newName;
};

constexpr RenamedValue renamedValues[] = {{"reuse: type", "test vectors", "interpolation"},
                                          {"reuse: type", "coarse points", "interpolation"}};

std::string migrated(const std::string& parameter, const std::string& value) {
  for (const RenamedValue& renamed : renamedValues) {
    if (parameter == renamed.parameter && value == renamed.oldName) {
      return renamed.newName;
    }
  }
  return value;
}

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

template <class Value>
std::optional<Value> valueIn(const Assignment& given) {
  if (const auto* untyped = std::get_if<UntypedText>(&given.value)) {
    return parsed<Value>(untyped->text);
  }
  const auto* typed = std::get_if<Value>(&given.value);
  return typed != nullptr ? std::optional(*typed) : std::nullopt;
}

/// Overrides settings with assignments.
class Reader {
 public:
  explicit Reader(const Assignments& assignments) : assignments_(assignments) {}

  template <class Number>
  void number(const char* name, Number& field, Number least, Number most, const char* /*meaning*/) {
    if (const Assignment* given = find(name)) {
      const double real = std::is_integral_v<Number> ? NAN : valueIn<double>(*given).value_or(NAN);
      const auto whole = valueIn<long long>(*given);
      const double value = whole ? static_cast<double>(*whole) : real;
      require(value >= least && value <= most, *given, rangeText(least, most));
      field = static_cast<Number>(value);
    }
  }

  template <class Enum>
  void choice(const char* name, Enum& field, const Options<Enum>& options, const char* /*meaning*/) {
    if (const Assignment* given = find(name)) {
      const std::string word = migrated(name, lowerCase(valueIn<std::string>(*given).value_or("")));
      const auto chosen = std::find_if(options.begin(), options.end(),
                                       [&](const auto& option) { return lowerCase(option.first) == word; });
      require(chosen != options.end(), *given, quotedList(namesOf(options)));
      field = chosen->second;
    }
  }

  template <class FlagOrText>
  void value(const char* name, FlagOrText& field, const char* /*meaning*/) {
    if (const Assignment* given = find(name)) {
      const auto read = valueIn<FlagOrText>(*given);
      require(read.has_value(), *given, std::is_same_v<FlagOrText, bool> ? "a bool" : "a string");
      field = *read;
    }
  }

  void sublist(const char* name, const char* /*meaning*/) {
    if (const Assignment* given = find(name)) {
      require(std::holds_alternative<Sublist>(given->value), *given, "a sublist");
      hasSmootherEntries = !std::get<Sublist>(given->value).isEmpty;
    }
  }

  void rejectUnknown() const {
    for (const Assignment& given : assignments_) {
      if (std::find(known_.begin(), known_.end(), given.name) == known_.end()) {
        throw Error(concat("Loxos: there is no parameter \"", given.name, "\". Did you mean \"",
                           nearestName(given.name, known_), "\"? `loxos parameters` lists them all."));
      }
    }
  }

  bool hasSmootherEntries = false;

 private:
  const Assignment* find(const char* name) {
    known_.emplace_back(name);
    const auto found = std::find_if(assignments_.begin(), assignments_.end(),
                                    [&](const Assignment& given) { return given.name == name; });
    return found == assignments_.end() ? nullptr : &*found;
  }

  static void require(bool holds, const Assignment& given, const std::string& allowed) {
    if (!holds) {
      throw Error(concat("Loxos: parameter \"", given.name, "\" is ", given.description, ", but must be ",
                         allowed, '.'));
    }
  }

  const Assignments& assignments_;
  std::vector<std::string> known_;
};

class Lister {
 public:
  template <class Number>
  void number(const char* name, Number value, Number least, Number most, const char* meaning) {
    list.push_back({name, value, concat(meaning, " Allowed: ", rangeText(least, most), '.')});
  }

  template <class Enum>
  void choice(const char* name, Enum value, const Options<Enum>& options, const char* meaning) {
    for (const auto& option : options) {
      if (option.second == value) {
        list.push_back(
            {name, option.first, concat(meaning, " Allowed: ", quotedList(namesOf(options)), '.')});
      }
    }
  }

  template <class FlagOrText>
  void value(const char* name, const FlagOrText& field, const char* meaning) {
    list.push_back({name, field, meaning});
  }
  void sublist(const char* name, const char* meaning) { list.push_back({name, Sublist(), meaning}); }

  std::vector<Parameter> list;
};

/// A double holds the result exactly.
struct Hash {
  template <class Value>
  double operator()(const Value& value) const {
    return static_cast<double>(std::hash<Value>()(value) % (1ULL << 52U));
  }
  double operator()(const Sublist& /*list*/) const { return (*this)(sublistText); }

  std::string sublistText;
};

/// Each parameter but the verbosity, and a hash of its value.
std::pair<std::vector<Parameter>, std::vector<double>> hashed(Settings settings, const Hash& hash) {
  settings.verbosity = {};
  Lister lister;
  visit(settings, lister);
  std::vector<double> hashes(lister.list.size());
  std::transform(lister.list.begin(), lister.list.end(), hashes.begin(),
                 [&](const Parameter& one) { return std::visit(hash, one.value); });
  return {lister.list, hashes};
}

/// For what depends on whether a parameter was given, and not just on its value.
double hashOfDerived(const Settings& s) {
  return Hash()(concat(s.ignored.byClassicalLevels.empty(), s.ignored.byRichLevels.empty(), ' ',
                       s.cycle.workRatioOfRichLevels, ' ', s.setup.coarseSizeOnManyRanks, ' ',
                       s.cycle.kernels.arePortable()));
}

void requireCoarseningOfStrategy(const Settings& settings) {
  const CoarseningType type = settings.setup.coarsening.type;
  const Strategy needed = type == CoarseningType::Misfit ? Strategy::Rich : Strategy::Plain;
  const bool buildsLevels = settings.strategy == Strategy::Plain || settings.strategy == Strategy::Rich;
  if (type != CoarseningType::Auto && buildsLevels && settings.strategy != needed) {
    throw Error(concat("Loxos: \"coarsening: type\" is \"", nameOf(type), "\", which needs \"strategy\" \"",
                       needed == Strategy::Rich ? "rich" : "plain", "\" or \"auto\"."));
  }
}

/// The parameters that the user has chosen, by name or through the preset. A list that names most parameters
/// was printed or filled in by a program, so there only the entries that differ from the defaults are
/// choices.
GivenNames givenNames(const Assignments& assignments, const Settings& settings) {
  const auto [list, values] = hashed(settings, {});
  const std::vector<double> defaults = hashed(Settings(), {}).second;
  GivenNames given;
  for (std::size_t k = 0; k < list.size(); ++k) {
    if (values[k] != defaults[k]) {
      given.insert(list[k].name);
    }
  }
  if (2 * assignments.size() <= list.size()) {
    for (const Assignment& assignment : assignments) {
      given.insert(assignment.name);
    }
  }
  return given;
}

std::pair<Preset, Settings> readAll(const Assignments& assignments) {
  Reader reader(assignments);
  Preset preset = Preset::Default;
  visitPreset(preset, reader);
  Settings settings = settingsOf(preset);
  visit(settings, reader);
  reader.rejectUnknown();
  requireCoarseningOfStrategy(settings);
  if (settings.smoother.isBuiltIn() && reader.hasSmootherEntries) {
    throw Error(concat("Loxos: \"smoother: params\" is only for Ifpack2 smoothers, and \"",
                       settings.smoother.type,
                       "\" is built in. Set \"smoother: type\" to an Ifpack2 name such as \"RELAXATION\"."));
  }
  if (settings.kernels == KernelChoice::Portable && !settings.smoother.isBuiltIn()) {
    throw Error(concat(
        "Loxos: \"kernels\" is \"portable\", which takes only a built-in \"smoother: type\", and not \"",
        settings.smoother.type, "\"."));
  }
  deriveSettings(settings, givenNames(assignments, settings));
  return {preset, settings};
}

}  // namespace

Settings readSettings(const Assignments& assignments) {
  return readAll(assignments).second;
}

std::vector<Parameter> listParameters(const Assignments& assignments) {
  auto [preset, settings] = readAll(assignments);
  Lister lister;
  visitPreset(preset, lister);
  visit(settings, lister);
  return lister.list;
}

std::vector<double> signatureOf(Settings settings) {
  settings.reuse = {};
  std::vector<double> signature = hashed(settings, {}).second;
  signature.push_back(hashOfDerived(settings));
  return signature;
}

void requireSameOnAllRanks(Communicator& comm, const Settings& settings,
                           const std::string& smootherParameters, std::size_t numVectors) {
  auto [list, hashes] = hashed(settings, {smootherParameters});
  hashes.insert(hashes.end(), {static_cast<double>(numVectors), hashOfDerived(settings)});
  if (const auto place = comm.firstDisagreement(hashes)) {
    const std::array others{"the number of near-null vectors", "the set of parameters that are given"};
    throw Error(concat("Loxos: ",
                       *place < list.size() ? concat("the parameter \"", list[*place].name, '"')
                                            : others.at(*place - list.size()),
                       " differs between the ranks. It must be the same on all."));
  }
}

}  // namespace Loxos::Details
