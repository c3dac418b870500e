// loxos-measure PROBLEM SIZE KERNELS solves one problem of the gallery on one rank, and prints what it took.
// It fails unless multigrid reaches the known solution.
#include <chrono>
#include <cstdio>
#include <map>
#include <thread>

#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "c/UserRows.hpp"
#include "gallery/Problems.hpp"
#include "solver/Solver.hpp"
#include "solver/parameters/Parameters.hpp"

namespace Loxos::Details {
namespace {

/// Once the device has caught up.
double now() {
  waitForKernels();
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The time of each stage, without that of the stages within it.
class StageTimes : public StageTimers {
 public:
  bool start(const char* name) override {
    charge();
    open_.emplace_back(name);
    return true;
  }
  void stop(const char* /*name*/) override {
    charge();
    open_.pop_back();
  }
  const std::map<std::string, double>& seconds() const { return seconds_; }

 private:
  void charge() {
    const double before = std::exchange(last_, now());
    if (!open_.empty()) {
      seconds_[open_.back()] += last_ - before;
    }
  }

  std::vector<std::string> open_;
  std::map<std::string, double> seconds_;
  double last_ = 0;
};

/// On all cores, whatever the threads of the solver, since that takes longer than a setup on a GPU.
UserRows rowsOf(const Tools::GalleryProblem& problem) {
  const long long numParts = std::max(std::thread::hardware_concurrency(), 1U);
  std::vector<GrowingRows> parts(numParts);
  std::vector<std::thread> threads;
  threads.reserve(numParts);
  for (long long part = 0; part < numParts; ++part) {
    threads.emplace_back([&, part] {
      for (long long id = problem.numRows * part / numParts; id < problem.numRows * (part + 1) / numParts;
           ++id) {
        Tools::StencilRow row;
        problem.fillRow(id, row);
        for (const auto& [column, value] : row) {
          parts[part].columns.push_back(static_cast<int>(column));
          parts[part].values.push_back(value);
        }
        parts[part].endRow();
      }
    });
  }
  GrowingRows all;
  for (long long part = 0; part < numParts; ++part) {
    threads[part].join();
    const GrowingRows rows = std::move(parts[part]);
    std::transform(rows.offsets.begin() + 1, rows.offsets.end(), std::back_inserter(all.offsets),
                   [first = all.offsets.back()](int offset) { return first + offset; });
    all.columns.insert(all.columns.end(), rows.columns.begin(), rows.columns.end());
    all.values.insert(all.values.end(), rows.values.begin(), rows.values.end());
  }
  return {std::make_shared<Communicator>(),
          0,
          all.numRows(),
          all.offsets.data(),
          all.columns.data(),
          all.values.data()};
}

/// The mean over a few calls, after one that warms up.
template <class Work>
double secondsFor(const Work& work) {
  constexpr int calls = 10;
  work();
  const double start = now();
  for (int call = 0; call < calls; ++call) {
    work();
  }
  return (now() - start) / calls;
}

/// In GB/s, of y += x on vectors that no cache holds.
double bandwidthOf(Memory memory) {
  constexpr int count = 1 << 25;
  Workspace x(memory);
  Workspace y(memory);
  x.reserve(count, 1);
  y.reserve(count, 1);
  return 3e-9 * sizeof(double) * count / secondsFor([&] { combine(count, 1, x(1), 1, y(1)); });
}

void printBandwidths(const Solver& solver) {
  Cycle& cycle = solver.hierarchy().preconditioner->cycle();
  const LevelOperator& A = cycle.finest();
  const Vectors b = cycle.rightHandSide(1);
  const double ofCycle = secondsFor([&] { cycle.run(1); });
  const double ofResidual = secondsFor([&] { A.residual(1, b, 1, cycle.solution(1), b); });
  std::printf(
      "  GB/s: %.1f in the finest residual, %.1f in the cycle of %.2f ms, and %.1f in a plain stream\n",
      1e-9 * (A.bytes() + 3 * A.vectorBytes()) / ofResidual, 1e-9 * solver.summary().cycleBytes / ofCycle,
      1e3 * ofCycle, bandwidthOf(solver.memory()));
}

bool measure(const std::string& name, long long size, const std::string& kernels) {
  static StageTimes stages;
  Stage::timeWith(stages);
  const UserRows rows = rowsOf(Tools::galleryProblem({name, size}));
  const Partition& partition = rows.partition();
  const int n = partition.numOwned();
  const auto exact =
      tabulate<double>("exact", n, [=](int i) { return std::sin(3.0 * i / n) + 0.1 * PointRandom(8, i)(0); });
  const Array<double> b = productOf(rows.view().A, exact);
  const auto x = zeros<double>("x", n);

  Solver solver;
  const double start = now();
  solver.setUp({{partition, [&] { return rows.view(); }, {}, {}},
                readSettings({{"kernels", kernels, kernels}, {"coarse: max fill", 0.0, ""}}),
                {}});
  const double ready = now();
  std::vector<double> times;
  KrylovOptions options;
  options.monitor = [&](int /*iteration*/, double /*residual*/) {
    times.push_back(now());
    return false;
  };
  const SolveResult result = solver.solve({b.data(), n, 1}, {x.data(), n, 1}, options);
  const double solved = now();

  const Array<double> gap = difference(x, exact);
  const double error = std::sqrt(dot(partition, gap, gap) / dot(partition, exact, exact));
  std::printf("%s, %d rows, %s kernels; the default space is %s, and the host has %d threads\n", name.c_str(),
              n, kernels.c_str(), DeviceSpace::name(), static_cast<int>(ExecutionSpace().concurrency()));
  std::printf("  %d iterations of %.2f ms, error %.1e, estimated as %.1e; setup %.2f s, solve %.2f s\n",
              result.iterations,
              result.iterations > 0 ? 1e3 * (times.back() - times.front()) / result.iterations : 0.0, error,
              result.estimatedError, ready - start, solved - ready);
  printBandwidths(solver);
  for (const auto& [stage, seconds] : stages.seconds()) {
    std::printf("  %8.3f s  %s\n", seconds, stage.c_str());
  }
  return result.converged && error < std::sqrt(options.tolerance);
}

}  // namespace
}  // namespace Loxos::Details

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  if (argc != 4) {
    throw std::invalid_argument("Give a problem of the gallery, its size, and \"host\" or \"portable\".");
  }
  return Loxos::Details::measure(argv[1], std::stoll(argv[2]), argv[3]) ? 0 : 1;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return 2;
}
