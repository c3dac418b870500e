/* A program that traps floating-point exceptions, as plasma codes often do. A trap ends it with SIGFPE. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): glibc asks for this name */
#include <fenv.h>
#include <loxos.h>
#include <stdio.h>

enum { side = 80, rows = side * side, traps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW };

static int32_t offsets[rows + 1];
static int32_t columns[5 * rows];
static double values[5 * rows];
static double b[rows];
static double x[rows];

static void assemble(double advection) {
  const int steps[] = {-side, -1, 0, 1, side};
  const double stencil[] = {-1, -1 - advection, 4 + advection, -1, -1};
  int entries = 0;
  for (int i = 0; i < rows; ++i) {
    for (int k = 0; k < 5; ++k) {
      const int j = i + steps[k];
      if (j >= 0 && j < rows && (j / side == i / side || j % side == i % side)) {
        columns[entries] = j;
        values[entries++] = stencil[k];
      }
    }
    offsets[i + 1] = entries;
    b[i] = 1;
    x[i] = 0;
  }
}

static int failsWith(const char* name, const char* value) {
  loxos_solver* solver = NULL;
  loxos_level level;
  const int fails = loxos_create_serial(&solver) || loxos_set_parameter(solver, name, value) ||
                    loxos_set_matrix_i32(solver, rows, offsets, columns, values) || loxos_setup(solver) ||
                    loxos_solve(solver, 1, b, rows, x, rows, 1e-8, 100, NULL) ||
                    loxos_apply_transposed(solver, 1, b, rows, x, rows) ||
                    loxos_get_slow_modes(solver, 1, x, rows, NULL) || loxos_get_level(solver, 0, &level) ||
                    loxos_update_values(solver, values);
  if (fails) {
    printf("%s %s: %s\n", name, value, loxos_error_message());
  }
  return loxos_destroy(solver) || fails;
}

int main(void) {
  const char* parameters[][2] = {{"strategy", "auto"},
                                 {"strategy", "rich"},
                                 {"coarsening: type", "classical"},
                                 {"kernels", "portable"},
                                 {"bootstrap: target rate", "0"}};
  int fails = 0;
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(traps);
  for (int advection = 0; advection < 2; ++advection) {
    for (int k = 0; k < 5; ++k) {
      assemble(advection);
      fails = failsWith(parameters[k][0], parameters[k][1]) || fails;
    }
  }
  if (fegetexcept() != traps || fetestexcept(traps) != 0) {
    puts("The program's traps or flags have changed.");
    return 1;
  }
  return fails;
}
