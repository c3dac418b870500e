#include "solver/ladder/Verdicts.hpp"

#include "base/Text.hpp"

namespace Loxos::Details {

std::exception_ptr tryToBuild(Communicator& comm, const std::function<void()>& work) {
  try {
    comm.guard(work);
    return nullptr;
  } catch (const SetupFailure&) {
    return std::current_exception();
  } catch (const InternalError&) {
    return std::current_exception();
  } catch (const std::bad_alloc&) {
    return std::current_exception();
  }
}

bool Verdicts::allows(Rung& rung, const Hierarchy* latest) {
  const auto obstacle = ended_.count(&rung) > 0 ? std::optional<std::string>("") : rung.obstacle(latest);
  if (obstacle && !obstacle->empty()) {
    noteObstacle(rung, *obstacle);
  }
  return !obstacle;
}

void Verdicts::noteObstacle(const Rung& rung, const std::string& obstacle) {
  obstacles_[rung.name()] = obstacle;
}

void Verdicts::noteEnd(const Rung& rung, const std::exception_ptr& failure) {
  ended_.insert(&rung);
  obstacles_.erase(rung.name());
  if (!failure) {
    return;
  }
  try {
    std::rethrow_exception(failure);
  } catch (const std::bad_alloc&) {
    forWantOfMemory_ = failure;
    failures_ += concat(' ', rung.name(), " ran out of memory.");
  } catch (const Error& error) {
    // No rung takes an indefinite matrix, so nothing is gained by trying the others.
    if (isSymmetric_ && dynamic_cast<const NegativeEnergy*>(&error) != nullptr) {
      throw Error(concat("Loxos: the matrix is indefinite: ", error.what(), ". ", indefiniteRemedy));
    }
    failures_ += concat(' ', rung.name(), " failed: ", error.what(), '.');
  }
}

std::string Verdicts::notes(bool isPoor) const {
  std::string text = failures_;
  for (const auto& [name, obstacle] : obstacles_) {
    text += isPoor || obstacle.find('"') != std::string::npos
                ? concat(' ', name, " was not taken: ", obstacle, '.')
                : "";
  }
  if (isPoor && isMostlySkew_) {
    text +=
        " The skew part of the matrix outweighs the symmetric part, as with strong advection that is not "
        "upwinded. Stabilise or refine the discretisation.";
  }
  return text.empty() ? text : text.substr(1);
}

void Verdicts::refuse() const {
  if (forWantOfMemory_) {
    std::rethrow_exception(forWantOfMemory_);
  }
  throw Error("Loxos: no preconditioner could be built for this matrix. " + notes(true));
}

}  // namespace Loxos::Details
