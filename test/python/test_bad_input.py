import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg as sla

import loxos


def changed(A, array, place, value):
    A = A.copy()
    getattr(A, array)[place] = value
    return A


BAD_MATRICES = [
    (lambda A: A[:, :-1], ValueError, "square"),
    (lambda A: "A", TypeError, "sparse matrix"),
    (sla.aslinearoperator, TypeError, "needs its entries"),
    (lambda A: changed(A, "data", A.indptr[7], np.nan), ValueError, "Row 7 .* NaN"),
    (lambda A: changed(A, "indices", 5, 10**6), ValueError, "column 1000000"),
    (lambda A: changed(A, "indptr", 5, 10**8), ValueError, "offsets that fall"),
    (lambda A: changed(A, "indptr", -1, 10**8), ValueError, "damaged"),
    (lambda A: A - sp.diags(A.diagonal()), ValueError, "zero diagonal"),
    (lambda A: A - 0.5 * sp.eye(A.shape[0]), ValueError, "indefinite"),
]


@pytest.mark.parametrize(("spoil", "kind", "cause"), BAD_MATRICES)
def test_a_bad_matrix_is_refused_and_the_last_good_one_stays(A, b, spoil, kind, cause):
    with pytest.raises(kind, match=cause):
        loxos.Preconditioner(spoil(A))
    M = loxos.Preconditioner(A)
    before = M @ b
    with pytest.raises(kind, match=cause):
        M.update(spoil(A))
    assert (M @ b == before).all()


@pytest.mark.parametrize(
    ("keywords", "kind", "cause"),
    [
        ({"coarse_max_fil": 0}, TypeError, "Did you mean 'coarse_max_fill'"),
        ({"tol": 1e-6}, TypeError, "keyword of solve"),
        ({"max_levels": 0}, ValueError, "max_levels .* from 1 to 100"),
        ({"max_levels": 2.5}, ValueError, "an integer"),
        ({"max_levels": None}, TypeError, "max_levels must be"),
        ({"coarse_max_fill": np.nan}, ValueError, "a number from 0"),
        ({"strategy": "best"}, ValueError, '"plain"'),
        ({"smoother_type": "RILUK"}, ValueError, "RILUK"),
        ({"near_null_vectors": np.ones(3)}, ValueError, "near_null_vectors must have the shape"),
    ],
)
def test_a_bad_keyword_names_its_cause(A, keywords, kind, cause):
    with pytest.raises(kind, match=cause):
        loxos.Preconditioner(A, **keywords)


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda M, b: M.solve(b[1:]), ValueError, "shape"),
        (lambda M, b: M.solve(b * 1j), TypeError, "complex"),
        (lambda M, b: M.solve(b * np.inf), ValueError, "NaN or Inf"),
        (lambda M, b: M.solve(None), TypeError, "real numbers"),
        (lambda M, b: M.solve(sp.csr_array(b[:, None])), TypeError, "dense"),
        (lambda M, b: M.solve(b, np.c_[b, b]), ValueError, "x0 has 2 columns"),
        (lambda M, b: M.solve(b, tol=0), ValueError, "tolerance"),
        (lambda M, b: M.solve(b, tol="small"), TypeError, "tol must"),
        (lambda M, b: M.solve(b, maxiter=1.5), TypeError, "maxiter must"),
        (lambda M, b: M.solve(b, maxiter=-1), ValueError, "maxiter is -1"),
        (lambda M, b: M.solve(b, callback=3), TypeError, "callable"),
        (lambda M, b: M @ (b * np.nan), ValueError, "NaN"),
        (lambda M, b: M @ (b * 1j), TypeError, "complex"),
        (lambda M, b: M.update(sp.eye(5)), ValueError, "has 5 rows"),
        (lambda M, b: M.slow_modes(0), ValueError, "k is 0"),
        (lambda M, b: M.slow_modes(101), ValueError, "from 1 to 100"),
        (lambda M, b: M.plot(b), ValueError, "2 or 3 columns"),
        (lambda M, b: M.plot(np.c_[b, b], "stencil"), ValueError, "must be 'coarse points'"),
        (lambda M, b: M.plot(np.c_[b, b], level=9), ValueError, "level is 9"),
    ],
)
def test_a_bad_call_leaves_the_object_usable(A, b, call, kind, cause):
    M = loxos.Preconditioner(A)
    with pytest.raises(kind, match=cause):
        call(M, b)
    assert M.solve(b).converged
