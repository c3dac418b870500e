#pragma once

#include <functional>
#include <string>

namespace Teuchos {
class Time;
}

namespace Loxos::Details {

/// While it lives, a Teuchos timer "Loxos: name" runs and a Kokkos region "Loxos::name" is open.
class Stage {
 public:
  /// `name` must be a literal. Only the first use of a name allocates.
  explicit Stage(const char* name);
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  /// The observer is told each name as its stage begins, so that a program can show progress.
  static void observe(std::function<void(const char*)> observer);

 private:
  struct Record;
  Record* record_;
};

}  // namespace Loxos::Details
