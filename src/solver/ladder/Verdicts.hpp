#pragma once

#include <set>

#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {

/// Remembers what became of each rung, for the summary or for the message that refuses the matrix.
class Verdicts {
 public:
  explicit Verdicts(const AdmittedMatrix& admitted)
      : isSymmetric_(admitted.finest.isSymmetric && !admitted.hasSymmetricPart),
        isMostlySkew_(admitted.isMostlySkew) {}

  /// Whether the rung applies, and has not ended.
  bool allows(Rung& rung, const Hierarchy* latest);
  void noteObstacle(const Rung& rung, const std::string& obstacle);
  /// The rung is not to be tried again. `failure` is null if it was built.
  void noteEnd(const Rung& rung, const std::exception_ptr& failure);

  /// A sentence for each rung that was passed over. Unless the result is poor, only failures and parameters
  /// count.
  std::string notes(bool isPoor) const;
  [[noreturn]] void refuse() const;

 private:
  bool isSymmetric_;
  bool isMostlySkew_;
  std::set<const Rung*> ended_;
  std::map<std::string, std::string> obstacles_;
  std::string failures_;
  std::exception_ptr forWantOfMemory_;
};

}  // namespace Loxos::Details
