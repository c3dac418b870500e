import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.sparse as sp

import loxos


def test_the_summary_and_the_table_describe_the_levels(A):
    M = loxos.Preconditioner(A)
    assert M.num_levels == len(M.levels) > 2 and M.is_symmetric and M.is_linear
    assert M.grid_complexity == pytest.approx(sum(level.A.shape[0] for level in M.levels) / A.shape[0])
    assert [int(line.split()[1]) for line in str(M).splitlines()[1 : M.num_levels + 1]] == [
        level.A.shape[0] for level in M.levels
    ]
    with pytest.raises(AttributeError):
        M.strategy = "rich"


def test_levels_are_galerkin_products_and_interpolation_keeps_coarse_points(A):
    levels = loxos.Preconditioner(A).levels
    for fine, coarse in zip(levels, levels[1:], strict=False):
        assert abs(fine.P.T @ fine.A @ fine.P - coarse.A).max() < 1e-6 * abs(coarse.A).max()
        assert abs(fine.P[fine.coarse_points] - sp.eye(coarse.A.shape[0])).max() < 1e-6
    assert levels[-1].P is None and len(levels[-1].coarse_points) == 0


@pytest.mark.parametrize("advection", [0, 0.2])
def test_the_slowest_mode_is_that_of_the_dense_error_operator(rotated, advection):
    A = rotated(24) + advection * sp.diags([1.0, -1.0], [0, -1], shape=(576, 576))
    M = loxos.Preconditioner(A, coarse_max_size=50)
    E = np.eye(576) - M @ A.toarray()
    modes, rates = M.slow_modes(4, return_rates=True)
    assert rates[0] == pytest.approx(abs(np.linalg.eigvals(E)).max(), rel=1e-3)
    assert (modes.max(axis=0) == 1).all() and (modes >= -1).all()
    image = E @ modes[:, 0]
    assert np.linalg.norm(image - modes @ np.linalg.lstsq(modes, image, rcond=None)[0]) < 0.01 * np.linalg.norm(image)


def test_a_slow_mode_lies_where_the_trouble_is():
    # With no coarse level, the smoother is slow only on the stretch that has no mass.
    mass = np.where(abs(np.arange(3000) - 1000) < 15, 0.0, 10.0)
    A = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(3000, 3000)) + sp.diags(mass)
    mode = loxos.Preconditioner(A, max_levels=1, coarse_max_direct_size=0).slow_modes(1)[:, 0]
    assert abs(mode.argmax() - 1000) <= 2 and abs(mode[mass > 0]).max() < 0.05


def test_keywords_and_their_docstring_come_from_the_catalogue(A):
    M = loxos.Preconditioner(A, preset="paper", max_levels=np.int32(3), strength_sample=np.True_, cycle_work_ratio=1)
    assert M.num_levels == 3 and not M.is_linear
    assert (M.parameters["cycle_type"], M.parameters["strength_sample"]) == ("nonlinear AMLI", True)
    assert all(f"{keyword} : default" in loxos.Preconditioner.__doc__ for keyword in M.parameters)
    assert loxos.Preconditioner(A, **M.parameters).parameters == M.parameters


@pytest.mark.parametrize("dimension", [2, 3])
def test_pictures_show_the_points_that_they_should(A, dimension):
    M = loxos.Preconditioner(A)
    points = np.random.default_rng(0).uniform(size=(A.shape[0], dimension))
    first, second = M.levels[:2]
    coarse = M.plot(points, level=1).collections[1].get_offsets()
    assert (coarse == points[first.coarse_points][second.coarse_points, :2]).all()
    axes = M.plot(points, "interpolation")
    axes.figure.canvas.draw()
    assert len(axes.collections[2].get_segments()) == first.P.nnz - len(first.coarse_points)
    assert (M.plot(points, "slow mode", mode=1).collections[0].get_array() == M.slow_modes(2)[:, 1]).all()
    plt.close("all")
