/* Loxos from C, under conjugate gradients of the program's own. Each rank holds a strip of a square grid. */
#include <loxos.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { side = 128, size = side * side };

/* Room for all rows, of which a rank uses its own. */
static int32_t offsets[size + 1], columns[7 * size];
static double values[7 * size];
static int first, rows;

static void check(int status) {
  if (status != LOXOS_SUCCESS) {
    fprintf(stderr, "%s\n", loxos_error_message());
    MPI_Abort(MPI_COMM_WORLD, status);
  }
}

/* Finite differences for diffusion that is 10,000 times faster along `angle` than across it. */
static void assemble(double angle) {
  const double a = 1e-4 + pow(cos(angle), 2), b = cos(angle) * sin(angle), c = 1e-4 + pow(sin(angle), 2);
  const int dx[7] = {0, -1, 1, 0, 0, -1, 1}, dy[7] = {0, 0, 0, -1, 1, -1, 1};
  const double stencil[7] = {2 * (a + c - b), b - a, b - a, b - c, b - c, -b, -b};
  int entries = 0;
  for (int i = 0; i < rows; ++i) {
    for (int k = 0; k < 7; ++k) {
      const int x = (first + i) % side + dx[k], y = (first + i) / side + dy[k];
      if (x >= 0 && x < side && y >= 0 && y < side) {
        columns[entries] = x + side * y;
        values[entries++] = stencil[k];
      }
    }
    offsets[i + 1] = entries;
  }
}

/* To stay short, every rank gets all of x. A real program exchanges only what its neighbours need. */
static void multiply(const double* x, double* y) {
  static double whole[size];
  for (int j = 0; j < size; ++j) {
    whole[j] = j >= first && j < first + rows ? x[j - first] : 0;
  }
  MPI_Allreduce(MPI_IN_PLACE, whole, size, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  for (int i = 0; i < rows; ++i) {
    y[i] = 0;
    for (int k = offsets[i]; k < offsets[i + 1]; ++k) {
      y[i] += values[k] * whole[columns[k]];
    }
  }
}

static double dot(const double* x, const double* y) {
  double sum = 0;
  for (int i = 0; i < rows; ++i) {
    sum += x[i] * y[i];
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return sum;
}

/* Solves A x = 1 to 1e-8. Returns the iterations, or -1 if 40 are not enough. */
static int solve(loxos_solver* solver, double* x) {
  static double r[size], z[size], p[size], Ap[size];
  for (int i = 0; i < rows; ++i) {
    x[i] = p[i] = 0;
    r[i] = 1;
  }
  double slope = 1;
  for (int iteration = 1; iteration <= 40; ++iteration) {
    check(loxos_apply(solver, 1, r, rows, z, rows));
    const double before = slope;
    slope = dot(r, z);
    for (int i = 0; i < rows; ++i) {
      p[i] = z[i] + slope / before * p[i];
    }
    multiply(p, Ap);
    const double length = slope / dot(p, Ap);
    for (int i = 0; i < rows; ++i) {
      x[i] += length * p[i];
      r[i] -= length * Ap[i];
    }
    if (sqrt(dot(r, r) / size) <= 1e-8) {
      return iteration;
    }
  }
  return -1;
}

int main(int argc, char** argv) {
  static double x[size];
  int rank = 0, ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  first = size * rank / ranks;
  rows = size * (rank + 1) / ranks - first;

  loxos_solver* solver = NULL;
  check(loxos_create(MPI_COMM_WORLD, &solver));
  check(loxos_set_parameter(solver, "reuse: type", "interpolation"));
  assemble(0.4);
  check(loxos_set_matrix_i32(solver, rows, offsets, columns, values));
  check(loxos_setup(solver));
  const int before = solve(solver, x);

  assemble(0.41);
  check(loxos_update_values(solver, values));
  const int after = solve(solver, x);

  const char* table = NULL;
  check(loxos_get_summary_text(solver, &table));
  if (rank == 0) {
    printf("%sCG took %d iterations, and %d after the direction turned\n", table, before, after);
  }
  check(loxos_destroy(solver));
  MPI_Finalize();
  return before > 0 && after > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
