#pragma once

#include <dmumps_c.h>

#include <array>
#include <chrono>
#include <cstring>
#include <mutex>
#include <thread>

#include "base/Random.hpp"
#include "distributed/Communicator.hpp"
#include "hierarchy/SetupFailure.hpp"

namespace Loxos::Details {

/// One instance of MUMPS, for a matrix whose entries are spread over the ranks. Its end is collective.
class MumpsInstance : public CollectiveResource {
 public:
  enum Job { start = -1, end = -2, analysis = 1, factorization = 2, solution = 3 };
  enum Control {
    errorStream = 1,
    diagnosticStream = 2,
    globalStream = 3,
    matching = 6,
    ordering = 7,
    scaling = 8,
    serialRoot = 13,
    spareMemory = 14,
    distribution = 18
  };
  enum Ordering { minimumFill = 2, nestedDissection = 4, minimumDegree = 6 };
  enum Information { status = 1, detail = 2, negativePivots = 12, megabytesNeeded = 15, factorEntries = 20 };

  MumpsInstance(Communicator& comm, bool isSymmetric) : comm_(comm) {
    constexpr int entriesOnEachRank = 3;
    data.sym = isSymmetric ? 1 : 0;  // L D L^T without pivoting, or L U
    data.par = 1;
    data.comm_fortran = comm.fortranHandle().value();
    run(start);
    requireVersionOfHeader();
    for (const Control off : {errorStream, diagnosticStream, globalStream, matching, scaling}) {
      control(off) = 0;
    }
    control(serialRoot) = isSymmetric ? 1 : 0;  // ScaLAPACK would not count the root's negative pivots
    control(distribution) = entriesOnEachRank;
    // KEEP(1) merges fronts with fewer pivots. MUMPS's own 5 leaves four times the fronts in 2D, and their
    // overhead makes each solve half as slow again.
    data.keep[0] = 10;
  }

  ~MumpsInstance() override {
    if (fortranHandleOfThisProcess()) {  // otherwise MPI has ended
      run(end);
    }
  }

  MUMPS_INT& control(Control index) { return data.icntl[index - 1]; }
  /// INFOG(index), which is the same on all ranks.
  MUMPS_INT global(Information index) const { return data.infog[index - 1]; }
  /// INFO(index)
  MUMPS_INT local(Information index) const { return data.info[index - 1]; }

  /// Returns MUMPS's status, which is negative for an error.
  int run(Job job) {
    const std::unique_lock<std::mutex> lock = lockOnAllRanks();
    data.job = job;
    dmumps_c(&data);
    return global(status);
  }

  DMUMPS_STRUC_C data{};

 private:
  /// MUMPS has global state, so threads take turns. Two ranks that waited for their locks could each give it
  /// to a different thread, and so hang. Hence either all ranks get theirs, or all let go and try again.
  std::unique_lock<std::mutex> lockOnAllRanks() const {
    constexpr std::uint64_t longestPause = 2000;  // microseconds
    static std::mutex oneAtATime;
    if (comm_.size() == 1) {
      return std::unique_lock(oneAtATime);
    }
    // The pauses differ between threads, so that they do not collide again.
    for (std::uint64_t random = std::hash<std::thread::id>()(std::this_thread::get_id());;) {
      comm_.any(false);  // no rank holds its lock while another has yet to arrive
      if (std::unique_lock lock(oneAtATime, std::try_to_lock); !comm_.any(!lock.owns_lock())) {
        return lock;
      }
      random = scramble(random);
      std::this_thread::sleep_for(std::chrono::microseconds(random % longestPause));
    }
  }

  /// The layout of `data` changes with the first two numbers of the version, and PETSc may bring a MUMPS of
  /// its own.
  void requireVersionOfHeader() const {
    const std::string version = MUMPS_VERSION;
    const std::string series = version.substr(0, version.rfind('.') + 1);
    if (std::strncmp(data.version_number, series.c_str(), series.size()) != 0) {
      throw SetupFailure("the program has loaded another MUMPS than version " + version +
                         ", for which Loxos was compiled. Build Loxos with the MUMPS that the program uses");
    }
  }

  [[maybe_unused]] std::array<char, sizeof(DMUMPS_STRUC_C)>
      overflow_{};  ///< right after `data`, for a version in which it is longer
  Communicator& comm_;
};

}  // namespace Loxos::Details
