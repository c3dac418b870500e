#include <cstdio>
#include <new>

#include "Loxos_Error.hpp"
#include "base/Stage.hpp"
#include "base/SuspendedTraps.hpp"
#include "c/Session.hpp"
#include "loxos.h"

#ifndef LOXOS_WITHOUT_MPI
#include "distributed/MpiNetwork.hpp"
#endif

struct loxos_solver : Loxos::Details::Session {
  using Session::Session;
};

namespace {

/// Of fixed size, so that it can still be written when memory has run out.
thread_local char lastError[2048] = "";

int failWith(int status, const char* prefix, const char* cause) noexcept {
  static_cast<void>(std::snprintf(lastError, sizeof(lastError), "%s%s", prefix, cause));
  return status;
}

template <class Work>
int statusOf(const Work& work) noexcept {
  try {
    const Loxos::Details::SuspendedTraps traps;
    work();
    return LOXOS_SUCCESS;
  } catch (const Loxos::InternalError& error) {
    return failWith(LOXOS_INTERNAL_ERROR, "", error.what());
  } catch (const Loxos::Error& error) {
    return failWith(LOXOS_BAD_INPUT, "", error.what());
  } catch (const std::bad_alloc& error) {
    return failWith(LOXOS_OUT_OF_MEMORY, "Loxos: out of memory: ", error.what());
  } catch (const std::exception& error) {
    return failWith(LOXOS_INTERNAL_ERROR, "Loxos: internal error: ", error.what());
  } catch (...) {
    return failWith(LOXOS_INTERNAL_ERROR, "Loxos: internal error: ", "an exception of unknown type");
  }
}

template <class T>
T* notNull(T* pointer, const char* name) {
  if (pointer == nullptr) {
    throw Loxos::Error(std::string("Loxos: the argument `") + name + "` is null.");
  }
  return pointer;
}

}  // namespace

const char* loxos_error_message() {
  return lastError;
}

#ifndef LOXOS_WITHOUT_MPI
int loxos_create(MPI_Comm comm, loxos_solver** solver) {
  return statusOf([&] {
    *notNull(solver, "solver") = nullptr;
    if (!Loxos::Details::isMpiRunning()) {
      throw Loxos::Error(
          "Loxos: MPI is not running. Call loxos_create() between MPI_Init() and MPI_Finalize().");
    }
    if (comm == MPI_COMM_NULL) {
      throw Loxos::Error("Loxos: the communicator is MPI_COMM_NULL. For one process, pass MPI_COMM_SELF.");
    }
    *solver = new loxos_solver(Loxos::Details::networkOf(comm));
  });
}
#endif

int loxos_create_serial(loxos_solver** solver) {
  return statusOf([&] {
    *notNull(solver, "solver") = nullptr;
    *solver = new loxos_solver(nullptr);
  });
}

int loxos_destroy(loxos_solver* solver) {
  return statusOf([&] { delete solver; });
}

int loxos_set_parameter(loxos_solver* solver, const char* name, const char* value) {
  return statusOf(
      [&] { notNull(solver, "solver")->setParameter(notNull(name, "name"), notNull(value, "value")); });
}

int loxos_get_parameter(loxos_solver* solver, int index, const char** name, const char** value,
                        const char** meaning) {
  return statusOf([&] {
    const auto* parameter = notNull(solver, "solver")->describeParameter(index);
    *notNull(name, "name") = parameter != nullptr ? parameter->name.c_str() : nullptr;
    *notNull(value, "value") = parameter != nullptr ? parameter->value.c_str() : nullptr;
    *notNull(meaning, "meaning") = parameter != nullptr ? parameter->meaning.c_str() : nullptr;
  });
}

int loxos_watch_stages(void (*notify)(const char* stage, int isBeginning)) {
  Loxos::Details::Stage::watchWith(notify);
  return LOXOS_SUCCESS;
}

int loxos_set_index_base(loxos_solver* solver, int base) {
  return statusOf([&] { notNull(solver, "solver")->setIndexBase(base); });
}

int loxos_set_matrix_i32(loxos_solver* solver, int32_t rows, const int32_t* offsets, const int32_t* columns,
                         const double* values) {
  return statusOf([&] { notNull(solver, "solver")->setMatrix(rows, offsets, columns, values); });
}

int loxos_set_matrix_i64(loxos_solver* solver, int64_t rows, const int64_t* offsets, const int64_t* columns,
                         const double* values) {
  return statusOf([&] { notNull(solver, "solver")->setMatrix(rows, offsets, columns, values); });
}

int loxos_set_near_null_vectors(loxos_solver* solver, int count, const double* vectors, int64_t stride) {
  return statusOf([&] { notNull(solver, "solver")->setNearNullVectors({vectors, stride, count}); });
}

int loxos_setup(loxos_solver* solver) {
  return statusOf([&] { notNull(solver, "solver")->setUp(); });
}

int loxos_update_values(loxos_solver* solver, const double* values) {
  return statusOf([&] { notNull(solver, "solver")->updateValues(values); });
}

int loxos_apply(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                int64_t y_stride) {
  return statusOf([&] {
    notNull(solver, "solver")->apply({x, x_stride, count}, {y, y_stride, count}, false);
  });
}

int loxos_apply_transposed(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                           int64_t y_stride) {
  return statusOf([&] {
    notNull(solver, "solver")->apply({x, x_stride, count}, {y, y_stride, count}, true);
  });
}

int loxos_apply_on_device(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                          int64_t y_stride) {
  return statusOf([&] {
    notNull(solver, "solver")->applyOnDevice({x, x_stride, count}, {y, y_stride, count}, false);
  });
}

int loxos_apply_transposed_on_device(loxos_solver* solver, int count, const double* x, int64_t x_stride,
                                     double* y, int64_t y_stride) {
  return statusOf([&] {
    notNull(solver, "solver")->applyOnDevice({x, x_stride, count}, {y, y_stride, count}, true);
  });
}

int loxos_has_gpu() {
  return Loxos::Details::hasGpu() ? 1 : 0;
}

int loxos_project_onto_range(loxos_solver* solver, int count, double* vectors, int64_t stride) {
  return statusOf([&] { notNull(solver, "solver")->projectOntoRange({vectors, stride, count}); });
}

int loxos_solve(loxos_solver* solver, int count, const double* b, int64_t b_stride, double* x,
                int64_t x_stride, double tolerance, int max_iterations, loxos_result* result) {
  Loxos::SolveResult found;
  const int status = statusOf([&] {
    found = notNull(solver, "solver")
                ->solve({b, b_stride, count}, {x, x_stride, count}, {tolerance, max_iterations});
  });
  if (status != LOXOS_SUCCESS) {
    return status;
  }
  if (result != nullptr) {
    *result = {found.converged ? 1 : 0,         found.iterations,
               found.relativeResidual,          found.estimatedError,
               found.limitedByRounding ? 1 : 0, found.scaledResidual};
  }
  return found.converged
             ? LOXOS_SUCCESS
             : failWith(LOXOS_NOT_CONVERGED, "Loxos: the solve did not converge. ", found.failure.c_str());
}

int loxos_set_monitor(loxos_solver* solver, int (*monitor)(void* context, int iteration, double residual),
                      void* context) {
  return statusOf([&] {
    Loxos::Details::Session::Monitor wrapped;
    if (monitor != nullptr) {
      wrapped = [=](int iteration, double residual) { return monitor(context, iteration, residual) != 0; };
    }
    notNull(solver, "solver")->setMonitor(wrapped);
  });
}

int loxos_get_slow_modes(loxos_solver* solver, int count, double* modes, int64_t stride, double* rates) {
  return statusOf([&] { notNull(solver, "solver")->findSlowModes({modes, stride, count}, rates); });
}

int loxos_get_level(loxos_solver* solver, int index, loxos_level* level) {
  return statusOf([&] {
    const loxos_level found = notNull(solver, "solver")->level(index);
    *notNull(level, "level") = found;
  });
}

int loxos_get_summary_value(const loxos_solver* solver, const char* name, double* value) {
  return statusOf(
      [&] { *notNull(value, "value") = notNull(solver, "solver")->summaryValue(notNull(name, "name")); });
}

int loxos_get_summary_text(const loxos_solver* solver, const char** text) {
  return statusOf([&] { *notNull(text, "text") = notNull(solver, "solver")->summaryText().c_str(); });
}
