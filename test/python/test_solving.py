import copy

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg as sla

import loxos


def error(A, x, b):
    exact = sla.spsolve(sp.csc_matrix(A, dtype=float), b)
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


def test_a_solve_reports_its_residuals_and_bounds_its_error(A, b):
    seen = []
    result = loxos.Preconditioner(A).solve(b, callback=lambda *step: seen.append(step))
    assert result.converged and result.message == "" and 3 < result.iterations <= 20
    assert seen == list(enumerate(result.residuals)) and len(seen) == result.iterations + 1
    assert result.relative_residual == pytest.approx(np.linalg.norm(b - A @ result.x) / np.linalg.norm(b), rel=1e-3)
    assert error(A, result.x, b) <= result.estimated_error <= 1e-4


@pytest.mark.parametrize("method", [sla.cg, sla.gmres, sla.bicg])
def test_scipy_converges_with_it(A, b, method):
    x, info = method(A, b, M=loxos.Preconditioner(A), maxiter=15, atol=0)
    assert info == 0 and error(A, x, b) < 1e-4


def test_lobpcg_finds_the_least_eigenvalues(A):
    start = np.random.default_rng(0).normal(size=(A.shape[0], 3))
    values, _ = sla.lobpcg(A, start, M=loxos.Preconditioner(A), largest=False, tol=1e-6, maxiter=200)
    assert np.sort(values) == pytest.approx(np.sort(sla.eigsh(A.tocsc(), 3, sigma=0)[0]), rel=1e-5)


def insulated_square(side, angle=0.5, epsilon=1e-4):
    """The stiffness and mass matrices of bilinear elements with no boundary condition."""
    step = sp.diags([-1.0, 1.0], [0, 1], shape=(side - 1, side))
    mean = abs(step) / 2
    stiffness, mass, slope = step.T @ step, mean.T @ mean + step.T @ step / 12, mean.T @ step
    c, s = np.cos(angle), np.sin(angle)
    A = (epsilon + c * c) * sp.kron(mass, stiffness) + (epsilon + s * s) * sp.kron(stiffness, mass)
    A += c * s * (sp.kron(slope, slope.T) + sp.kron(slope.T, slope))
    return sp.csr_array(A), sp.csr_array(sp.kron(mass, mass) / side**2)


@pytest.mark.parametrize("strategy", ["plain", "direct"])
@pytest.mark.parametrize("squares", [1, 2])
def test_lobpcg_finds_every_zero_eigenvalue(strategy, squares):
    pencils = [insulated_square(48 - 9 * k) for k in range(squares)]
    A, B = (sp.block_diag(blocks, "csr") for blocks in zip(*pencils, strict=True))
    start = np.random.default_rng(0).normal(size=(A.shape[0], squares + 2))
    M = loxos.Preconditioner(A, strategy=strategy)
    values, _ = sla.lobpcg(A, start, B, M=M, largest=False, tol=1e-6, maxiter=100)
    exact = np.sort(sla.eigsh(A.tocsc(), squares + 2, B.tocsc(), sigma=-1e-4)[0])
    assert M.null_vectors == squares and np.sort(values) == pytest.approx(exact, rel=1e-2, abs=1e-5)


def test_a_neumann_matrix_in_single_precision_is_solved():
    rng = np.random.default_rng(0)
    step = sp.diags([1.0, -1.0], [0, 1], shape=(29, 30))
    gradient = sp.vstack([sp.kron(step, sp.eye(30)), sp.kron(sp.eye(30), step)])
    for _ in range(6):
        A = gradient.T @ sp.diags(rng.uniform(1, 2, gradient.shape[0])) @ gradient
        x = rng.normal(size=900)
        assert loxos.solve(A.astype(np.float32), A @ x) == pytest.approx(x - x.mean(), abs=1e-4)


def test_a_solve_says_when_rounding_limits_it(A, b):
    M = loxos.Preconditioner(A)
    results = M.solve(b), M.solve(b, tol=1e-17)
    assert [(result.converged, result.limited_by_rounding) for result in results] == [(True, False), (True, True)]


def test_batches_of_vectors_lie_in_rows_as_scipy_passes_them(rotated):
    M = loxos.Preconditioner(rotated(5))
    X = np.random.default_rng(0).normal(size=(2, 25, 25))
    assert M._matvec(X[0]) == pytest.approx((M @ X[0].T).T)
    assert M._rmatvec(X)[1] == pytest.approx((M @ X[1].T).T)
    assert M._matmat(X)[1] == pytest.approx(M @ X[1])


def test_a_copy_is_independent(A, b):
    M = loxos.Preconditioner(A)
    x = M.solve(b).x
    first, second = copy.copy(M), copy.copy(M)
    first.update(2 * A)
    assert M.solve(b).x == pytest.approx(x)
    M.update(4 * A)
    assert first.solve(b).x == pytest.approx(x / 2, abs=1e-6)
    assert second.solve(b).x == pytest.approx(x)


@pytest.mark.parametrize("width", [0, 1, 2, 11])
@pytest.mark.parametrize("order", ["C", "F"])
def test_a_block_is_treated_column_by_column(A, width, order):
    M = loxos.Preconditioner(A)
    B = np.asarray(np.random.default_rng(0).normal(size=(A.shape[0], width)), order=order)
    Y, X = M.matmat(B), M.solve(B).x
    assert Y.shape == X.shape == B.shape
    for k in range(width):
        assert Y[:, k] == pytest.approx(M @ B[:, k], rel=1e-9, abs=1e-9)
        assert error(A, X[:, k], B[:, k]) < 1e-6


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "lil", "dok", "bsr"])
def test_every_format_is_read_the_right_way_round(rotated, layout, kind):
    A = rotated(20, epsilon=1) + sp.diags([0.3, -0.3], [0, -1], shape=(400, 400))
    given = getattr(sp, f"{layout}_{kind}")(A)
    assert error(A, loxos.solve(given, np.ones(400)), np.ones(400)) < 1e-7


@pytest.mark.parametrize("dtype", [np.int8, np.int64, np.float32, np.longdouble])
@pytest.mark.parametrize("index", [np.int32, np.int64])
def test_any_real_type_and_index_width(dtype, index):
    A = sp.diags([-1.0, 3.0, -1.0], [-1, 0, 1], shape=(500, 500)).tocsr().astype(dtype)
    A.indices, A.indptr = A.indices.astype(index), A.indptr.astype(index)
    assert error(A, loxos.solve(A, np.ones(500, dtype)), np.ones(500)) < 1e-7


def test_dense_and_tiny_matrices():
    assert loxos.solve(np.array([[2, -1], [-1, 2]]), [1, 1]) == pytest.approx([1, 1])
    assert loxos.solve(sp.csr_array([[4.0]]), [2]) == pytest.approx([0.5])


def test_the_users_arrays_are_neither_kept_nor_changed(A, b):
    M = loxos.Preconditioner(A)
    exact = M.solve(b).x
    A.data[:] = np.nan
    guess = exact.copy()
    guess.flags.writeable = b.flags.writeable = False
    assert M.solve(b, guess, tol=1e-6).iterations == 0
    assert M.solve(2 * b, guess).x == pytest.approx(2 * exact, abs=1e-4)
    assert (guess == exact).all()


def test_an_update_reuses_the_setup_and_solves_the_new_matrix(rotated, A, b):
    M = loxos.Preconditioner(A)
    before = M.levels
    turned = rotated(60, angle=0.41)
    M.update(turned)
    assert M.reused_setup and error(turned, M.solve(b).x, b) < 1e-6
    assert abs(M.levels[0].A - turned).max() < 1e-12 < abs(before[0].A - turned).max()


def test_near_null_vectors_are_projected_out():
    line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(40, 40)).tolil()
    line[0, 0] = line[-1, -1] = 1
    scale = np.random.default_rng(0).uniform(0.1, 10, 1600)
    A = sp.diags(scale) @ sp.kronsum(line, line) @ sp.diags(scale)
    M = loxos.Preconditioner(A, near_null_vectors=1 / scale)
    assert M.null_vectors == 1 and M.solve(A @ scale).converged
    assert M.slow_modes(2, return_rates=True)[1][0] < 0.7


@pytest.mark.parametrize("strategy", ["plain", "rich", "direct"])
def test_each_strategy(A, b, strategy):
    M = loxos.Preconditioner(A, strategy=strategy)
    assert M.strategy == strategy and (M.factor_entries > 0) == (strategy == "direct")
    assert M.factor_precision == ("double" if strategy == "direct" else None)
    assert error(A, M.solve(b).x, b) < 1e-6


def guenter_cube(side, ratio):
    """Symmetric differences for conduction along a slanted field, on which multigrid fails."""
    step = sp.diags([1.0, -1.0], [0, -1], shape=(side + 1, side))
    mean, line = abs(step) / 2, step.T @ step
    product = lambda x, y, z: sp.kron(x, sp.kron(y, z))  # noqa: E731
    slope = product(step, mean, mean) + 0.4 * product(mean, step, mean) + 0.3 * product(mean, mean, step)
    return sp.csr_array(ratio * slope.T @ slope + sp.kronsum(line, sp.kronsum(line, line)))


def test_a_factor_in_single_precision_serves_the_next_matrix_too():
    A = guenter_cube(24, 1e7)
    M = loxos.Preconditioner(A)
    assert (M.factor_precision, M.factor_age) == ("single", 0)
    later = A + 1e-2 * sp.eye(A.shape[0])
    M.update(later)
    assert (M.factor_precision, M.factor_age) == ("single", 1)
    x = np.random.default_rng(0).uniform(-1, 1, A.shape[0])
    assert np.linalg.norm(M.solve(later @ x, tol=1e-12).x - x) < 1e-5 * np.linalg.norm(x)


def test_a_failure_is_a_result_or_an_error_that_holds_one(A, b):
    result = loxos.Preconditioner(A).solve(b, maxiter=2)
    assert not result.converged and "limit of 2" in result.message
    with pytest.raises(loxos.ConvergenceError, match="limit of 2") as raised:
        loxos.solve(A, b, maxiter=2)
    assert (raised.value.result.x == result.x).all()


def test_a_callback_can_stop_the_solve_or_raise(A, b):
    M = loxos.Preconditioner(A)

    def raise_at_three(kind):
        def callback(iteration, _):
            if iteration == 3:
                raise kind

        return callback

    result = M.solve(b, callback=raise_at_three(StopIteration))
    assert (result.converged, result.iterations) == (False, 3) and result.relative_residual < 0.5
    with pytest.raises(ZeroDivisionError):
        M.solve(b, callback=raise_at_three(ZeroDivisionError))
    with pytest.raises(RuntimeError, match="callback must not use"):
        M.solve(b, callback=lambda *_: M.update(A))
    assert M.solve(b, callback=lambda *_: True).converged


def test_large_blocks_are_not_taken_for_equations(A, b):
    M = loxos.Preconditioner(sp.bsr_array(A, blocksize=(100, 100)))
    assert M.parameters["number_of_equations"] == 1 and M.solve(b).converged


def test_the_result_has_the_scaled_residual(A, b):
    scale = sp.diags(np.geomspace(1, 1e3, len(b)))
    B = scale @ A @ scale
    result = loxos.Preconditioner(B).solve(b, maxiter=3)
    expected = np.linalg.norm((b - B @ result.x) / B.diagonal()) / np.linalg.norm(b / B.diagonal())
    assert result.scaled_residual == pytest.approx(expected) != result.relative_residual


def test_an_adjoint_solve_takes_about_the_iterations_of_the_forward_one(A, b):
    B = A + 0.3 * sp.diags([-1.0, 1.0], [-1, 0], shape=A.shape)
    M = loxos.Preconditioner(B, coarse_max_fill=0)

    def iterations(matrix, preconditioner):
        steps = []
        assert sla.gmres(matrix, b, M=preconditioner, atol=0, callback=steps.append, callback_type="pr_norm")[1] == 0
        return len(steps)

    assert iterations(B.T, M.T) <= iterations(B, M) + 2 < 20
