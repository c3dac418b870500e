#include "trilinos/ParameterLists.hpp"

#include "base/Text.hpp"
#include "solver/parameters/Catalogue.hpp"

namespace Loxos::Details {
namespace {

/// Stores the entry's value as a `Stored`, if it has one of these types.
template <class Stored, class... Types>
void takeIfOneOf(const Teuchos::any& value, Assignment& assignment) {
  ((value.type() == typeid(Types)
        ? void(assignment.value = static_cast<Stored>(Teuchos::any_cast<Types>(value)))
        : void()),
   ...);
}

Assignment assignmentOf(const std::string& name, const Teuchos::ParameterEntry& entry) {
  const Teuchos::any& value = entry.getAny(false);
  if (entry.isList()) {
    return {name, Sublist{Teuchos::any_cast<Teuchos::ParameterList>(value).numParams() == 0}, "a sublist"};
  }
  Assignment assignment{name, {}, concat("the ", value.typeName(), " \"", value, '"')};
  takeIfOneOf<long long, short, int, long, long long, unsigned, unsigned long, unsigned long long>(
      value, assignment);
  takeIfOneOf<double, float, double>(value, assignment);
  takeIfOneOf<bool, bool>(value, assignment);
  takeIfOneOf<std::string, std::string>(value, assignment);
  return assignment;
}

}  // namespace

Assignments assignmentsIn(const Teuchos::ParameterList& list) {
  Assignments assignments;
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    assignments.push_back(assignmentOf(list.name(entry), list.entry(entry)));
  }
  return assignments;
}

Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list) {
  Teuchos::ParameterList complete("Loxos");
  for (const Parameter& parameter : listParameters(assignmentsIn(list))) {
    const auto add = [&](const auto& value) {
      if constexpr (std::is_same_v<decltype(value), const Sublist&>) {
        complete.sublist(parameter.name, false, parameter.meaning).disableRecursiveValidation();
      } else {
        complete.set(parameter.name, value, parameter.meaning);
      }
    };
    std::visit(add, parameter.value);
  }
  if (list.isSublist(smootherSublist)) {
    complete.sublist(smootherSublist).setParameters(list.sublist(smootherSublist));
  }
  return complete;
}

}  // namespace Loxos::Details
