#pragma once

#include <Kokkos_Core.hpp>
#include <Teuchos_TimeMonitor.hpp>

namespace Loxos::Tools {

/// A timer and a profiling region, named as the library names its own.
class Stage {
 public:
  explicit Stage(const std::string& name) : monitor_(*Teuchos::TimeMonitor::getNewCounter("Loxos: " + name)) {
    Kokkos::Profiling::pushRegion("Loxos::" + name);
  }
  ~Stage() { Kokkos::Profiling::popRegion(); }
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

 private:
  Teuchos::TimeMonitor monitor_;
};

}  // namespace Loxos::Tools
