#pragma once

#include "base/Device.hpp"
#include "base/Kernels.hpp"

namespace Loxos::Details {

/// A weight for each row, with a copy on the device if the vectors lie there.
struct RowWeights {
  RowWeights() = default;
  RowWeights(const Array<double>& values, Memory ofVectors)
      : onHost(values), onDevice(ofVectors == Memory::Device ? DeviceArray(values) : DeviceArray<double>()) {}

  const double* in(Memory memory) const { return memory == Memory::Host ? onHost.data() : onDevice.data(); }

  Array<double> onHost;
  DeviceArray<double> onDevice;
};

}  // namespace Loxos::Details
