#pragma once

#include <optional>

namespace Loxos::Details {

/// The host kernels are tuned for CPUs. The portable ones run on Kokkos's default execution space, which the
/// code calls the device even if it is the host.
enum class Kernels { Host, Portable };

/// Where an array lies. Only portable kernels and copies may touch the device's memory.
enum class Memory { Host, Device };

/// True if the device is not the host. Tests set `pretendedGpu`, to see what would be chosen with one or
/// without.
bool hasGpu();
extern std::optional<bool> pretendedGpu;

struct KernelSettings {
  Kernels kind = Kernels::Host;
  bool mpiReadsDevice = false;

  bool arePortable() const { return kind == Kernels::Portable; }
  Memory memory() const { return arePortable() ? Memory::Device : Memory::Host; }

  /// Costs count the bytes that the host would read in the same time. A GPU's 2.7 TB/s are forty times what
  /// the cores beside it get.
  double costOfAByte() const { return arePortable() && hasGpu() ? 1.0 / 40 : 1.0; }
};

}  // namespace Loxos::Details
