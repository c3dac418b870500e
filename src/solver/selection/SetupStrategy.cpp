#include "solver/selection/SetupStrategy.hpp"

#include "base/Text.hpp"

namespace Loxos::Details {

bool SetupStrategy::isApplicable(const Hierarchy* latest) {
  if (hasFailed()) {
    return false;
  }
  const StrategyStatus found = applicability(latest);
  if (found.kind != Kind::Applicable && found.kind != Kind::Irrelevant) {
    status_ = found;
  }
  return found.kind == Kind::Applicable;
}

bool SetupStrategy::succeedsIn(const std::function<void()>& work) {
  const std::optional<SetupContext::Failure> failure = context_.failureOf(work);
  if (failure) {
    status_ = {failure->isLackOfMemory ? Kind::OutOfMemory : Kind::Failed, failure->cause};
  }
  return !failure;
}

std::string SetupStrategy::note(bool isResultPoor) const {
  const std::string subject = concat(numResults_ > 0 ? "A further " : "A ", name_);
  const bool isNotTried =
      status_.kind == Kind::RuledOut || (status_.kind == Kind::PassedOver && isResultPoor);
  if (isNotTried) {
    return concat(subject, " was not tried, since ", status_.cause, '.');
  }
  if (status_.kind == Kind::Abandoned) {
    return concat(subject, " was abandoned, since ", status_.cause, '.');
  }
  if (status_.kind == Kind::Failed) {
    return concat(subject, " failed: ", status_.cause, '.');
  }
  return status_.kind == Kind::OutOfMemory ? concat(subject, " ran out of memory.") : "";
}

}  // namespace Loxos::Details
