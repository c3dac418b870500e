"""How a solve ends."""

import math
from dataclasses import dataclass, field

from ._arrays import Numbers, Reals


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of `Preconditioner.solve`. With several right-hand sides, each figure is that of the worst.

    Attributes
    ----------
    x
        The solution, in the shape of b. If the solve did not converge, the iterate with the least estimated error.
    converged
        Whether the true relative residual is within the tolerance or as small as rounding allows, and the estimated
        error is within the square root of the tolerance.
    iterations
        The steps of CG, or of GMRES where CG is not valid.
    residuals
        The method's own estimates of the relative residual, before the first step and after each.
    relative_residual
        ``norm(b - A @ x) / norm(b)``, computed from x.
    estimated_error
        The relative error of x, as far as the preconditioner can tell. It errs on the high side, and is at most 1.
    message
        Why the solve did not converge, and what to do. It is empty if it did.
    limited_by_rounding
        Whether it converged though rounding kept the residual above the tolerance.
    scaled_residual
        The relative residual with each row divided by its diagonal. The tolerance holds for it too.
    """

    x: Numbers = field(repr=False)
    converged: bool
    iterations: int
    residuals: Reals = field(repr=False)
    relative_residual: float
    estimated_error: float
    message: str
    limited_by_rounding: bool = False
    scaled_residual: float = math.nan


class ConvergenceError(RuntimeError):
    """`loxos.solve` did not converge. Its attribute `result` has the best iterate."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return self.result.message
