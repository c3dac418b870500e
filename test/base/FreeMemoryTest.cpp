#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

#include "base/FreeMemory.hpp"
#include "distributed/Communicator.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

double memoryLeftUnder(std::map<std::string, std::string> files) {
  const std::filesystem::path root = "system-" + std::to_string(getpid());
  files["proc/meminfo"] = "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n";
  for (const auto& [path, text] : files) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  }
  const double left = nodeMemoryLeft(root);
  std::filesystem::remove_all(root);
  return left;
}

TEST(SerialFreeMemory, SharedMemoryIsUsedAndAGroupsPathMayHoldColons) {
  EXPECT_EQ(memoryLeftUnder({}), 8000 * 1024);
  EXPECT_EQ(
      memoryLeftUnder({{"proc/self/cgroup", "0::/pod.slice:runtime:7/step\n"},
                       {"sys/fs/cgroup/pod.slice:runtime:7/step/memory.max", "max\n"},
                       {"sys/fs/cgroup/pod.slice:runtime:7/memory.max", "1000\n"},
                       {"sys/fs/cgroup/pod.slice:runtime:7/memory.stat", "anon 100\nfile 700\nshmem 300\n"}}),
      600);
  EXPECT_EQ(memoryLeftUnder({{"proc/self/cgroup", "5:pids:/other\n4:cpu,memory:/a:b\n"},
                             {"sys/fs/cgroup/memory/a:b/memory.limit_in_bytes", "1000\n"},
                             {"sys/fs/cgroup/memory/a:b/memory.stat",
                              "total_cache 700\ntotal_rss 100\ntotal_rss_huge 50\ntotal_shmem 300\n"}}),
            600);
}

// As under block Jacobi, where each rank has a communicator of its own.
TEST(FreeMemory, ARankAloneTakesOnlyItsShareOfTheNode) {
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (addressSpaceLeft() < nodeMemoryLeft()) {
    GTEST_SKIP() << "a limit on the address space hides that of the node";
  }
  Communicator alone;
  EXPECT_TRUE(alone.hasRoomFor(0.7 * nodeMemoryLeft() / ranks));
  EXPECT_FALSE(alone.hasRoomFor(1.3 * nodeMemoryLeft() / ranks));
}

}  // namespace
}  // namespace Loxos::Testing
