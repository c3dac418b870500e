"""The preconditioner, and the solve in one call."""

import math
import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from ._arrays import Matrix, Numbers, Reals, columns_of, dense, integer_in, rows_of
from ._complex import joined, with_quarter_turns
from ._keywords import Value, describe_all, in_keywords, values_of
from ._levels import Level, levels_of
from ._pictures import Picture
from ._result import ConvergenceError, Result
from ._setup import Setup
from ._threads import in_core

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Callback = Callable[[int, float], object]
T = TypeVar("T")

_MOST_EQUATIONS = 64  # larger blocks are a way to store a matrix, and no nodes of a mesh


class _Figure(Generic[T]):
    """A read-only attribute with the figure of the same name in the core's summary."""

    def __init__(self, convert: Callable[[float], T], meaning: str, name: str = "") -> None:
        self._convert = convert
        self._name = name
        self.__doc__ = meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = self._name or name

    @overload
    def __get__(self, instance: None, owner: type) -> "_Figure[T]": ...
    @overload
    def __get__(self, instance: "Preconditioner", owner: type) -> T: ...
    def __get__(self, instance: "Preconditioner | None", owner: type) -> "T | _Figure[T]":
        if instance is None:
            return self
        with instance._setup.solver() as solver:
            return self._convert(solver.figure(self._name))

    def __set__(self, instance: "Preconditioner", value: T) -> None:
        raise AttributeError(f"{self._name} is a figure of the setup, and cannot be set.")


class Preconditioner(LinearOperator):  # type: ignore[misc]
    """An approximate inverse of A, by algebraic multigrid or, where that is cheaper, by a factorisation.

    ``M @ x`` runs one cycle on a vector or a block, so M can be passed to SciPy's `cg`, `gmres` and `lobpcg`. Printing
    it shows the table of levels. Threads may share it, but then take turns. ``M.H`` serves adjoint solves. A copy or a
    pickle holds the matrix and the keywords, and is built again on its first use.

    Parameters
    ----------
    A
        The square matrix of an elliptic problem, in any sparse format of SciPy. It is copied. A complex one is solved
        in its real form, which is what the levels, the figures and the rows in messages then refer to.
    near_null_vectors
        Vectors that A nearly annihilates, one in each column, such as the rigid body modes in elasticity.
    {keywords}

    Raises
    ------
    ValueError, TypeError
        For a bad argument, or a matrix that no strategy can take. The message names the cause.

    Examples
    --------
    >>> import numpy as np, scipy.sparse as sp, scipy.sparse.linalg as sla, loxos
    >>> line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(100, 100))
    >>> A = sp.kronsum(line, 1e-4 * line)
    >>> M = loxos.Preconditioner(A, coarse_max_fill=0)
    >>> M.strategy, M.is_symmetric
    ('plain', True)
    >>> x, info = sla.cg(A, np.ones(10_000), M=M, maxiter=10, atol=0)
    >>> info
    0
    """

    strategy = _Figure(lambda code: ("plain", "rich", "direct")[int(code) - 1], "'plain', 'rich' or 'direct'.")
    num_levels = _Figure(int, "The number of levels.", "levels")
    grid_complexity = _Figure(float, "The rows of all levels over those of the finest.")
    operator_complexity = _Figure(float, "The entries of all levels over those of the finest.")
    bootstrap_cycles = _Figure(int, "The bootstrap cycles and rich setups that ran.")
    null_vectors = _Figure(int, "How many null vectors were found. A right-hand side must be orthogonal to them.")
    peak_bytes = _Figure(int, "By how much the setup raised the memory in use at most.")
    factor_entries = _Figure(int, "The entries of the sparse factor, or 0 unless the strategy is 'direct'.")
    factor_precision = _Figure(
        lambda code: (None, "single", "double")[int(code)], "'single' or 'double', or None without a factor."
    )
    factor_age = _Figure(int, "How often the matrix has changed since the factor was computed.")
    measured_rate = _Figure(float, "The factor by which one cycle reduced the slowest error in the setup's test.")
    predicted_iterations = _Figure(int, "The iterations that a solve to 1e-8 is expected to take.")
    prediction_is_lower_bound = _Figure(bool, "Whether the test ended before it had seen the slowest errors.")
    is_symmetric = _Figure(bool, "Whether CG is valid.")
    is_matrix_symmetric = _Figure(bool, "Whether A is symmetric up to rounding.")
    is_linear = _Figure(bool, "Whether the cycle is linear. If it is not, use `solve` and not SciPy's methods.")
    is_negative_definite = _Figure(bool, "Whether A, and so M, is negative definite.")
    reused_setup = _Figure(bool, "Whether the last update kept a part of the setup before it.")

    def __init__(self, A: Matrix, near_null_vectors: ArrayLike | None = None, **keywords: Value) -> None:
        rows = rows_of(A)
        near_null = np.empty((rows.size, 0)) if near_null_vectors is None else near_null_vectors
        vectors = columns_of(near_null, rows.size, "near_null_vectors", rows.is_complex)
        if rows.is_complex:
            vectors = with_quarter_turns(vectors)
        equations = rows.block_size * (2 if rows.is_complex else 1)
        if 1 < equations <= _MOST_EQUATIONS:
            keywords.setdefault("number_of_equations", equations)
        self._adopt(Setup(rows, vectors.copy(order="F"), keywords))
        self._setup.update(rows)

    def _adopt(self, setup: Setup) -> None:
        self._setup = setup
        self._levels: tuple[Level, ...] = ()
        dtype = np.dtype(np.complex128 if setup.is_complex else np.float64)
        LinearOperator.__init__(self, dtype=dtype, shape=(setup.size, setup.size))

    def _to_core(self, vectors: ArrayLike, name: str) -> Reals:
        return columns_of(vectors, self.shape[0], name, self._setup.is_complex)

    def _from_core(self, columns: Reals) -> Numbers:
        return joined(columns) if self._setup.is_complex else columns

    def solve(
        self,
        b: ArrayLike,
        x0: ArrayLike | None = None,
        *,
        tol: float = 1e-8,
        maxiter: int = 500,
        callback: Callback | None = None,
    ) -> Result:
        """Solves A x = b, by CG where that is valid and by restarted GMRES otherwise.

        Parameters
        ----------
        b
            One right-hand side, or one in each column.
        x0
            The initial guess, with the shape of b. The default is zero.
        tol
            The true relative residual to reach, if rounding allows it. The estimated error must be within its square
            root.
        maxiter
            The most iterations.
        callback
            Called as ``callback(iteration, residual)`` before the first step and after each. It may raise
            StopIteration to end the solve with the best iterate so far.

        Returns
        -------
        Result
            Look at its `converged`, since a solve that fails raises nothing.

        Examples
        --------
        >>> import numpy as np, scipy.sparse as sp, loxos
        >>> M = loxos.Preconditioner(sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(999, 999)))
        >>> result = M.solve(np.ones(999), tol=1e-6)
        >>> result.converged, result.estimated_error < 1e-3
        (True, True)
        """
        rhs = self._to_core(b, "b")
        x = np.zeros_like(rhs, order="F") if x0 is None else self._to_core(x0, "x0").copy(order="F")
        if x.shape != rhs.shape:
            raise ValueError(f"x0 has {x.shape[1]} columns, but b has {rhs.shape[1]}.")
        if not isinstance(tol, numbers.Real):
            raise TypeError(f"tol must be a real number, not {tol!r}.")
        limit = integer_in(maxiter, 0, 2**31 - 1, "maxiter")
        with self._setup.solver() as solver:
            iterations, residuals, residual, scaled, error, is_limited, failure = solver.solve(
                rhs, x, float(tol), limit, _monitor(callback)
            )
        solution, message = self._from_core(x).reshape(np.shape(b)), in_keywords(failure)
        return Result(solution, not failure, iterations, residuals, residual, error, message, is_limited, scaled)

    def update(self, A: Matrix) -> None:
        """Sets up for a new matrix of the same shape, and keeps as much of the last setup as pays.

        If it raises, the preconditioner remains that of the matrix before.

        Examples
        --------
        >>> import numpy as np, scipy.sparse as sp, loxos
        >>> A = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(999, 999))
        >>> M = loxos.Preconditioner(A)
        >>> M.update(2 * A)
        >>> round(float(M.solve(np.ones(999)).x.max()))
        62500
        """
        rows = rows_of(A, self._setup.is_complex)
        if rows.is_complex != self._setup.is_complex:
            raise TypeError("A is complex, but this preconditioner is real. Build a new one.")
        if rows.size != self.shape[0]:
            raise ValueError(f"A has {rows.size} rows, but this preconditioner has {self.shape[0]}. Build a new one.")
        self._levels = ()
        self._setup.update(rows)

    @property
    def levels(self) -> tuple[Level, ...]:
        """Each level's `A`, `P` and `coarse_points`, from the finest. They are formed on the first request."""
        with self._setup.solver() as solver:
            self._levels = self._levels or levels_of(solver)
        return self._levels

    @property
    def parameters(self) -> dict[str, Value]:
        """Every keyword, with the value that it has here."""
        with self._setup.solver() as solver:
            return values_of(solver)

    @overload
    def slow_modes(self, k: int = 1, *, return_rates: Literal[False] = False) -> Numbers: ...
    @overload
    def slow_modes(self, k: int = 1, *, return_rates: Literal[True]) -> tuple[Numbers, Reals]: ...
    def slow_modes(self, k: int = 1, *, return_rates: bool = False) -> Numbers | tuple[Numbers, Reals]:
        """The k errors that the cycle reduces least. They show where the preconditioner is weak.

        They approximate eigenvectors of ``I - M @ A``, and cost 30 + 4 k cycles.

        Returns
        -------
        modes
            One in each column, the slowest first, and each with a largest entry of 1.
        rates
            The factor by which one cycle reduces each, if `return_rates` is true.

        Examples
        --------
        >>> import scipy.sparse as sp, loxos
        >>> line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(50, 50))
        >>> modes, rates = loxos.Preconditioner(sp.kronsum(line, line)).slow_modes(3, return_rates=True)
        >>> modes.shape, bool(rates[0] < 0.5)
        ((2500, 3), True)
        """
        count = integer_in(k, 1, self.shape[0], "k")
        modes, rates = np.empty_like(self._to_core(np.zeros((self.shape[0], count)), "modes")), np.empty(count)
        with self._setup.solver() as solver:
            solver.slow_modes(modes, rates)
        return (self._from_core(modes), rates) if return_rates else self._from_core(modes)

    def plot(
        self,
        coordinates: ArrayLike,
        what: Literal["coarse points", "interpolation", "slow mode"] = "coarse points",
        *,
        level: int = 0,
        mode: int = 0,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draws the coarse points, the interpolation or a slow mode with matplotlib, and returns the axes.

        Parameters
        ----------
        coordinates
            Two or three for each row of A.
        what
            Coarse points are red. Interpolation adds a line for each weight, which is orange if that is negative.
        level
            That of the coarse points or the interpolation, where 0 is the finest.
        mode
            The slow mode, where 0 is the slowest.
        ax
            Where to draw. The default is a new figure.

        Examples
        --------
        >>> import numpy as np, scipy.sparse as sp, loxos
        >>> line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(30, 30))
        >>> points = np.indices((30, 30)).reshape(2, -1).T
        >>> loxos.Preconditioner(sp.kronsum(line, line)).plot(points, "interpolation").get_title()
        'Interpolation on level 0'
        """
        if what == "slow mode":
            modes, rates = self.slow_modes(integer_in(mode, 0, self.shape[0] - 1, "mode") + 1, return_rates=True)
            picture = Picture(coordinates, self.shape[0], (), ax)
            picture.draw_values(modes[:, mode].real)
            title = f"Slow mode {mode}, with rate {rates[mode]:.2f}"
        elif what in ("coarse points", "interpolation"):
            if self.num_levels == 1:
                raise ValueError(f"There are no coarse points, since one level suffices (strategy {self.strategy!r}).")
            drawn = self.levels[integer_in(level, 0, self.num_levels - 2, "level")]
            parts = 2 if self._setup.is_complex else 1
            points = np.repeat(columns_of(coordinates, self.shape[0], "coordinates"), parts, axis=0)
            picture = Picture(points, len(points), self.levels[:level], ax)
            (picture.draw_interpolation if what == "interpolation" else picture.draw_coarse_points)(drawn)
            title = f"{what.capitalize()} on level {level}"
        else:
            raise ValueError(f"what is {what!r}, but must be 'coarse points', 'interpolation' or 'slow mode'.")
        axes: Axes = picture.axes
        axes.set_title(title)
        return axes

    def __getstate__(self) -> dict[str, Any]:
        own = ("_setup", "_levels", "dtype", "shape", "ndim", "_xp")  # the last four are SciPy's
        attributes = {name: value for name, value in vars(self).items() if name not in own}
        return {**self._setup.to_plain_data(), "attributes": attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._adopt(Setup.from_plain_data(state))
        self.__dict__.update(state["attributes"])

    def __str__(self) -> str:
        with self._setup.solver() as solver:
            return in_keywords(solver.table()).rstrip()

    def __repr__(self) -> str:
        return f"<loxos.Preconditioner with {self.shape[0]} rows>"

    def _matmat(self, X: ArrayLike) -> Numbers:
        return self._cycle(X, -2, transposes=False)

    def _rmatmat(self, X: ArrayLike) -> Numbers:
        return self._cycle(X, -2, transposes=True)

    def _matvec(self, x: ArrayLike) -> Numbers:
        return self._cycle(x, -2 if np.shape(x) == (self.shape[0], 1) else -1, transposes=False)

    def _rmatvec(self, x: ArrayLike) -> Numbers:
        return self._cycle(x, -2 if np.shape(x) == (self.shape[0], 1) else -1, transposes=True)

    def _cycle(self, vectors: ArrayLike, axis: int, transposes: bool) -> Numbers:
        """The vectors run along `axis`. From version 1.18 on, SciPy passes batches of them in the other axes."""
        batch = np.moveaxis(dense(vectors, "The vector"), axis, 0)
        x = self._to_core(batch.reshape(len(batch), math.prod(batch.shape[1:])), "The vector")
        if self._setup.is_complex:
            x = with_quarter_turns(x)
        y = np.empty_like(x, order="F")
        with self._setup.solver() as solver:
            solver.apply(x, y, transposes)
        images = self._from_core(y)
        if self._setup.is_complex:
            # The cycle is linear only over the reals. SciPy's methods need M(ix) = i M(x), which this mean has.
            straight, turned = np.hsplit(images, 2)
            images = (straight - 1j * turned) / 2
        return np.moveaxis(images.reshape(batch.shape), 0, axis)


if Preconditioner.__doc__:  # python -OO drops it
    _indent = Preconditioner.__doc__.partition("{keywords}")[0].rpartition("\n")[2]
    Preconditioner.__doc__ = Preconditioner.__doc__.replace("{keywords}", describe_all(_indent))


def solve(
    A: Matrix,
    b: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    tol: float = 1e-8,
    maxiter: int = 500,
    callback: Callback | None = None,
    near_null_vectors: ArrayLike | None = None,
    **keywords: Value,
) -> Numbers:
    """Returns the solution of A x = b. The arguments are those of `Preconditioner` and of its `solve`.

    Raises
    ------
    ConvergenceError
        Unless both the residual and the estimated error are small. It holds the best iterate.

    Examples
    --------
    >>> import numpy as np, scipy.sparse as sp, loxos
    >>> loxos.solve(sp.diags_array([2.0, 4.0]), np.ones(2), tol=1e-12)
    array([0.5 , 0.25])
    """
    result = Preconditioner(A, near_null_vectors, **keywords).solve(b, x0, tol=tol, maxiter=maxiter, callback=callback)
    if not result.converged:
        raise ConvergenceError(result)
    return result.x


def _monitor(callback: Callback | None) -> Callable[[int, float], bool] | None:
    if callback is None:
        return None
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}.")

    def stops(iteration: int, residual: float) -> bool:
        try:
            with in_core(False):
                callback(iteration, residual)
        except StopIteration:
            return True
        return False

    return stops
