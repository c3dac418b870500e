// loxos.h with arrays and exceptions. The Python package checks the arguments, and keeps threads apart.
#include <cxxabi.h>
#include <loxos.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

namespace nb = nanobind;

namespace {

template <class T>
using List = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using Block = nb::ndarray<T, nb::ndim<2>, nb::f_contig, nb::device::cpu>;

void check(int status) {
  if (status == LOXOS_SUCCESS) {
    return;
  }
  PyObject* kind = status == LOXOS_OUT_OF_MEMORY ? PyExc_MemoryError : PyExc_RuntimeError;
  PyErr_SetString(status == LOXOS_BAD_INPUT ? PyExc_ValueError : kind, loxos_error_message());
  throw nb::python_error();
}

/// The thread that is ending the interpreter, if any is. The calls of all others are then interrupted.
std::atomic<std::thread::id> exitingThread;

/// Runs a function of loxos.h without the GIL, and lets Python interrupt it.
class LongCall {
 public:
  /// The error that interrupted it, if any, is thrown in place of its status.
  template <class Work>
  int run(const Work& work) {
    int status = LOXOS_SUCCESS;
    {
      const nb::gil_scoped_release released;
      status = work();
    }
    if (error_) {
      std::rethrow_exception(error_);
    }
    return status;
  }

  /// Runs Python code, and returns whether the work is to stop.
  template <class Code>
  bool isStoppedBy(const Code& code) noexcept {
    const nb::gil_scoped_acquire acquired;
    try {
      if (!error_) {
        code();
      }
    } catch (const abi::__forced_unwind&) {
      // The interpreter has ended, and is ending this daemon thread by an exception that must not cross C.
      while (true) {
        std::this_thread::sleep_for(std::chrono::hours(1));
      }
    } catch (...) {
      error_ = std::current_exception();
    }
    return error_ != nullptr;
  }

  /// Taking the GIL can mean waiting for another thread, so this looks only now and then.
  bool isInterrupted() noexcept {
    constexpr std::chrono::milliseconds interval(100);
    if (Clock::now() < lastLook_ + interval) {
      return error_ != nullptr;
    }
    lastLook_ = Clock::now();
    return isStoppedBy([] {
      const std::thread::id exiting = exitingThread;
      if (exiting != std::thread::id() && exiting != std::this_thread::get_id()) {
        PyErr_SetNone(PyExc_SystemExit);  // which ends a thread in silence
      }
      if (PyErr_Occurred() != nullptr || PyErr_CheckSignals() != 0) {
        throw nb::python_error();
      }
    });
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point lastLook_ = Clock::now();
  std::exception_ptr error_;
};

/// While it lives, an interrupt ends this thread's call as its next stage begins.
class StageInterrupts {
 public:
  explicit StageInterrupts(LongCall& call) : outer_(std::exchange(current, &call)) {
    loxos_watch_stages(look);
  }
  ~StageInterrupts() {
    current = outer_;
    loxos_watch_stages(outer_ != nullptr ? look : nullptr);
  }
  StageInterrupts(const StageInterrupts&) = delete;
  StageInterrupts& operator=(const StageInterrupts&) = delete;

 private:
  static void look(const char* /*stage*/, int isBeginning) {
    if (isBeginning != 0 && current->isInterrupted()) {
      throw std::runtime_error("interrupted");  // the function of loxos.h catches it
    }
  }

  static inline thread_local LongCall* current = nullptr;
  LongCall* outer_;  ///< a signal handler may run a setup of its own
};

template <class T>
nb::object arrayOf(const T* items, std::int64_t count) {
  static const T none{};  // NumPy wants an address even for no items
  const nb::ndarray<nb::numpy, const T, nb::ndim<1>> view(count > 0 ? items : &none,
                                                          {static_cast<std::size_t>(count)}, nb::handle());
  return nb::cast(view, nb::rv_policy::copy);
}

/// In the order that SciPy takes.
nb::tuple arraysOf(const loxos_rows& rows) {
  const std::int64_t entries = rows.offsets[rows.count];
  return nb::make_tuple(arrayOf(rows.values, entries), arrayOf(rows.columns, entries),
                        arrayOf(rows.offsets, rows.count + 1));
}

template <class T>
int countOf(const Block<T>& vectors) {
  return static_cast<int>(vectors.shape(1));
}

template <class T>
std::int64_t strideOf(const Block<T>& vectors) {
  return static_cast<std::int64_t>(vectors.shape(0));
}

class Solver {
 public:
  Solver() { check(loxos_create_serial(&solver_)); }
  ~Solver() { loxos_destroy(solver_); }
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  void setParameter(const std::string& name, const std::string& value) {
    check(loxos_set_parameter(solver_, name.c_str(), value.c_str()));
  }

  nb::list parameters() {
    nb::list all;
    for (int index = 0;; ++index) {
      const char* name = nullptr;
      const char* value = nullptr;
      const char* meaning = nullptr;
      check(loxos_get_parameter(solver_, index, &name, &value, &meaning));
      if (name == nullptr) {
        return all;
      }
      all.append(nb::make_tuple(name, value, meaning));
    }
  }

  template <class Index, int (*setMatrix)(loxos_solver*, Index, const Index*, const Index*, const double*)>
  void setUp(const List<const Index>& offsets, const List<const Index>& columns,
             const List<const double>& values, const Block<const double>& nearNull) {
    LongCall call;
    const StageInterrupts interrupts(call);
    check(call.run([&] {
      const auto rows = static_cast<Index>(offsets.size() - 1);
      int status = setMatrix(solver_, rows, offsets.data(), columns.data(), values.data());
      if (status == LOXOS_SUCCESS) {
        status = loxos_set_near_null_vectors(solver_, countOf(nearNull), nearNull.data(), strideOf(nearNull));
      }
      return status == LOXOS_SUCCESS ? loxos_setup(solver_) : status;
    }));
  }

  void apply(const Block<const double>& x, const Block<double>& y, bool transposes) {
    check(LongCall().run([&] {
      return (transposes ? loxos_apply_transposed : loxos_apply)(solver_, countOf(x), x.data(), strideOf(x),
                                                                 y.data(), strideOf(y));
    }));
  }

  /// `callback` returns true to stop the solve.
  nb::tuple solve(const Block<const double>& b, const Block<double>& x, double tolerance, int maxIterations,
                  const nb::object& callback) {
    Progress progress{callback.is_none() ? nb::handle() : nb::handle(callback)};
    loxos_result result{};
    const int status = progress.call.run([&] {
      loxos_set_monitor(solver_, monitor, &progress);
      const int solved = loxos_solve(solver_, countOf(b), b.data(), strideOf(b), x.data(), strideOf(x),
                                     tolerance, maxIterations, &result);
      loxos_set_monitor(solver_, nullptr, nullptr);
      return solved;
    });
    check(status == LOXOS_NOT_CONVERGED ? LOXOS_SUCCESS : status);
    return nb::make_tuple(
        result.iterations,
        arrayOf(progress.residuals.data(), static_cast<std::int64_t>(progress.residuals.size())),
        result.relative_residual, result.scaled_residual, result.estimated_error,
        result.limited_by_rounding != 0, result.converged != 0 ? "" : loxos_error_message());
  }

  void slowModes(const Block<double>& modes, const List<double>& rates) {
    LongCall call;
    const StageInterrupts interrupts(call);
    check(call.run([&] {
      return loxos_get_slow_modes(solver_, countOf(modes), modes.data(), strideOf(modes), rates.data());
    }));
  }

  nb::tuple level(int index) {
    loxos_level level{};
    check(LongCall().run([&] { return loxos_get_level(solver_, index, &level); }));
    return nb::make_tuple(arraysOf(level.A), arraysOf(level.P),
                          arrayOf(level.coarse_points, level.coarse_count));
  }

  double figure(const std::string& name) const {
    double value = 0;
    check(loxos_get_summary_value(solver_, name.c_str(), &value));
    return value;
  }

  std::string table() const {
    const char* text = nullptr;
    check(loxos_get_summary_text(solver_, &text));
    return text;
  }

 private:
  struct Progress {
    nb::handle callback;
    LongCall call{};
    std::vector<double> residuals{};  ///< the largest of all blocks of right-hand sides
  };

  static int monitor(void* context, int iteration, double residual) {
    Progress& progress = *static_cast<Progress*>(context);
    progress.residuals.resize(std::max<std::size_t>(progress.residuals.size(), iteration + 1));
    progress.residuals[iteration] = std::max(progress.residuals[iteration], residual);
    bool stops = false;
    const auto callBack = [&] { stops = nb::cast<bool>(progress.callback(iteration, residual)); };
    const bool hasRaised = progress.callback.is_valid() && progress.call.isStoppedBy(callBack);
    return hasRaised || stops || progress.call.isInterrupted() ? 1 : 0;
  }

  loxos_solver* solver_ = nullptr;
};

}  // namespace

NB_MODULE(loxos_bindings, module) {
  nb::set_leak_warnings(false);  // they would blame Loxos for any object that outlives the interpreter
  module.def("stop_other_threads", [] { exitingThread = std::this_thread::get_id(); });
  nb::class_<Solver>(module, "Solver")
      .def(nb::init<>())
      .def("set_parameter", &Solver::setParameter)
      .def("parameters", &Solver::parameters)
      .def("set_up", &Solver::setUp<std::int32_t, loxos_set_matrix_i32>)
      .def("set_up", &Solver::setUp<std::int64_t, loxos_set_matrix_i64>)
      .def("apply", &Solver::apply, nb::arg(), nb::arg().noconvert(), nb::arg())
      .def("solve", &Solver::solve, nb::arg(), nb::arg().noconvert(), nb::arg(), nb::arg(), nb::arg().none())
      .def("slow_modes", &Solver::slowModes, nb::arg().noconvert(), nb::arg().noconvert())
      .def("level", &Solver::level)
      .def("figure", &Solver::figure)
      .def("table", &Solver::table);
}
