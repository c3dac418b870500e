"""Times the Python package against PyAMG, SciPy's splu and Loxos's own C interface, on the suite's problems."""

import argparse
import ctypes
import multiprocessing
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
import pyamg
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from numpy.typing import NDArray

import loxos

Vector = NDArray[np.float64]
Method = Callable[[sp.csr_matrix, Vector], Vector]

HARD = ["fd-m45", "fd-22", "fe-45", "fe-22", "circles", "unstructured", "rotated3d", "scaled"]
EASY = ["poisson2d", "poisson3d", "fd-aligned", "jumps"]
TOLERANCE = 1e-8
MOST_ITERATIONS = 500


def with_pyamg(build: Callable[..., pyamg.MultilevelSolver], cycle: str = "V", **options: object) -> Method:
    def method(A: sp.csr_matrix, b: Vector) -> Vector:
        levels = build(A, **options)
        return np.asarray(levels.solve(b, tol=TOLERANCE, maxiter=MOST_ITERATIONS, accel="cg", cycle=cycle))

    return method


# Each solver with its defaults, and with what PyAMG's authors use for anisotropy. The likely winners come first,
# since they set the time after which the others are stopped.
EVOLUTION = ("evolution", {"k": 2, "epsilon": 4.0})
ENERGY = ("energy", {"krylov": "cg", "maxiter": 3, "degree": 2})
PYAMG = {
    "Ruge-Stueben": with_pyamg(pyamg.ruge_stuben_solver),
    "Ruge-Stueben, signed": with_pyamg(
        pyamg.ruge_stuben_solver, strength=("classical", {"theta": 0.25, "norm": "min"})
    ),
    "aggregation": with_pyamg(pyamg.smoothed_aggregation_solver),
    "aggregation, evolution": with_pyamg(pyamg.smoothed_aggregation_solver, strength=EVOLUTION),
    "root-node, evolution": with_pyamg(pyamg.rootnode_solver, strength=EVOLUTION, smooth=ENERGY),
    "root-node": with_pyamg(pyamg.rootnode_solver),
    "aggregation, W": with_pyamg(pyamg.smoothed_aggregation_solver, "W"),
    "aggregation, evolution, W": with_pyamg(pyamg.smoothed_aggregation_solver, "W", strength=EVOLUTION),
    "root-node, evolution, W": with_pyamg(pyamg.rootnode_solver, "W", strength=EVOLUTION, smooth=ENERGY),
}


def with_splu(A: sp.csr_matrix, b: Vector) -> Vector:
    """With SuperLU's settings for a symmetric definite matrix, whose transpose is its own CSC form."""
    factor = sla.splu(A.T, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return np.asarray(factor.solve(b))


def with_c_interface(core: ctypes.CDLL, A: sp.csr_matrix, b: Vector) -> Vector:
    solver, x, stride = ctypes.c_void_p(), np.zeros_like(b), ctypes.c_int64(len(b))
    core.loxos_create_serial(ctypes.byref(solver))
    core.loxos_set_matrix_i32(solver, len(b), A.indptr.ctypes, A.indices.ctypes, A.data.ctypes)
    core.loxos_setup(solver)
    core.loxos_solve(solver, 1, b.ctypes, stride, x.ctypes, stride, ctypes.c_double(TOLERANCE), MOST_ITERATIONS, None)
    core.loxos_destroy(solver)
    return x


def seconds_for(method: Method, A: sp.csr_matrix, b: Vector, limit: float) -> float:
    """In a process of its own. It is infinite if the method takes too long, or misses the true residual."""

    def run(answer: Connection) -> None:
        start = time.perf_counter()
        x = method(A, b)
        seconds = time.perf_counter() - start
        answer.send(seconds if np.linalg.norm(b - A @ x) <= 2 * TOLERANCE * np.linalg.norm(b) else np.inf)

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=run, args=(sender,))
    process.start()
    seconds = float(receiver.recv()) if receiver.poll(limit) else np.inf
    process.kill()
    process.join()
    return seconds


def gallery_matrix(build: Path, name: str, size: int) -> sp.csr_matrix:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--gallery", name, "--size", str(size), "--hierarchy", folder, "--max-iterations", "1"]
        subprocess.run([build / "bin/loxos", "solve", *options, "--set", "max levels=1"], capture_output=True)
        return sp.csr_matrix(scipy.io.mmread(Path(folder) / "A0.mtx"))


def compare(A: sp.csr_matrix, core: ctypes.CDLL, limit: float, repeats: int) -> list[str]:
    b = np.random.default_rng(0).uniform(-1, 1, A.shape[0])
    best, winner = np.inf, "none converges in time"
    for setting, method in PYAMG.items():
        if (seconds := seconds_for(method, A, b, min(limit, best))) < best:
            best, winner = seconds, setting
    # They take turns, so that a slow spell of the machine hits both alike.
    ours: list[Method] = [loxos.solve, partial(with_c_interface, core)]
    runs = [[seconds_for(method, A, b, limit) for method in ours] for _ in range(repeats)]
    python, c = (statistics.median(times) for times in zip(*runs, strict=True))
    ratios = [python / other for other in (c, best, seconds_for(with_splu, A, b, limit))]
    return [f"{python:.2f}", *(f"{r:.2f}" if r > 0 else f"under {python / limit:.2f}" for r in ratios), winner]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=HARD + EASY, help="names from the gallery")
    parser.add_argument("--build", type=Path, default=Path("build"), help="a build with the command and the core")
    parser.add_argument("--size", type=int, default=512, help="points on a side in 2D")
    parser.add_argument("--size-3d", type=int, default=50, help="the same in 3D")
    parser.add_argument("--repeats", type=int, default=3, help="runs of Loxos to take the median of")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds after which a peer is stopped")
    options = parser.parse_args()
    core = ctypes.CDLL(str(options.build.resolve() / "lib/libloxos_core.so"))
    print("| problem | seconds | over the C interface | over PyAMG | over splu | PyAMG's best |\n" + "|---" * 6 + "|")
    for name in options.problems:
        A = gallery_matrix(options.build, name, options.size_3d if name.endswith("3d") else options.size)
        print(f"| `{name}` |", " | ".join(compare(A, core, options.time_limit, options.repeats)), "|", flush=True)


if __name__ == "__main__":
    main()
