"""Complex matrices, which are solved in their real form."""

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg as sla

import loxos


def fourier_mode(side=60, wave=0.2):
    """One toroidal mode of heat conduction along a field that leaves the plane. It is Hermitian."""
    step = sp.diags([-1.0, 1.0], [-1, 0], shape=(side + 1, side))
    mean = abs(step) / 2
    along = 0.9 * sp.kron(mean, step) + 0.4 * sp.kron(step, mean) + 1j * wave * sp.kron(mean, mean)
    return sp.csr_array(100 * along.conj().T @ along + sp.kronsum(step.T @ step, step.T @ step))


@pytest.fixture
def x():
    return np.random.default_rng(0).normal(size=(3600, 2)).view(complex)[:, 0]


@pytest.mark.parametrize("shift", [0, 0.05j])
def test_the_solution_is_that_of_the_complex_system(x, shift):
    A = fourier_mode() + shift * sp.eye(3600)
    M = loxos.Preconditioner(A, coarse_max_fill=0)
    assert M.dtype == complex and M.shape == A.shape and M.is_symmetric == (shift == 0)
    result = M.solve(A @ x)
    assert result.converged and 1 < result.iterations <= 30
    assert result.x == pytest.approx(x, abs=1e-5)
    assert M.solve(A @ x, x).iterations == 0
    block = np.column_stack([x, x.real, 1j * x])
    assert M.solve(A @ block).x == pytest.approx(block, abs=1e-5)


def test_the_operator_is_linear_over_the_complex_numbers_and_serves_scipy(x):
    A = fourier_mode() + 0.05j * sp.eye(3600)
    M = loxos.Preconditioner(A, coarse_max_fill=0)
    assert M @ ((2 + 3j) * x) == pytest.approx((2 + 3j) * (M @ x))
    assert np.vdot(x[::-1], M @ x) == pytest.approx(np.vdot(M.H @ x[::-1], x), rel=1e-4)
    assert sla.gmres(A, A @ x, M=M, restart=30, maxiter=2, atol=0)[1] == 0


def test_an_update_keeps_the_kind_of_number(A, x):
    M = loxos.Preconditioner(fourier_mode(), near_null_vectors=np.ones(3600))
    M.update(A)
    assert M.solve(A @ x).x == pytest.approx(x, abs=1e-4)
    assert M.slow_modes(2).shape == (3600, 2)
    assert M.plot(np.indices((60, 60)).reshape(2, -1).T).get_title() == "Coarse points on level 0"
    with pytest.raises(TypeError, match="complex"):
        loxos.Preconditioner(A).update(fourier_mode())
