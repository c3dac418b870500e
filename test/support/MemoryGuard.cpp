#include "support/MemoryGuard.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <map>
#include <string_view>

#include "base/Device.hpp"

namespace Loxos::Testing {
namespace {

namespace Hooks = Kokkos::Tools::Experimental;
using Details::DeviceBytes;
using Kokkos::Tools::SpaceHandle;

const auto pageSize = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));

struct Pages {
  char* first;
  std::size_t bytes;
};
using Allocations = std::map<const void*, Pages>;

Allocations deviceArrays;
Allocations hostArrays;
MemoryGuard::Counts guardCounts;
std::atomic<int> numViolations{0};
struct sigaction actionBefore {};
std::size_t alignmentBefore = 0;

void setAccess(const Allocations& all, bool isAllowed) {
  for (const auto& [address, pages] : all) {
    mprotect(pages.first, pages.bytes, isAllowed ? PROT_READ | PROT_WRITE : PROT_NONE);
  }
}

char* pageOf(const void* address) {
  return const_cast<char*>(static_cast<const char*>(address)) -
         reinterpret_cast<std::uintptr_t>(address) % pageSize;
}

bool hasPrefix(std::string_view label, std::string_view prefix) {
  return label.substr(0, prefix.size()) == prefix;
}

void noteAllocation(SpaceHandle /*space*/, const char* label, const void* address, std::uint64_t bytes) {
  constexpr std::size_t header = 128;  // which Kokkos reads whenever a View is copied
  char* first = pageOf(static_cast<const char*>(address) + header) + pageSize;
  const char* end = pageOf(static_cast<const char*>(address) + bytes);
  const Pages pages{first, static_cast<std::size_t>(std::max<std::ptrdiff_t>(end - first, 0))};
  if (hasPrefix(label, "Loxos::Device::")) {
    ++guardCounts.allocations;
    std::memset(pages.first, UCHAR_MAX, pages.bytes);
    setAccess({*deviceArrays.emplace(address, pages).first}, false);
  } else if (hasPrefix(label, "Loxos::") && pages.bytes > 0) {
    hostArrays[address] = pages;
  }
}

void noteRelease(SpaceHandle /*space*/, const char* /*label*/, const void* address, std::uint64_t /*bytes*/) {
  if (const auto found = deviceArrays.find(address); found != deviceArrays.end()) {
    setAccess({*found}, true);
    deviceArrays.erase(found);
  }
  hostArrays.erase(address);
}

void beginKernel(const char* label, std::uint32_t /*device*/, std::uint64_t* isOnDevice) {
  *isOnDevice = hasPrefix(label, "Loxos::Device::") ? 1 : 0;
  if (*isOnDevice != 0) {
    ++guardCounts.launches;
    setAccess(deviceArrays, true);
    setAccess(hostArrays, false);
  }
}

void endKernel(std::uint64_t isOnDevice) {
  if (isOnDevice != 0) {
    setAccess(deviceArrays, false);
    setAccess(hostArrays, true);
  }
}

void beginCopy(SpaceHandle /*to*/, const char* /*toLabel*/, const void* /*target*/, SpaceHandle /*from*/,
               const char* /*fromLabel*/, const void* /*source*/, std::uint64_t /*bytes*/) {
  ++guardCounts.copies;
  setAccess(deviceArrays, true);
}

/// Opens the page, so that the program goes on and the test can report the count.
void countViolation(int /*signal*/, siginfo_t* fault, void* /*context*/) {
  ++numViolations;
  if (mprotect(pageOf(fault->si_addr), pageSize, PROT_READ | PROT_WRITE) != 0) {
    sigaction(SIGSEGV, &actionBefore, nullptr);
  }
}

void setHooks(bool areOn) {
  Hooks::set_allocate_data_callback(areOn ? noteAllocation : nullptr);
  Hooks::set_deallocate_data_callback(areOn ? noteRelease : nullptr);
  Hooks::set_begin_parallel_for_callback(areOn ? beginKernel : nullptr);
  Hooks::set_end_parallel_for_callback(areOn ? endKernel : nullptr);
  Hooks::set_begin_deep_copy_callback(areOn ? beginCopy : nullptr);
  Hooks::set_end_deep_copy_callback(areOn ? +[] { setAccess(deviceArrays, false); } : nullptr);
}

}  // namespace

MemoryGuard::MemoryGuard() {
  alignmentBefore = std::exchange(DeviceBytes::alignment, pageSize);
  struct sigaction action {};
  action.sa_sigaction = countViolation;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, &actionBefore);
  setHooks(true);
  takeCounts();
}

MemoryGuard::~MemoryGuard() {
  setHooks(false);
  setAccess(std::exchange(deviceArrays, {}), true);
  hostArrays.clear();
  sigaction(SIGSEGV, &actionBefore, nullptr);
  DeviceBytes::alignment = alignmentBefore;
}

MemoryGuard::Counts MemoryGuard::takeCounts() {
  guardCounts.violations = numViolations.exchange(0);
  return std::exchange(guardCounts, {});
}

}  // namespace Loxos::Testing
