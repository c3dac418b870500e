#include "trilinos/SmootherParameters.hpp"

#include <Ifpack2_Parameters.hpp>

#include "Loxos_Error.hpp"
#include "base/Text.hpp"

namespace Loxos::Details {
namespace {

void rejectIfUnknown(const std::string& name) {
  Teuchos::ParameterList known;
  Ifpack2::getValidParameters(known);
  if (!known.isParameter(name)) {
    std::vector<std::string> names;
    for (auto entry = known.begin(); entry != known.end(); ++entry) {
      names.push_back(known.name(entry));
    }
    throw Error(concat("Loxos: Ifpack2 has no parameter \"", name,
                       "\", which is in \"smoother: params\". Did you mean \"", nearestName(name, names),
                       "\"?"));
  }
}

}  // namespace

Teuchos::ParameterList withMueLuDefaults(const std::string& type, const Teuchos::ParameterList& given) {
  Teuchos::ParameterList list;
  for (auto entry = given.begin(); entry != given.end(); ++entry) {
    Teuchos::ParameterEntry unread;  // printing a list marks its entries as read
    unread.setAnyValue(given.entry(entry).getAny(false));
    list.setEntry(given.name(entry), unread);
  }
  const std::string name = lowerCase(type);
  if (name == "relaxation" && list.numParams() == 0) {
    list.set("relaxation: type", "Symmetric Gauss-Seidel");
  } else if (name == "chebyshev" && !list.isParameter("chebyshev: ratio eigenvalue") &&
             !list.isParameter("smoother: Chebyshev alpha")) {
    list.set("chebyshev: ratio eigenvalue", 20.0);
  }
  return list;
}

// Most of Ifpack2 ignores what it does not know. Its list of all names lags behind its code, so a name that
// has been read counts as known too. Entries of sublists belong to whichever solver these are for.
void rejectUnknownToIfpack2(const Teuchos::ParameterList& given, const Teuchos::ParameterList& offered) {
  for (auto entry = offered.begin(); entry != offered.end(); ++entry) {
    if (given.isParameter(offered.name(entry)) && !offered.entry(entry).isUsed()) {
      rejectIfUnknown(offered.name(entry));
    }
  }
}

void explainRefusal(const Teuchos::ParameterList& given, const std::string& type, std::string message) {
  for (auto entry = given.begin(); entry != given.end(); ++entry) {
    if (message.find("name=\"" + given.name(entry) + '"') != std::string::npos &&
        message.find("not found") != std::string::npos) {
      rejectIfUnknown(given.name(entry));
    }
  }
  message.resize(std::min(message.size(), message.find("\n\n")));
  std::replace(message.begin(), message.end(), '\n', ' ');
  throw Error(concat("Loxos: Ifpack2 refuses \"smoother: params\" for \"", type, "\": ", message));
}

}  // namespace Loxos::Details
