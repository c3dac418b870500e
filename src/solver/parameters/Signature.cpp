#include "solver/parameters/Signature.hpp"

#include "base/Text.hpp"
#include "solver/parameters/Catalogue.hpp"

namespace Loxos::Details {
namespace {

double hashOf(const std::string& text) {
  return static_cast<double>(std::hash<std::string>()(text) >> 12U);  // a double holds it exactly
}

/// Lists each parameter's value as a number.
struct Signer {
  template <class Number, class... Rest>
  void number(const char* name, Number value, const Rest&... /*rest*/) {
    names.push_back(concat("the parameter \"", name, '"'));
    values.push_back(static_cast<double>(value));
  }
  template <class Enum>
  void choice(const char* name, Enum value, const Options<Enum>& /*options*/, const char* /*meaning*/) {
    number(name, value);
  }
  void flag(const char* name, bool value, const char* /*meaning*/) { number(name, value); }
  void text(const char* name, const std::string& value, const char* /*meaning*/) {
    number(name, hashOf(value));
  }
  void sublist(const char* name, const char* /*meaning*/) { number(name, hashOf(sublistText)); }

  std::string sublistText;
  std::vector<std::string> names{};
  std::vector<double> values{};
};

Signer sign(Settings settings, const std::string& sublistText) {
  settings.verbosity = {};
  Signer signer{sublistText};
  visit(settings, signer);
  return signer;
}

}  // namespace

std::vector<double> signatureOf(Settings settings) {
  settings.reuse = {};
  return sign(settings, "").values;
}

void requireSameOnAllRanks(Communicator& comm, const Settings& settings,
                           const std::string& smootherParameters, std::size_t numVectors) {
  Signer signer = sign(settings, smootherParameters);
  signer.names.emplace_back("the number of near-null vectors");
  signer.values.push_back(static_cast<double>(numVectors));
  if (const auto place = comm.firstDisagreement(signer.values)) {
    throw Error(
        concat("Loxos: ", signer.names[*place], " differs between the ranks. It must be the same on all."));
  }
}

}  // namespace Loxos::Details
