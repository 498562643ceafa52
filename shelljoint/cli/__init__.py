"""The command line. Each verb is a module with a function of the same name, and imports its work when called."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Annotated

import typer

from shelljoint import __version__
from shelljoint.model.errors import ShelljointError

# In the order of --help.
VERBS = [
    "cases",
    "new",
    "schema",
    "expand",
    "deck",
    "export",
    "run",
    "post",
    "check",
    "verify",
    "frame",
    "sweep",
    "status",
    "collect",
    "cancel",
    "fit",
    "validate",
    "benchmark",
    "doctor",
]
_OBJECTS_BETWEEN_COLLECTIONS = 50_000

app = typer.Typer(
    help="Shell finite-element analysis of steel joints with gmsh and CalculiX. Units: N, mm, MPa, degrees.",
    epilog="Exit status: 0 done, 1 the analysis or a check failed, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # case files are full of [brackets]
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _verb in VERBS:
    app.command(_verb)(getattr(import_module(f"shelljoint.cli.{_verb}"), _verb))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"shelljoint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    _stop_as_on_ctrl_c()


def _stop_as_on_ctrl_c() -> None:
    """Let a scheduler's stop or a closed terminal end any command in order, with its results kept."""
    if threading.current_thread() is not threading.main_thread():
        return
    for stop in signal.Signals:  # SIGHUP is POSIX's, and SIGBREAK is Windows's
        if stop.name in ("SIGTERM", "SIGHUP", "SIGBREAK") and signal.getsignal(stop) is not signal.SIG_IGN:  # nohup
            signal.signal(stop, signal.default_int_handler)


def main(args: list[str] | None = None) -> None:
    """Run one command and exit. Errors that a user can mend end as a message, not a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show must not end a run
    if args is None:  # the process is ours alone
        _spare_the_processor()
    try:
        app(args, prog_name="shelljoint")
    except ShelljointError as error:
        _fail(str(error), error.exit_status)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error), 1)
    except KeyboardInterrupt:
        sys.exit(130)


def _spare_the_processor() -> None:
    # Python's own matrices are small, and the library's idle threads would spin on the cores that the solver needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nearly all objects are the modules', and live to the end. Searching them for garbage takes a tenth of a second.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _fail(message: str, status: int) -> None:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
