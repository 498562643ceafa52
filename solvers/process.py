"""Runs ccx, or any other program, as a child process that cannot outlive its parent."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from shelljoint.model.errors import SetupError
from shelljoint.solvers import watchdog
from shelljoint.solvers.locate import has_threads

KILLED = -9  # the status of a child that the system has killed, as for lack of memory; Windows has no such status

# In a group of its own a child does not get the terminal's Ctrl-C, so its parent can stop it in order.
if sys.platform == "win32":
    _OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP: dict[str, Any] = {"process_group": 0}


def solver_environment(threads: int, *, is_fast_build: bool = False) -> dict[str, str]:
    """Return the environment for ccx. Its equation solver and the libraries get one thread, or results would vary.

    The fast build shares out the work in its own routines, whose results are the same with any number of threads.
    """
    kept = {key: value for key, value in os.environ.items() if not key.startswith("CCX_NPROC")}
    single = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER")
    threaded = ("NUMBER_OF_CPUS", "CCX_NPROC_STIFFNESS", "CCX_NPROC_RESULTS")
    # ccx frees and reallocates its matrices in every iteration. These settings keep the pages, to save page faults.
    allocator = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**30)}
    precision = {"PASTIX_MIXED_PRECISION": "0"}  # a build with PaStiX would factorise in single precision
    counts = dict.fromkeys(single, "1") | dict.fromkeys(threaded, "1" if is_fast_build else str(threads))
    counts |= {"CCX_SPEEDUP_THREADS": str(threads), "GOMP_SPINCOUNT": "20000"}  # a waiting thread soon frees its core
    return kept | counts | allocator | precision


@contextmanager
def running_child(command: Sequence[str | Path], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Start a program with Popen's options. It and its children end on the way out, or when this process is killed."""
    script = [sys.executable, "-P", watchdog.__file__]
    with subprocess.Popen(script, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, bufsize=0, **_OWN_GROUP) as dog:
        assert dog.stdin
        process = subprocess.Popen(command, **_OWN_GROUP, **options)
        try:
            dog.stdin.write(str(process.pid).encode())
            yield process
        finally:
            if process.poll() is None:
                watchdog.kill_tree(process.pid)
            dog.kill()
            process.wait()


@contextmanager
def running_ccx(ccx: Path, deck: Path, threads: int) -> Iterator[subprocess.Popen[bytes]]:
    """Start ccx on a deck, logging to DECK.log, and kill it and its children on the way out."""
    with ExitStack() as stack:
        with deck.with_suffix(".log").open("wb") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": subprocess.STDOUT}
            command: list[str | Path] = [ccx.absolute(), "-i", deck.stem]
            environment = solver_environment(threads, is_fast_build=threads > 1 and has_threads(ccx))
            try:
                process = stack.enter_context(running_child(command, cwd=deck.parent, env=environment, **streams))
            except OSError as error:
                raise SetupError(f"The solver {ccx} cannot be started: {error.strerror}.") from None
        yield process


def peak_memory_mb(pid: int) -> float:
    """Return the most memory that a running process has held. macOS tells only what it holds now."""
    with suppress(OSError, IndexError):  # psutil does not pass on Linux's own record of the peak
        return int(Path(f"/proc/{pid}/status").read_bytes().partition(b"VmHWM:")[2].split()[0]) / 1024
    import psutil

    try:
        memory = psutil.Process(pid).memory_info()
    except psutil.Error:
        return 0.0
    return float(getattr(memory, "peak_wset", memory.rss)) / 2**20
