"""Gives each mesh a gmsh of its own.

gmsh has one set of models and options for a whole process, and two threads in it crash. While it is in use here, by
another thread or by the program that called us, the mesh is therefore made in a child process.
"""

import ctypes
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shelljoint.meshing import gmsh_child
from shelljoint.model.errors import AnalysisError, SetupError

try:
    import gmsh
except OSError as error:
    raise SetupError(f"gmsh cannot be loaded ({error}). `shelljoint doctor` says what to install.") from None

__all__ = ["gmsh", "gmsh_session"]

_IN_USE = threading.Lock()


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Give gmsh's API with no model, and with its default options whatever the user's settings are."""
    with ExitStack() as stack:
        is_ours = _IN_USE.acquire(blocking=False)
        if is_ours:
            stack.callback(_IN_USE.release)
        api = gmsh if is_ours and not gmsh.isInitialized() else stack.enter_context(_child_gmsh())
        api.initialize([], readConfigFiles=False, interruptible=False)
        if api is gmsh:
            stack.callback(gmsh.finalize)
            _ignore_broken_pipes_again()
        yield api


def _ignore_broken_pipes_again() -> None:
    """Ignore SIGPIPE again, as Python does. gmsh resets it, and writing to a closed pipe would then end the process.

    `signal.signal` works only in the main thread, so this calls the C function beneath it.
    """
    if hasattr(signal, "SIGPIPE") and signal.getsignal(signal.SIGPIPE) == signal.SIG_IGN:
        ctypes.pythonapi.PyOS_setsig(int(signal.SIGPIPE), ctypes.c_void_p(int(signal.SIG_IGN)))


@contextmanager
def _child_gmsh() -> Iterator[Any]:
    command = [sys.executable, "-P", gmsh_child.__file__, str(Path(gmsh.__file__).parent)]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        yield _Function(_Child(process))
    finally:
        process.kill()
        with suppress(OSError), process:  # closes the pipes, and waits
            pass


class _Child:
    """The near end of the pipes to `gmsh_child`."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process = process
        self._callback: Callable[..., Any] | None = None

    def call(self, path: tuple[str, ...], arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if arguments and callable(arguments[0]):
            self._callback, arguments = arguments[0], (gmsh_child.CALLBACK, *arguments[1:])
        kind, value = self._exchange((path, arguments, options))
        while kind == gmsh_child.CALLBACK:
            assert self._callback
            kind, value = self._exchange(self._callback(*value))
        if kind == gmsh_child.RAISED:
            raise value
        return value

    def _exchange(self, message: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            gmsh_child.send(self._process.stdin, message)
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise AnalysisError("gmsh crashed, or was killed.", "mishap") from None


@dataclass(frozen=True)
class _Function:
    """Stands for a name in the child's gmsh, such as `model.geo.addPoint`."""

    _child: _Child
    _path: tuple[str, ...] = ()

    def __getattr__(self, name: str) -> "_Function":
        return _Function(self._child, (*self._path, name))

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._child.call(self._path, arguments, options)
