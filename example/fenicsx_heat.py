"""A heat pulse in a diverted tokamak, in FEniCSx, with several of PETSc's preconditioners in turn.

    PETSC_OPTIONS="-dll_append /path/to/libloxos_petsc.so" mpirun -n 2 python3 fenicsx_heat.py

The field has an X-point below the core. Heat flows along it with Spitzer's conductivity, 1e6 T^2.5, and across
it with 1. Each implicit Euler step is solved by Newton's method, with quadratic elements, so that the matrices
are not symmetric. Nothing here is special to Loxos but its name.
"""

import argparse
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from numpy.typing import NDArray
from petsc4py import PETSc

RATIO = 1e6
WALL = 0.1  # the temperature there
STEP = 2e-3
STEPS = 20
PULSE = range(4, 8)  # the steps in which the edge is heated
MOST_NEWTON_STEPS = 30
ENTRANTS = {
    "loxos": {"pc_type": "loxos"},
    "loxos, multigrid alone": {"pc_type": "loxos", "pc_loxos_coarse_max_fill": "0"},
    "hypre": {"pc_type": "hypre", "pc_hypre_boomeramg_strong_threshold": "0.5"},
    "gamg": {"pc_type": "gamg", "pc_gamg_threshold": "0.05"},
    "LU": {"pc_type": "lu", "pc_factor_mat_solver_type": "mumps"},
}


@dataclass
class Result:
    name: str
    steps: int = 0
    solves: int = 0
    iterations: int = 0
    seconds: float = 0.0  # in the linear solver
    heat: list[float] = field(default_factory=list)  # in the plasma after each step
    samples: list[tuple[float, float, float]] = field(default_factory=list)  # (x, y, T) as the pulse ends


class Plasma:
    """The discrete equations on the unit square, with the temperature as their state."""

    def __init__(self, cells: int) -> None:
        square = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells, mesh.CellType.quadrilateral)
        self.space = getattr(fem, "functionspace", fem.FunctionSpace)(square, ("Lagrange", 2))
        self.temperature, self.before = fem.Function(self.space), fem.Function(self.space)
        self.temperature.interpolate(lambda p: WALL + 2 * np.maximum(1 - self.flux(p), 0) ** 2)
        self.power = fem.Constant(square, PETSc.ScalarType(0))

        x = ufl.SpatialCoordinate(square)
        poloidal = ufl.perp(ufl.grad(self.flux(x)))
        along = poloidal / ufl.sqrt(ufl.dot(poloidal, poloidal) + 400)  # the toroidal field is 20
        edge = ufl.exp(-((x[0] - 0.72) ** 2 + (x[1] - 0.62) ** 2) / 0.004)
        t, v = self.temperature, ufl.TestFunction(self.space)
        dx = ufl.dx(metadata={"quadrature_degree": 5})
        spitzer = RATIO * (t * t + 1e-6) ** 1.25
        balance = (
            ((t - self.before) / STEP - self.power * edge) * v
            + spitzer * ufl.dot(along, ufl.grad(t)) * ufl.dot(along, ufl.grad(v))
            + ufl.dot(ufl.grad(t), ufl.grad(v))
        ) * dx
        self.balance, self.slope = fem.form(balance), fem.form(ufl.derivative(balance, t))
        self.content = fem.form(t * dx)
        wall = fem.locate_dofs_geometrical(self.space, lambda p: np.isclose(abs(p[:2] - 0.5).max(axis=0), 0.5))
        self.temperature.x.array[wall] = WALL
        self.unchanged = [fem.dirichletbc(PETSc.ScalarType(0), wall, self.space)]
        self.jacobian = petsc.create_matrix(self.slope)

    @staticmethod
    def flux(p: ufl.SpatialCoordinate | NDArray[np.float64]) -> ufl.core.expr.Expr | NDArray[np.float64]:
        """0 on the magnetic axis at (0.5, 0.62), and 1 on the separatrix, whose X-point is at (0.5, 0.17)."""
        x, y = (p[0] - 0.5) / 0.3, (p[1] - 0.62) / 0.45
        return x**2 + 3 * y**2 + 2 * y**3

    def residual(self) -> PETSc.Vec:
        residual = petsc.assemble_vector(self.balance)
        residual.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(residual, self.unchanged)
        return residual

    def linearise(self) -> None:
        self.jacobian.zeroEntries()
        petsc.assemble_matrix(self.jacobian, self.slope, bcs=self.unchanged)
        self.jacobian.assemble()

    def heat(self) -> float:
        return float(MPI.COMM_WORLD.allreduce(fem.assemble_scalar(self.content)))

    def samples(self) -> list[tuple[float, float, float]]:
        values = self.temperature.x.array
        nodes = self.space.tabulate_dof_coordinates()
        parts = MPI.COMM_WORLD.allgather(list(zip(nodes[:, 0], nodes[:, 1], values, strict=True)))
        return [sample for part in parts for sample in part]


def linear_solver(name: str, matrix: PETSc.Mat) -> PETSc.KSP:
    """Flexible GMRES tests the true residual, and suits every preconditioner."""
    prefix = f"entrant{list(ENTRANTS).index(name)}_"
    for option, value in ENTRANTS[name].items():
        PETSc.Options(prefix)[option] = value
    ksp = PETSc.KSP().create(MPI.COMM_WORLD)
    ksp.setOptionsPrefix(prefix)
    ksp.setOperators(matrix)
    ksp.setType("fgmres")
    ksp.setGMRESRestart(100)
    ksp.setTolerances(rtol=1e-6, max_it=500)
    ksp.setFromOptions()
    return ksp


def take_step(plasma: Plasma, ksp: PETSc.KSP, result: Result) -> bool:
    """Newton's method, in which no temperature may fall by more than half. Returns whether it converged."""
    plasma.before.x.array[:] = plasma.temperature.x.array
    change = fem.Function(plasma.space)
    for _ in range(MOST_NEWTON_STEPS):
        plasma.linearise()
        residual = plasma.residual()
        start = time.perf_counter()
        ksp.solve(residual, change.vector)
        result.seconds += time.perf_counter() - start
        result.solves += 1
        result.iterations += ksp.getIterationNumber()
        if ksp.getConvergedReason() < 0:
            return False
        change.x.scatter_forward()
        relative = change.x.array / plasma.temperature.x.array
        plasma.temperature.x.array[:] *= 1 - np.clip(relative, -1, 0.5)
        if MPI.COMM_WORLD.allreduce(abs(relative).max(), MPI.MAX) < 1e-3:
            return True
    return False


def simulate(name: str, cells: int) -> Result:
    plasma, result = Plasma(cells), Result(name)
    ksp = linear_solver(name, plasma.jacobian)
    for step in range(STEPS):
        plasma.power.value = 2000 if step in PULSE else 0
        if not take_step(plasma, ksp, result):
            break
        result.steps += 1
        result.heat.append(plasma.heat())
        if step == PULSE[-1]:
            result.samples = plasma.samples()
    ksp.destroy()
    return result


def outcome(result: Result) -> str:
    if result.steps < STEPS:
        return f"{result.name}: failed in step {result.steps + 1}"
    mean = result.iterations / result.solves
    return f"{result.name}: {result.solves} solves of {mean:.0f} iterations, {result.seconds:.1f} s"


def picture(results: list[Result]) -> str:
    """The temperature as the pulse ends on the left, and the times on the right."""
    side = 60
    tiles = {(round(x * side), round((1 - y) * side)): t for x, y, t in results[0].samples}
    hottest = max(tiles.values())
    lines = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 244" width="660" font-family="sans-serif">']
    lines.append('<rect width="660" height="244" fill="white"/><g shape-rendering="crispEdges">')
    for (i, j), t in sorted(tiles.items()):
        if (shade := round(43 * np.log(max(t, WALL) / WALL) / np.log(hottest / WALL))) > 0:
            colour = "".join(f"{min(max(shade - 14 * k, 0), 15):x}" for k in range(3))
            lines.append(f'<path d="M{4 * i} {4 * j}h4v4h-4" fill="#{colour}"/>')
    lines.insert(2, '<rect width="244" height="244"/>')
    lines.append("</g>")
    longest = max(result.seconds for result in results if result.steps == STEPS)
    for k, result in enumerate(results):
        lines.append(f'<text x="266" y="{48 * k + 18}" font-size="13">{outcome(result)}</text>')
        if result.steps == STEPS:
            width = 380 * result.seconds / longest
            lines.append(f'<rect x="266" y="{48 * k + 24}" width="{width:.1f}" height="14" fill="steelblue"/>')
    return "\n".join([*lines, "</svg>\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cells", type=int, default=64, help="on a side")
    parser.add_argument("--picture", type=Path, default=Path("fenicsx_heat.svg"))
    arguments = parser.parse_args()

    results = [simulate(name, arguments.cells) for name in ENTRANTS]
    exact = results[-1].heat
    agrees = len(exact) == STEPS and all(r.steps == STEPS and np.allclose(r.heat, exact, 1e-3) for r in results[:2])
    if MPI.COMM_WORLD.rank == 0:
        print("\n".join(map(outcome, results)))
        print(f"the heat in the plasma {'agrees with' if agrees else 'differs from'} LU's at every step")
        if agrees:
            arguments.picture.write_text(picture(results))
    return 0 if agrees else 1


if __name__ == "__main__":
    sys.exit(main())
