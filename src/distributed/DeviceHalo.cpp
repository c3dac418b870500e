#include "distributed/DeviceHalo.hpp"

namespace Loxos::Details {
namespace {

// One work item moves one number, so that the accesses to the packed side coalesce.

template <class T>
void packPoints(const int* points, int count, int width, const T* data, T* packed) {
  forEachOnDevice(
      "Loxos::Device::pack", count * width,
      KOKKOS_LAMBDA(int k) { packed[k] = data[startOf(points[k / width], width) + k % width]; });
}

template <class T>
void unpackPoints(const int* points, int count, int width, const T* packed, bool adds, T* data) {
  forEachOnDevice(
      "Loxos::Device::unpack", count * width, KOKKOS_LAMBDA(int k) {
        T& target = data[startOf(points[k / width], width) + k % width];
        target = adds ? static_cast<T>(target + packed[k]) : packed[k];
      });
}

}  // namespace

DeviceHalo::DeviceHalo(const Halo& halo, bool mpiReadsDevice)
    : partition_(halo.partition()),
      mpiReadsDevice_(mpiReadsDevice),
      owned_{halo.receivers(), DeviceArray(halo.sentPoints())},
      ghosts_{halo.senders(), DeviceArray(halo.receivedPoints())} {
  requests_.reserve(owned_.neighbours.size() + ghosts_.neighbours.size());
}

void DeviceHalo::reserve(std::size_t bytesPerPoint) {
  if (bytesPerPoint > bytesPerPoint_) {
    for (Side* side : {&owned_, &ghosts_}) {
      side->packed = DeviceArray<char>(side->points.size() * bytesPerPoint);
      side->staged = uninitialized<char>("Loxos::Halo::buffer", mpiReadsDevice_ ? 0 : side->packed.size());
    }
    bytesPerPoint_ = bytesPerPoint;
  }
}

void DeviceHalo::deliver(const Side& from, const Side& to, std::size_t bytesPerPoint) {
  if (from.neighbours.empty() && to.neighbours.empty()) {
    return;
  }
  if (mpiReadsDevice_) {
    waitForKernels();
  } else {
    copyToHost(from.staged.data(), from.packed.data(), from.points.size() * bytesPerPoint);
  }
  Communicator& comm = partition_.comm();
  const auto placeOf = [&](const Side& side, const Halo::Neighbour& neighbour) {
    return (mpiReadsDevice_ ? side.packed.data() : side.staged.data()) + neighbour.first * bytesPerPoint;
  };
  for (const Halo::Neighbour& sender : to.neighbours) {
    requests_.push_back(comm.startReceive(placeOf(to, sender), sender.count * bytesPerPoint, sender.rank));
  }
  for (const Halo::Neighbour& receiver : from.neighbours) {
    requests_.push_back(
        comm.startSend(placeOf(from, receiver), receiver.count * bytesPerPoint, receiver.rank));
  }
  for (const Network::Request request : requests_) {
    comm.wait(request);
  }
  requests_.clear();
  if (!mpiReadsDevice_) {
    copyToDevice(to.packed.data(), to.staged.data(), to.points.size() * bytesPerPoint);
  }
}

template <class T>
void DeviceHalo::exchange(T* data, int width) {
  reserve(width * sizeof(T));
  packPoints(owned_.points.data(), static_cast<int>(owned_.points.size()), width, data,
             reinterpret_cast<T*>(owned_.packed.data()));
  deliver(owned_, ghosts_, width * sizeof(T));
  unpackPoints(ghosts_.points.data(), static_cast<int>(ghosts_.points.size()), width,
               reinterpret_cast<const T*>(ghosts_.packed.data()), false, data);
}

template void DeviceHalo::exchange(bool*, int);
template void DeviceHalo::exchange(float*, int);
template void DeviceHalo::exchange(double*, int);

void DeviceHalo::addToOwners(double* data, int width) {
  reserve(width * sizeof(double));
  packPoints(ghosts_.points.data(), static_cast<int>(ghosts_.points.size()), width, data,
             reinterpret_cast<double*>(ghosts_.packed.data()));
  deliver(ghosts_, owned_, width * sizeof(double));
  // One neighbour at a time, since several may hold the same point.
  for (const Halo::Neighbour& from : owned_.neighbours) {
    unpackPoints(owned_.points.data() + from.first, from.count, width,
                 reinterpret_cast<const double*>(owned_.packed.data()) + startOf(from.first, width), true,
                 data);
  }
}

}  // namespace Loxos::Details
