#pragma once

#include <dmumps_c.h>
#ifdef LOXOS_HAVE_SINGLE_MUMPS
#include <smumps_c.h>
#endif

#include <array>
#include <chrono>
#include <cstring>
#include <mutex>
#include <thread>

#include "base/FlushToZero.hpp"
#include "base/Precision.hpp"
#include "base/Random.hpp"
#include "base/Text.hpp"
#include "cycle/coarsest/LibraryLock.hpp"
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
    solvesWithMatrixItself = 9,
    serialRoot = 13,
    spareMemory = 14,
    distribution = 18
  };
  enum Ordering { givenOrder = 1, minimumFill = 2, pord = 4, minimumDegree = 6 };
  enum Information { status = 1, detail = 2, negativePivots = 12, megabytesNeeded = 15, factorEntries = 20 };

#ifdef LOXOS_HAVE_SINGLE_MUMPS
  static constexpr bool hasSinglePrecision = true;
#else
  static constexpr bool hasSinglePrecision = false;
#endif

  /// Calls use(data) with MUMPS's struct, whose members have the same names in both precisions.
  template <class Use>
  decltype(auto) withData(const Use& use) {
#ifdef LOXOS_HAVE_SINGLE_MUMPS
    if (precision_ == Precision::Single) {
      return use(single_.data);
    }
#endif
    return use(double_.data);
  }

  MumpsInstance(Communicator& comm, bool isSymmetric, Precision precision)
      : comm_(comm), precision_(precision) {
    constexpr int entriesOnEachRank = 3;
    withData([&](auto& data) {
      data.sym = isSymmetric ? 1 : 0;  // L D L^T without pivoting, or L U
      data.par = 1;
      data.comm_fortran = comm.fortranHandle().value();
      run(start);
      requireVersionOfHeader(data.version_number);
    });
    for (const Control off : {errorStream, diagnosticStream, globalStream, matching, scaling}) {
      control(off) = 0;
    }
    control(serialRoot) = isSymmetric ? 1 : 0;  // ScaLAPACK would not count the root's negative pivots
    control(distribution) = entriesOnEachRank;
  }

  ~MumpsInstance() override {
    if (fortranHandleOfThisProcess()) {  // otherwise MPI has ended
      run(end);
    }
  }

  Precision precision() const {
    return precision_;
  }
  MUMPS_INT& control(Control index) {
    return *withData([&](auto& data) { return &data.icntl[index - 1]; });
  }
  /// INFOG(index), which is the same on all ranks.
  MUMPS_INT global(Information index) {
    return withData([&](auto& data) { return data.infog[index - 1]; });
  }
  /// INFO(index)
  MUMPS_INT local(Information index) {
    return withData([&](auto& data) { return data.info[index - 1]; });
  }

  /// Returns MUMPS's status, which is negative for an error.
  int run(Job job) {
    const std::unique_lock<std::mutex> lock = lockOnAllRanks();
    withData([&](auto& data) {
      data.job = job;
      call(data);
    });
    return global(status);
  }

  /// A clause about the last job, which did that step.
  std::string failureOf(const char* step) {
    const int code = global(status);
    const bool lacksMemory = code == -5 || code == -7 || code == -13;
    return concat("the ", step, " by MUMPS ", lacksMemory ? "ran out of memory" : "failed",
                  " (INFOG(1) = ", code, ", INFOG(2) = ", global(detail), ')');
  }

 private:
  /// With room for a version of MUMPS in which the struct is longer.
  template <class Data>
  struct Padded {
    Data data;
    std::array<char, sizeof(Data)> overflow;
  };

  static void call(DMUMPS_STRUC_C& data) {
    dmumps_c(&data);
  }
#ifdef LOXOS_HAVE_SINGLE_MUMPS
  /// Fill decays with the distance, and in single precision soon becomes subnormal.
  static void call(SMUMPS_STRUC_C& data) {
    [[maybe_unused]] const FlushToZero flush;
    smumps_c(&data);
  }
#endif

  /// Two ranks that waited for their locks could each give theirs to a different thread, and so hang. Hence
  /// either all ranks get theirs, or all let go and try again.
  std::unique_lock<std::mutex> lockOnAllRanks() const {
    constexpr std::uint64_t longestPause = 2000;  // microseconds
    if (comm_.size() == 1) {
      return std::unique_lock(libraryLock());
    }
    // The pauses differ between threads, so that they do not collide again.
    for (std::uint64_t random = std::hash<std::thread::id>()(std::this_thread::get_id());;) {
      comm_.any(false);  // no rank holds its lock while another has yet to arrive
      if (std::unique_lock lock(libraryLock(), std::try_to_lock); !comm_.any(!lock.owns_lock())) {
        return lock;
      }
      random = scramble(random);
      std::this_thread::sleep_for(std::chrono::microseconds(random % longestPause));
    }
  }

  /// The layout of the struct changes with the first two numbers of the version, and PETSc may bring a MUMPS
  /// of its own.
  static void requireVersionOfHeader(const char* loaded) {
    const std::string version = MUMPS_VERSION;
    const std::string series = version.substr(0, version.rfind('.') + 1);
    if (std::strncmp(loaded, series.c_str(), series.size()) != 0) {
      throw SetupFailure("the program has loaded another MUMPS than version " + version +
                         ", for which Loxos was compiled. Build Loxos with the MUMPS that the program uses");
    }
  }

  Communicator& comm_;
  Precision precision_;
  Padded<DMUMPS_STRUC_C> double_{};
#ifdef LOXOS_HAVE_SINGLE_MUMPS
  Padded<SMUMPS_STRUC_C> single_{};
#endif
};

}  // namespace Loxos::Details
