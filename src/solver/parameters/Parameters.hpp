#pragma once

#include <string>
#include <variant>
#include <vector>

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

// Both throw Loxos::Error for a bad assignment.

/// The preset that is named, overridden by the other assignments.
Settings readSettings(const Assignments& assignments);

/// Every parameter, with the value that it takes under these assignments.
std::vector<Parameter> listParameters(const Assignments& assignments);

}  // namespace Loxos::Details
