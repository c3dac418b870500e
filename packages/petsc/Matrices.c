#include "Plugin.h"

#if defined(PETSC_USE_64BIT_INDICES)
#define setMatrix loxos_set_matrix_i64
#else
#define setMatrix loxos_set_matrix_i32
#endif

/// A reference to A if it can give whole rows, and otherwise a copy that can.
static PetscErrorCode withWholeRows(Mat A, Mat* result) {
  PetscBool hasRows = PETSC_FALSE;
  PetscFunctionBegin;
  PetscCall(PetscObjectBaseTypeCompareAny((PetscObject)A, &hasRows, MATSEQAIJ, MATMPIAIJ, MATSEQBAIJ,
                                          MATMPIBAIJ, ""));
  if (hasRows) {
    PetscCall(PetscObjectReference((PetscObject)A));
    *result = A;
  } else {
    PetscCall(MatConvert(A, MATAIJ, MAT_INITIAL_MATRIX, result));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Fills the offsets, and the entries too unless their arrays are null.
static PetscErrorCode copyRows(Mat A, PetscInt* offsets, PetscInt* columns, double* values) {
  PetscInt first = 0;
  PetscInt end = 0;
  PetscFunctionBegin;
  PetscCall(MatGetOwnershipRange(A, &first, &end));
  offsets[0] = 0;
  for (PetscInt i = 0; i < end - first; ++i) {
    PetscInt size = 0;
    const PetscInt* rowColumns = NULL;
    const PetscScalar* rowValues = NULL;
    const PetscInt** wantedColumns = columns != NULL ? &rowColumns : NULL;
    const PetscScalar** wantedValues = columns != NULL ? &rowValues : NULL;
    PetscCall(MatGetRow(A, first + i, &size, wantedColumns, wantedValues));
    offsets[i + 1] = offsets[i] + size;
    for (PetscInt k = 0; columns != NULL && k < size; ++k) {
      columns[offsets[i] + k] = rowColumns[k];
      values[offsets[i] + k] = rowValues[k];
    }
    PetscCall(MatRestoreRow(A, first + i, &size, wantedColumns, wantedValues));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode requireSquare(PC pc) {
  PetscBool isSquare = PETSC_FALSE;
  PetscFunctionBegin;
  PetscCall(MatHasCongruentLayouts(pc->pmat, &isSquare));
  PetscCheck(isSquare, PetscObjectComm((PetscObject)pc), PETSC_ERR_ARG_SIZ,
             "Loxos: the matrix must be square, with its columns distributed like its rows.");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Finds A, or a part of it, that PETSc could convert only by one product for each column. Null if there is
/// none.
static PetscErrorCode findPartWithoutRows(Mat A, Mat* found) {  // NOLINT(misc-no-recursion): nests may nest
  MatType type = NULL;
  PetscBool hasRows = PETSC_FALSE;
  PetscFunctionBegin;
  *found = NULL;
  PetscCall(MatGetType(A, &type));
  if (strcmp(type, MATNEST) == 0) {
    PetscInt rows = 0;
    PetscInt columns = 0;
    Mat** blocks = NULL;
    PetscCall(MatNestGetSubMats(A, &rows, &columns, &blocks));
    for (PetscInt k = 0; k < rows * columns && *found == NULL; ++k) {
      if (blocks[k / columns][k % columns] != NULL) {
        PetscCall(findPartWithoutRows(blocks[k / columns][k % columns], found));
      }
    }
  } else if (strcmp(type, MATTRANSPOSEVIRTUAL) == 0) {
    Mat original = NULL;
    PetscCall(MatTransposeGetMat(A, &original));
    PetscCall(findPartWithoutRows(original, found));
  } else if (strcmp(type, MATNORMAL) == 0) {
    Mat factor = NULL;
    PetscCall(MatNormalGetMat(A, &factor));
    PetscCall(findPartWithoutRows(factor, found));
  } else if (strcmp(type, MATIS) != 0) {
    PetscCall(MatHasOperation(A, MATOP_GET_ROW, &hasRows));
    *found = hasRows && strcmp(type, MATSHELL) != 0 ? NULL : A;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode requireEntries(PC pc) {
  Mat part = NULL;
  MatType type = "";
  PetscFunctionBegin;
  PetscCall(findPartWithoutRows(pc->pmat, &part));
  if (part != NULL) {
    PetscCall(MatGetType(part, &type));
  }
  PetscCheck(
      part == NULL, PetscObjectComm((PetscObject)pc), PETSC_ERR_SUP,
      "Loxos: %s has the type %s, which gives no rows, but Loxos needs its entries. %s",
      part == pc->pmat ? "the matrix" : "a part of the matrix", type,
      strcmp(type, MATSCHURCOMPLEMENT) == 0
          ? "Use -pc_fieldsplit_schur_precondition selfp, which assembles an approximation."
          : "Pass an assembled matrix as the second one of KSPSetOperators, or use -snes_mf_operator.");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode passMatrix(PC pc) {
  const Plugin* plugin = pc->data;
  Mat A = NULL;
  PetscInt rows = 0;
  PetscInt* offsets = NULL;
  PetscInt* columns = NULL;
  double* values = NULL;
  PetscFunctionBegin;
  PetscCall(requireEntries(pc));
  PetscCall(requireSquare(pc));
  PetscCall(withWholeRows(pc->pmat, &A));
  PetscCall(MatGetLocalSize(A, &rows, NULL));
  PetscCall(PetscMalloc1(rows + 1, &offsets));
  PetscCall(copyRows(A, offsets, NULL, NULL));
  PetscCall(PetscMalloc2(offsets[rows], &columns, offsets[rows], &values));
  PetscCall(copyRows(A, offsets, columns, values));
  const int status = setMatrix(plugin->solver, rows, offsets, columns, values);
  PetscCall(PetscFree2(columns, values));
  PetscCall(PetscFree(offsets));
  PetscCall(noteMatrix(pc, A));
  PetscCall(MatDestroy(&A));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

// Loxos tries the constant by itself, and finds out which vectors are null vectors.
PetscErrorCode passNearNullVectors(PC pc) {
  const Plugin* plugin = pc->data;
  MatNullSpace spaces[2] = {NULL, NULL};
  PetscInt counts[2] = {0, 0};
  const Vec* vectors[2] = {NULL, NULL};
  PetscInt rows = 0;
  double* block = NULL;
  PetscFunctionBegin;
  PetscCall(MatGetNearNullSpace(pc->pmat, &spaces[0]));
  PetscCall(MatGetNullSpace(pc->pmat, &spaces[1]));
  for (int s = 0; s < 2; ++s) {
    if (spaces[s] != NULL && (s == 0 || spaces[1] != spaces[0])) {
      PetscCall(MatNullSpaceGetVecs(spaces[s], NULL, &counts[s], &vectors[s]));
    }
  }
  const PetscInt count = counts[0] + counts[1];
  PetscCall(MatGetLocalSize(pc->pmat, &rows, NULL));
  PetscCall(PetscMalloc1((size_t)count * (size_t)rows + 1, &block));
  for (PetscInt k = 0; k < count; ++k) {
    Vec vector = k < counts[0] ? vectors[0][k] : vectors[1][k - counts[0]];
    const PetscScalar* values = NULL;
    PetscCall(VecGetArrayRead(vector, &values));
    PetscCall(PetscArraycpy(block + (size_t)k * (size_t)rows, values, rows));
    PetscCall(VecRestoreArrayRead(vector, &values));
  }
  const int status = loxos_set_near_null_vectors(plugin->solver, (int)count, block, rows);
  PetscCall(PetscFree(block));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}
