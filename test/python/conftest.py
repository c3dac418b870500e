import matplotlib
import numpy as np
import pytest
import scipy.sparse as sp

matplotlib.use("Agg")


def _rotated(side, angle=0.4, epsilon=1e-4):
    """Bilinear elements for diffusion that is strong along `angle`."""
    band = lambda *values: sp.diags([float(v) for v in values], [-1, 0, 1], shape=(side, side))  # noqa: E731
    stiffness, mass, slope = band(-1, 2, -1), band(1, 4, 1) / 6, band(-1, 0, 1) / 2
    c, s = np.cos(angle), np.sin(angle)
    return sp.csr_array(
        (epsilon + c * c) * sp.kron(mass, stiffness)
        + (epsilon + s * s) * sp.kron(stiffness, mass)
        - 2 * c * s * sp.kron(slope, slope)
    )


@pytest.fixture
def rotated():
    return _rotated


@pytest.fixture
def A():
    return _rotated(60)


@pytest.fixture
def b(A):
    return np.random.default_rng(1).uniform(-1, 1, A.shape[0])
