/* The C interface of Loxos: an algebraic multigrid preconditioner for the matrices of elliptic problems.
 * It needs no Trilinos. Link the CMake target Loxos::core.
 *
 *     loxos_solver* solver;
 *     loxos_create(MPI_COMM_WORLD, &solver);
 *     loxos_set_matrix_i32(solver, rows, offsets, columns, values);
 *     if (loxos_setup(solver) != LOXOS_SUCCESS) puts(loxos_error_message());
 *     loxos_solve(solver, 1, b, rows, x, rows, 1e-8, 500, &result);
 *     loxos_destroy(solver);
 *
 * A Krylov method of your own calls loxos_apply in each step. The default is a fixed operator, and symmetric
 * if the matrix is. With "cycle type" "nonlinear AMLI", which "preset" "paper" selects, the Krylov method
 * must be flexible.
 *
 * No function keeps a pointer to the caller's arrays, and none lets an exception out. Those marked collective
 * must be called on all ranks of the communicator, and report bad input on all of them. A solver stays usable
 * after an error. Two threads may use two solvers, but not the same one. */
#ifndef LOXOS_H
#define LOXOS_H

#ifndef LOXOS_WITHOUT_MPI /* which the CMake target defines in a build without it */
#include <mpi.h>
#endif
#include <stdint.h> /* NOLINT(modernize-deprecated-headers): this is C */

#ifdef __cplusplus
extern "C" {
#endif

typedef struct loxos_solver loxos_solver; /* NOLINT(modernize-use-using): this is C */

/* What the functions return. Later releases may add more. */
enum {
  LOXOS_SUCCESS = 0,
  LOXOS_BAD_INPUT = 1, /* an argument, a parameter, the matrix or the order of calls */
  LOXOS_OUT_OF_MEMORY =
      2, /* if this or the next hits only some ranks of a setup or an apply, the program aborts */
  LOXOS_INTERNAL_ERROR = 3,
  LOXOS_NOT_CONVERGED = 4 /* only from loxos_solve */
};

/* The values of "strategy" in the summary. */
enum { LOXOS_STRATEGY_PLAIN = 1, LOXOS_STRATEGY_RICH = 2, LOXOS_STRATEGY_DIRECT = 3 };

/* The values of "factor_precision" in the summary. */
enum { LOXOS_PRECISION_SINGLE = 1, LOXOS_PRECISION_DOUBLE = 2 };

/* How a solve ended. Each figure is that of the worst right-hand side, and is the same on all ranks. */
typedef struct loxos_result { /* NOLINT(modernize-use-using): this is C */
  int converged;
  int iterations;
  double relative_residual; /* ||b - A x|| / ||b||, computed from x */
  double estimated_error;   /* ||x - A^-1 b|| / ||x||, as far as the preconditioner can tell; at most 1 */
  int limited_by_rounding;  /* it converged, though rounding kept the residual above the tolerance */
  double scaled_residual;   /* the relative residual with each row divided by its diagonal */
} loxos_result;

/* A rank's part of a sparse matrix, in the form that loxos_set_matrix_i64 takes. */
typedef struct loxos_rows { /* NOLINT(modernize-use-using): this is C */
  int64_t count;
  const int64_t* offsets;
  const int64_t* columns;
  const double* values;
} loxos_rows;

/* A rank's part of a level. The last level has no rows in P, and no coarse points. */
typedef struct loxos_level {  /* NOLINT(modernize-use-using): this is C */
  const int64_t* row_numbers; /* the global number of each row of A and P */
  loxos_rows A;               /* that of the next level is P^T A P */
  loxos_rows P;               /* it interpolates from the next level */
  int64_t coarse_count;
  const int64_t* coarse_points; /* listed rank after rank, they become the rows of the next level */
} loxos_level;

/* The cause of the calling thread's last error. It is valid until that thread's next error. */
const char* loxos_error_message(void); /* NOLINT(modernize-redundant-void-arg): this is C */

#ifndef LOXOS_WITHOUT_MPI
/* MPI must be running. If the program has not started Kokkos by the time it sets a matrix, Loxos does, and
 * ends it when the program exits. Collective. */
int loxos_create(MPI_Comm comm, loxos_solver** solver);
#endif

/* The same for this process alone. MPI need not be running, except that a parallel MUMPS needs it. */
int loxos_create_serial(loxos_solver** solver);

/* Null is ignored. Collective. */
int loxos_destroy(loxos_solver* solver);

/* Sets one parameter, such as "max levels" to "10", from the next setup on. The setup checks that all ranks
 * have set the same. */
int loxos_set_parameter(loxos_solver* solver, const char* name, const char* value);

/* Walks the parameters: gives the name, the present value and the meaning of number `index`, counted from 0.
 * Past the last, *name is null. The texts are valid until the next call of this function with this solver. */
int loxos_get_parameter(loxos_solver* solver, int index, const char** name, const char** value,
                        const char** meaning);

/* Says whether offsets, columns and the rows in messages count from 0, which is the default, or from 1. It
 * holds from the next matrix on. */
int loxos_set_index_base(loxos_solver* solver, int base);

/* Copies this rank's rows. The ranks hold consecutive rows in their order, and may hold none. Row i has the
 * entries offsets[i] to offsets[i + 1] - 1, and columns are global numbers; both count from 0. Rows need not
 * be sorted, and repeated entries are summed. A setup must follow. It can reuse the last if every rank has as
 * many rows as before. Collective. */
int loxos_set_matrix_i32(loxos_solver* solver, int32_t rows, const int32_t* offsets, const int32_t* columns,
                         const double* values);
int loxos_set_matrix_i64(loxos_solver* solver, int64_t rows, const int64_t* offsets, const int64_t* columns,
                         const double* values);

/* Copies vectors that the matrix nearly annihilates, for the next setups. Vector k starts at vectors[k *
 * stride]. The matrix must have been set, and one with other rows discards them, as does a count of 0.
 * Collective. */
int loxos_set_near_null_vectors(loxos_solver* solver, int count, const double* vectors, int64_t stride);

/* Builds the preconditioner, and keeps of the last one what the parameter "reuse: type" names. Collective. */
int loxos_setup(loxos_solver* solver);

/* Copies new values for the entries of the matrix, in the same order, and calls loxos_setup. Collective. */
int loxos_update_values(loxos_solver* solver, const double* values);

/* y = M x for `count` vectors, where M approximates the inverse of the matrix. Vector k starts at x[k *
 * x_stride]. x and y are the same or do not overlap. Collective, but it has no global step, so a rank that
 * passes a null pointer or too short a stride is told so alone; it still takes part, with zeros, so that the
 * others do not wait. */
int loxos_apply(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                int64_t y_stride);

/* The same with the transpose of M, for adjoint solves. It needs a linear cycle. The first call after a setup
 * prepares for it, and for multigrid on a nonsymmetric matrix forms the transposed levels. */
int loxos_apply_transposed(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                           int64_t y_stride);

/* loxos_apply and loxos_apply_transposed for vectors in the memory of Kokkos's default execution space, such
 * as a GPU's. They wait for all work on the device, and y is complete on return. The host's kernels work on
 * copies. */
int loxos_apply_on_device(loxos_solver* solver, int count, const double* x, int64_t x_stride, double* y,
                          int64_t y_stride);
int loxos_apply_transposed_on_device(loxos_solver* solver, int count, const double* x, int64_t x_stride,
                                     double* y, int64_t y_stride);

/* 1 if that space is a GPU, and 0 if it is the host. */
int loxos_has_gpu(void); /* NOLINT(modernize-redundant-void-arg): this is C */

/* Takes from each vector its part outside the range of a singular matrix, by the least change in the 2-norm.
 * That makes a right-hand side consistent. For a symmetric matrix it also gives the solution of least norm.
 * It changes nothing unless the setup has found null vectors that the transpose shares. Collective. */
int loxos_project_onto_range(loxos_solver* solver, int count, double* vectors, int64_t stride);

/* Solves A x = b for `count` right-hand sides, by CG where that is valid and by restarted GMRES otherwise. x
 * holds the initial guess, such as zeros, and does not overlap b. The solve has converged once the estimated
 * error is within the square root of the tolerance, and the true relative residual is within the tolerance,
 * also with each row divided by its diagonal, or as small as rounding allows. Otherwise it returns
 * LOXOS_NOT_CONVERGED and leaves the iterate with the least estimated error, and loxos_error_message() says
 * why. `result` may be null. Collective. */
int loxos_solve(loxos_solver* solver, int count, const double* b, int64_t b_stride, double* x,
                int64_t x_stride, double tolerance, int max_iterations, loxos_result* result);

/* From now on loxos_solve calls `monitor` before its first step and after each, with its own estimate of the
 * relative residual. Many right-hand sides are solved in blocks, and each block counts from 0. If the monitor
 * returns other than 0 on any rank, the solve stops. It must not use this solver. Null ends that. */
int loxos_set_monitor(loxos_solver* solver, int (*monitor)(void* context, int iteration, double residual),
                      void* context);

/* Finds the `count` errors that the cycle reduces least, the slowest first, each with a largest entry of 1.
 * They show where the preconditioner is weak. Vector k starts at modes[k * stride]. Unless `rates` is null,
 * rates[k] is the factor by which one cycle reduces it. This costs 30 + 4 * count cycles. Collective. */
int loxos_get_slow_modes(loxos_solver* solver, int count, double* modes, int64_t stride, double* rates);

/* Level number `index`, where 0 is the finest. To save memory, the first call after a setup forms the levels
 * again. The arrays are valid until the next call of this function with this solver. Collective. */
int loxos_get_level(loxos_solver* solver, int index, loxos_level* level);

/* A figure of the last setup, the same on all ranks: "strategy", "levels", "grid_complexity",
 * "operator_complexity", "bootstrap_cycles", "null_vectors", "factor_entries" and "factor_precision" (both 0
 * unless MUMPS was used), "factor_age" (how often the matrix has changed since it was factorised),
 * "measured_rate", "predicted_iterations" or "peak_bytes" (of memory, on all ranks together). These are 0 or
 * 1: "prediction_is_lower_bound", "is_symmetric" (CG is valid), "is_matrix_symmetric", "is_linear",
 * "is_negative_definite" and "reused_setup". */
int loxos_get_summary_value(const loxos_solver* solver, const char* name, double* value);

/* The table of levels. The text belongs to the solver, and is valid until its next setup. */
int loxos_get_summary_text(const loxos_solver* solver, const char** text);

/* For a host's profiler: from now on `notify` is called as each stage that the calling thread runs begins
 * and ends. Stages nest, and their names last as long as the program. Null ends that. */
int loxos_watch_stages(void (*notify)(const char* stage, int isBeginning));

#ifdef __cplusplus
}
#endif

#endif
