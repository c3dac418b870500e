"""Heat conduction along a magnetic field in FEniCSx, with four of PETSc's preconditioners in turn.

    PETSC_OPTIONS="-dll_append /path/to/libloxos_petsc.so" mpirun -n 2 python3 fenicsx_heat.py

This is NIMROD's benchmark with quadratic elements: heat flows a million times faster along the field than
across it, and the exact temperature is the flux function. Nothing here is special to Loxos but its name.
"""

import argparse
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

RATIO = 1e6
TOLERANCE = 1e-5  # b is tiny beside A T, so rounding allows little more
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
    iterations: int
    seconds: float
    converged: bool


def assemble(cells: int) -> tuple[fem.FunctionSpace, PETSc.Mat, PETSc.Vec]:
    square = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells, mesh.CellType.quadrilateral)
    space = getattr(fem, "functionspace", fem.FunctionSpace)(square, ("Lagrange", 2))
    x = ufl.SpatialCoordinate(square)
    flux = ufl.sin(ufl.pi * x[0]) * ufl.sin(ufl.pi * x[1])
    field = ufl.perp(ufl.grad(flux))
    along = field / ufl.sqrt(ufl.dot(field, field) + 1e-30)
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 5})
    parallel = ufl.dot(along, ufl.grad(u)) * ufl.dot(along, ufl.grad(v))
    conduction = fem.form(((RATIO - 1) * parallel + ufl.dot(ufl.grad(u), ufl.grad(v))) * dx)

    edge = fem.locate_dofs_geometrical(space, lambda p: np.isclose(abs(p[:2] - 0.5).max(axis=0), 0.5))
    cold = [fem.dirichletbc(PETSc.ScalarType(0), edge, space)]
    matrix = petsc.assemble_matrix(conduction, bcs=cold)
    matrix.assemble()
    source = petsc.assemble_vector(fem.form(2 * ufl.pi**2 * flux * v * dx))
    source.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    petsc.set_bc(source, cold)
    return space, matrix, source


def solve(name: str, matrix: PETSc.Mat, source: PETSc.Vec, temperature: PETSc.Vec) -> Result:
    prefix = f"entrant{list(ENTRANTS).index(name)}_"
    for option, value in ENTRANTS[name].items():
        PETSc.Options(prefix)[option] = value
    ksp = PETSc.KSP().create(MPI.COMM_WORLD)
    ksp.setOptionsPrefix(prefix)
    ksp.setOperators(matrix)
    ksp.setType("cg")
    ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
    ksp.setTolerances(rtol=TOLERANCE, divtol=1e12, max_it=1000)
    ksp.setFromOptions()
    MPI.COMM_WORLD.barrier()
    start = time.perf_counter()
    ksp.solve(source, temperature)
    seconds = time.perf_counter() - start
    converged = (matrix * temperature - source).norm() <= 2 * TOLERANCE * source.norm()
    result = Result(name, ksp.getIterationNumber(), seconds, converged)
    ksp.destroy()
    return result


def outcome(result: Result) -> str:
    ending = "" if result.converged else ", not converged"
    return f"{result.name}: {result.iterations} iterations, {result.seconds:.2f} s{ending}"


def picture(samples: list[tuple[float, float, float]], results: list[Result]) -> str:
    """The temperature on the left, from (x, y, T) at the nodes, and the times on the right."""
    side = 40
    tiles = {(round(x * side), round(y * side)): t for x, y, t in samples}
    lines = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 246" width="660" font-family="sans-serif">']
    lines.append('<rect width="660" height="246" fill="white"/><g shape-rendering="crispEdges">')
    for (i, j), t in sorted(tiles.items()):
        colour = "".join(f"{min(max(round(3 * 15 * t) - 14 * k, 0), 15):x}" for k in range(3))
        lines.append(f'<path d="M{6 * i} {6 * j}h6v6h-6" fill="#{colour}"/>')
    lines.append("</g>")
    longest = max(result.seconds for result in results)
    for k, result in enumerate(results):
        width, colour = 380 * result.seconds / longest, "steelblue" if result.converged else "silver"
        lines.append(f'<text x="266" y="{48 * k + 18}" font-size="13">{outcome(result)}</text>')
        lines.append(f'<rect x="266" y="{48 * k + 24}" width="{width:.1f}" height="14" fill="{colour}"/>')
    return "\n".join([*lines, "</svg>\n"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cells", type=int, default=100, help="on a side")
    parser.add_argument("--picture", type=Path, default=Path("fenicsx_heat.svg"))
    arguments = parser.parse_args()

    space, matrix, source = assemble(arguments.cells)
    solutions = {name: matrix.createVecRight() for name in ENTRANTS}
    results = [solve(name, matrix, source, solution) for name, solution in solutions.items()]

    values = solutions["loxos"].array_r
    nodes = space.tabulate_dof_coordinates()[: len(values)]
    parts = MPI.COMM_WORLD.gather(list(zip(nodes[:, 0], nodes[:, 1], values, strict=True)))
    hottest = solutions["loxos"].max()[1]
    if parts is not None:
        print("\n".join(map(outcome, results)))
        print(f"the centre has {hottest:.3f} where it should have 1")
        arguments.picture.write_text(picture([sample for part in parts for sample in part], results))
    return 0 if results[0].converged and results[1].converged else 1


if __name__ == "__main__":
    sys.exit(main())
