"""How the package behaves among threads, signals and other libraries."""

import importlib.util
import os
import resource
import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import loxos


@pytest.fixture
def alarm():
    """Starts a timer whose signal Python treats like Ctrl-C."""
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    yield lambda: signal.setitimer(signal.ITIMER_REAL, 0.05)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)


def weak_solver():
    """It needs a million iterations, so only an interrupt ends its solve in the lifetime of a test."""
    A = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(10**6, 10**6))
    return loxos.Preconditioner(A, max_levels=1), np.ones(10**6)


def test_ctrl_c_stops_a_solve_that_has_released_the_gil():
    M, b = weak_solver()
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))  # it needs the GIL to act
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        M.solve(b, tol=1e-3, maxiter=10**7)
    signal.signal(signal.SIGINT, before)
    assert M.solve(b, maxiter=2).iterations == 2


def test_ctrl_c_stops_an_update_and_the_old_matrix_stays(rotated, alarm, capfd):
    A = sp.eye(160_000, format="csr")
    hard = rotated(400)
    M = loxos.Preconditioner(A, bootstrap_target_rate=0, bootstrap_cycles=100, verbosity="low")
    assert "grid complexity" in capfd.readouterr().out
    with pytest.raises(KeyboardInterrupt):
        alarm()
        M.update(hard)
    assert capfd.readouterr().out == ""  # a setup that ran to its end would have printed its table
    assert M.solve(np.ones(160_000)).x == pytest.approx(1)


@pytest.mark.parametrize("strategy", ["plain", "direct"])
def test_threads_may_share_a_solver_or_have_their_own(A, b, strategy):
    shared = loxos.Preconditioner(A, strategy=strategy)
    expected = shared.solve(b).x
    work = [lambda: shared.solve(b).x, lambda: loxos.solve(A, b, strategy=strategy)] * 6
    with ThreadPoolExecutor(4) as pool:
        assert all(np.allclose(x, expected, atol=1e-9) for x in pool.map(lambda job: job(), work))


FACTORISE = """
import loxos, numpy, scipy.sparse
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(50, 50))
M = loxos.Preconditioner(scipy.sparse.kronsum(line, line), strategy="direct")
assert M.solve(numpy.ones(2500)).iterations == 1
"""
USE_MPI4PY = """
from mpi4py import MPI
assert MPI.COMM_WORLD.allreduce(1) == 1
"""
USE_PETSC4PY = """
from petsc4py import PETSc
A = PETSc.Mat().createAIJ(2, csr=([0, 1, 2], [0, 1], [2.0, 4.0]))
pc = PETSc.PC().create()
pc.setOperators(A)
pc.setType("lu")
pc.setFactorSolverType("mumps")
x, b = A.createVecs()
b.set(1)
pc.apply(b, x)
assert x.sum() == 0.75
"""


@pytest.mark.parametrize("preload", ["", "libm.so.6"])
@pytest.mark.parametrize("is_loxos_first", [False, True])
@pytest.mark.parametrize(("module", "use"), [("mpi4py", USE_MPI4PY), ("petsc4py", USE_PETSC4PY)])
def test_both_kinds_of_mumps_work_in_one_process(module, use, is_loxos_first, preload):
    if importlib.util.find_spec(module) is None:
        pytest.skip(f"{module} is not installed")
    everything_global = "import os, sys, scipy.sparse.linalg\nsys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)\n"
    steps = FACTORISE + use + FACTORISE if is_loxos_first else use + FACTORISE + use
    environment = {**os.environ, "LD_PRELOAD": preload}
    subprocess.run([sys.executable, "-c", everything_global + steps], check=True, timeout=120, env=environment)


def test_ctrl_c_stops_the_search_for_slow_modes(alarm):
    M, _ = weak_solver()
    with pytest.raises(KeyboardInterrupt):
        alarm()
        M.slow_modes(100)  # which would need 10 GB to finish
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 5e6


BUSY_DAEMON = """
import loxos, numpy, scipy.sparse, threading, time
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(300, 300))
A, b = scipy.sparse.kronsum(line, line), numpy.ones(90_000)
M = loxos.Preconditioner(A, max_levels=1)
def work():
    while True:
        {}
threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""


@pytest.mark.parametrize(
    "work",
    [
        "loxos.Preconditioner(A)",
        "loxos.Preconditioner(A, strategy='direct')",
        "M @ b",
        "M.solve(b, tol=1e-15, maxiter=10**9)",
        "M.solve(b, callback=lambda *_: [time.sleep(0.001) for _ in range(10**6)])",
    ],
)
def test_a_busy_daemon_thread_lets_the_interpreter_exit(work):
    run = subprocess.run([sys.executable, "-c", BUSY_DAEMON.format(work)], timeout=120, capture_output=True)
    assert (run.returncode, run.stderr.decode().partition("Loxos: warning")[0]) == (0, "")


def test_the_child_of_a_fork_can_factorise_though_another_thread_was_doing_so():
    fork = """
import os, signal
for _ in range(4):
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        os._exit(0 if M.solve(b).converged else 1)
    assert os.waitpid(child, 0)[1] == 0
"""
    script = BUSY_DAEMON.format("M.update(A + numpy.random.rand() * scipy.sparse.eye(90_000))")
    subprocess.run([sys.executable, "-c", script.replace("max_levels=1", "strategy='direct'") + fork], check=True)


EMBEDDING_PROGRAM = """
#include <Python.h>
#include <iostream>
int main(int argc, char** argv) {
  std::cout << "The program has a copy of the stream." << std::endl;
  return Py_BytesMain(argc, argv);
}
"""


def test_it_prints_inside_a_cpp_program_that_embeds_python(tmp_path):
    (tmp_path / "host.cpp").write_text(EMBEDDING_PROGRAM)
    flags = ["-I" + sysconfig.get_path("include"), "-lpython" + sysconfig.get_config_var("LDVERSION")]
    subprocess.run(["c++", "host.cpp", "-o", "host", *flags], check=True, cwd=tmp_path)
    script = FACTORISE.replace('strategy="direct"', 'strategy="direct", verbosity="high"')
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    run = subprocess.run([tmp_path / "host", "-c", script], check=True, capture_output=True, env=environment)
    assert b"grid complexity" in run.stdout


def test_it_loads_no_mpi():
    check = "assert 'libmpi' not in open('/proc/self/maps').read()"
    subprocess.run([sys.executable, "-c", FACTORISE + check], check=True, timeout=120)


needs_sparse_arrays = pytest.mark.skipif(not hasattr(sp, "diags_array"), reason="the examples need SciPy 1.12")


@needs_sparse_arrays
def test_the_examples_in_docstrings_hold():
    import doctest

    import matplotlib.pyplot as plt

    outcomes = [doctest.testmod(module) for module in (loxos, loxos._preconditioner)]
    plt.close("all")
    assert all(outcome.attempted > 0 and outcome.failed == 0 for outcome in outcomes)


@needs_sparse_arrays
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_manual_run(page):
    blocks = (Path(__file__).parents[2] / page).read_text().split("```python\n")[1:]
    names = {}
    exec("".join(block.partition("```")[0] for block in blocks), names)
    assert np.linalg.norm(names["A"] @ names["x"] - names["b"]) < 1e-4 * np.linalg.norm(names["b"])
