#include "base/Memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <new>
#include <optional>
#include <sstream>
#include <string>

#ifdef __GLIBC__
#include <malloc.h>
#endif

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dpotrf_(const char* triangle, const int* n, double* a, const int* stride, int* info,
                        std::size_t triangleLength);

namespace Loxos::Details {
namespace {

constexpr double kibibyte = 1024;

std::atomic<bool> hasBlasWorkspace{false};

/// The number after `key` at the start of a line. An empty key stands for the first number of the file.
std::optional<double> numberInFile(const std::string& path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.compare(0, key.size(), key) == 0) {
      std::istringstream rest(line.substr(key.size()));
      rest.imbue(std::locale::classic());
      double value = 0;
      return rest >> value ? std::optional(value) : std::nullopt;
    }
  }
  return std::nullopt;
}

template <class Resource>
double leftUnder(Resource resource, const char* usedKey) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
    return INFINITY;
  }
  return static_cast<double>(limit.rlim_cur) -
         kibibyte * numberInFile("/proc/self/status", usedKey).value_or(0);
}

/// The least that a control group, or one above it, has left. Cached files can be dropped, so they are free.
double leftInControlGroups(const std::string& root, std::string group, const char* limitFile,
                           const char* usedKey) {
  double left = INFINITY;
  for (bool isLast = false; !isLast; group.erase(std::min(group.rfind('/'), group.size()))) {
    isLast = group.find('/') == std::string::npos;
    if (const auto limit = numberInFile(root + group + limitFile, "")) {
      left = std::min(left, *limit - numberInFile(root + group + "/memory.stat", usedKey).value_or(0));
    }
  }
  return left;
}

}  // namespace

double addressSpaceLeft() {
  return std::min(leftUnder(RLIMIT_AS, "VmSize:"), leftUnder(RLIMIT_DATA, "VmData:"));
}

double nodeMemoryLeft() {
  double left = kibibyte * numberInFile("/proc/meminfo", "MemAvailable:").value_or(INFINITY);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.rfind(':') + 1);
    if (line.rfind("0::", 0) == 0) {
      left = std::min(left, leftInControlGroups("/sys/fs/cgroup", group, "/memory.max", "anon "));
    } else if (line.find(":memory:") != std::string::npos) {
      left = std::min(
          left, leftInControlGroups("/sys/fs/cgroup/memory", group, "/memory.limit_in_bytes", "total_rss "));
    }
  }
  return left;
}

void releaseFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

double unclaimedBlasWorkspace() {
  constexpr double ofOpenBlas = 130 * kibibyte * kibibyte;
  return hasBlasWorkspace ? 0.0 : ofOpenBlas;
}

void claimBlasWorkspace() {
  if (hasBlasWorkspace) {
    return;
  }
  if (addressSpaceLeft() < unclaimedBlasWorkspace()) {
    throw std::bad_alloc();
  }
  const int one = 1;
  double entry = 1;
  int info = 0;
  dpotrf_("U", &one, &entry, &one, &info, 1);
  hasBlasWorkspace = true;
}

}  // namespace Loxos::Details
