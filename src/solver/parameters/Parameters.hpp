#pragma once

#include <string>
#include <variant>
#include <vector>

#include "distributed/Communicator.hpp"
#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

/// A list for a smoother from outside. Only the front end knows what it holds.
struct Sublist {
  bool isEmpty = true;
};

/// A value of no type yet, which is read as the type that its parameter has.
struct UntypedText {
  std::string text;
};

/// What a user has set, through any front end.
struct Assignment {
  std::string name;
  std::variant<std::monostate, bool, long long, double, std::string, UntypedText, Sublist> value;
  std::string description;  ///< of the value, for messages: the string "V"
};

/// No two have the same name.
using Assignments = std::vector<Assignment>;

struct Parameter {
  std::string name;
  std::variant<bool, int, double, std::string, Sublist> value;
  std::string meaning;
};

/// The preset that is named, overridden by the other assignments. Throws Loxos::Error for a bad one.
Settings readSettings(const Assignments& assignments);

/// Every parameter, with the value that it takes under these assignments. It throws likewise.
std::vector<Parameter> listParameters(const Assignments& assignments);

/// A number for each parameter but those of reuse and of verbosity.
std::vector<double> signatureOf(Settings settings);

/// Throws Loxos::Error on all ranks unless they have the same settings, and the same of what else the front
/// end knows: the text of "smoother: params", and the number of near-null vectors. Collective.
void requireSameOnAllRanks(Communicator& comm, const Settings& settings,
                           const std::string& smootherParameters, std::size_t numVectors);

}  // namespace Loxos::Details
