#pragma once

#include "base/Device.hpp"
#include "distributed/Halo.hpp"

namespace Loxos::Details {

/// A Halo's exchanges for vectors on the device, which packs and unpacks them. The messages pass through the
/// host, unless MPI can read the device's memory.
class DeviceHalo {
 public:
  DeviceHalo(const Halo& halo, bool mpiReadsDevice);

  /// After this, exchanges of up to so many bytes a point allocate nothing.
  void reserve(std::size_t bytesPerPoint);

  /// As in Halo, for bool, float or double.
  template <class T>
  void exchange(T* data, int width);
  void addToOwners(double* data, int width);

 private:
  /// The points that are sent, or those that are received.
  struct Side {
    std::vector<Halo::Neighbour> neighbours;
    DeviceArray<int> points;
    DeviceArray<char> packed{};
    Array<char> staged{};
  };

  /// Moves the packed points of one side into those of the other side on the neighbours.
  void deliver(const Side& from, const Side& to, std::size_t bytesPerPoint);

  Partition partition_;  ///< it keeps the communicator alive
  bool mpiReadsDevice_;
  Side owned_;
  Side ghosts_;
  std::size_t bytesPerPoint_ = 0;
  std::vector<Network::Request> requests_;
};

}  // namespace Loxos::Details
