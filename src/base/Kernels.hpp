#pragma once

namespace Loxos::Details {

/// The host kernels are tuned for CPUs. The portable ones run on Kokkos's default execution space, which the
/// code calls the device even if it is the host.
enum class Kernels { Host, Portable };

struct KernelSettings {
  Kernels kind = Kernels::Host;
  bool mpiReadsDevice = false;

  bool arePortable() const { return kind == Kernels::Portable; }
};

/// Where an array lies. Only portable kernels and copies may touch the device's memory.
enum class Memory { Host, Device };

}  // namespace Loxos::Details
