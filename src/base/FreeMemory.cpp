#include "base/FreeMemory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <sstream>

namespace Loxos::Details {
namespace {

constexpr double kibibyte = 1024;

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

/// The least that a control group, or one above it, has left. Cached files can be dropped, so they are free,
/// but shared memory cannot.
double leftInControlGroups(const std::string& root, std::string group, const char* limitFile,
                           const char* privateKey, const char* sharedKey) {
  double left = INFINITY;
  for (bool isLast = false; !isLast; group.erase(std::min(group.rfind('/'), group.size()))) {
    isLast = group.find('/') == std::string::npos;
    const auto used = [&](const char* key) {
      return numberInFile(root + group + "/memory.stat", key).value_or(0);
    };
    if (const auto limit = numberInFile(root + group + limitFile, "")) {
      left = std::min(left, *limit - used(privateKey) - used(sharedKey));
    }
  }
  return left;
}

}  // namespace

double addressSpaceLeft() {
  return std::min(leftUnder(RLIMIT_AS, "VmSize:"), leftUnder(RLIMIT_DATA, "VmData:"));
}

double nodeMemoryLeft(const std::string& root) {
  double left = kibibyte * numberInFile(root + "/proc/meminfo", "MemAvailable:").value_or(INFINITY);
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is NUMBER:CONTROLLERS:PATH, and the second version of control groups lists no controllers.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (controllers.empty()) {
      left = std::min(left,
                      leftInControlGroups(root + "/sys/fs/cgroup", path, "/memory.max", "anon ", "shmem "));
    } else if (controllers.find("memory") != std::string::npos) {
      left = std::min(left, leftInControlGroups(root + "/sys/fs/cgroup/memory", path,
                                                "/memory.limit_in_bytes", "total_rss ", "total_shmem "));
    }
  }
  return left;
}

// MPI could tell only in a call on all ranks of the job, and a solver may have just some of them.
int ranksOfJobOnNode() {
  for (const char* name : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE",
                           "PALS_LOCAL_SIZE", "SLURM_STEP_TASKS_PER_NODE"}) {
    if (const char* value = std::getenv(name)) {
      return std::max(static_cast<int>(std::strtol(value, nullptr, 10)),
                      1);  // Slurm lists the fullest node first
    }
  }
  return 1;
}

}  // namespace Loxos::Details
