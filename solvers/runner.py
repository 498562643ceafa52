"""Solves one FE model in a folder, and reads a solve back."""

import math
import re
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter, ValidationError

from shelljoint.model.endings import Ending
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import History, RawResult, Solved
from shelljoint.solvers.contact_checks import first_fault
from shelljoint.solvers.contact_pressure import contact_pressure
from shelljoint.solvers.damping import steady_rows
from shelljoint.solvers.dat import HistoryReader, read_buckling_factors, read_history
from shelljoint.solvers.deck import write_deck
from shelljoint.solvers.frd import read_fields
from shelljoint.solvers.output_files import output_text
from shelljoint.solvers.process import KILLED, peak_memory_mb, running_ccx

Watcher = Callable[[History], bool]  # sees each new increment, and returns True to stop the solve

_POLL_SECONDS = 0.05
_REPEAT = 1.5e-6  # of a step's time
_SPOOLES_LOG = "spooles.out"  # the only place where a singular matrix is reported
_DIVERGED = (
    "increment size smaller than minimum",
    "too many cutbacks",
    "too many iterations",
    "seems to diverge",
    "*ERROR in umpc_mean_rot",  # a restrained rotation fails once an iteration has thrown the nodes far away
)


@dataclass
class SolveRecord:
    """What is needed, beside CalculiX's own files, to read a solve again."""

    model: FEModel
    ending: Ending
    explanation: str
    increments: int
    iterations: int
    seconds: float
    memory_mb: float
    is_mishap: bool = False  # an error that the machine caused


_RECORD = TypeAdapter(SolveRecord)


def solve(
    model: FEModel,
    deck: Path,
    ccx: Path,
    *,
    time_limit: float = 7200,
    threads: int = 1,
    strict: bool = False,
    watch: Watcher | None = None,
) -> SolveRecord:
    """Write the deck, run it, and store the record in DECK.json. Ctrl-C ends the solve as "interrupted"."""
    deck.parent.mkdir(parents=True, exist_ok=True)
    deck.write_text(write_deck(model, strict=strict), encoding="ascii")
    deck.with_name(_SPOOLES_LOG).unlink(missing_ok=True)  # every solve in the folder would add to it
    started = time.monotonic()
    memory = 0.0
    seen = 0.0  # the time at which the solver was last seen to aim
    watched = 0  # increments that the watcher has been shown
    ending: Ending | None = None
    reader = HistoryReader(deck.with_suffix(".dat"), model)

    def is_settled(before: float = math.inf) -> bool:
        """Show the watcher each new increment in turn, so that where a solve stops does not depend on its speed."""
        nonlocal watched
        history = reader.read()
        while watch and watched < len(history.times) and history.times[watched] < before:
            watched += 1
            steady = steady_rows(model, history.times[:watched])
            if watched - 1 in steady and watch(history.rows(steady)):
                return True
        return False

    try:
        with running_ccx(ccx, deck, threads) as process:
            while ending is None and not _exited(process):
                memory = max(memory, peak_memory_mb(process.pid))
                if time.monotonic() - started > time_limit:
                    ending = "time limit"
                elif watch and (aim := _time_aimed_at(deck)) != seen:
                    # An increment's fields are written after its history, and are complete once the next has begun.
                    seen = aim
                    if is_settled(aim * (1 - _REPEAT)):
                        ending = "settled"
        if ending is None and watch and is_settled() and watched < len(reader.read().times):
            ending = "settled"  # the solver has outrun the watcher, and its further increments must not count
    except KeyboardInterrupt:
        ending = "interrupted"
    log = _log(deck) + output_text(deck.with_name(_SPOOLES_LOG))
    counted = watched if ending == "settled" else None
    history = read_history(deck.with_suffix(".dat"), model).rows(slice(counted))
    ending, explanation = _judge(ending, log, process.returncode, model, history)
    iterations = max(log.count("\n iteration "), len(model.steps))
    record = SolveRecord(model, ending, explanation, len(history.times), iterations, time.monotonic() - started, memory)
    if ending == "mishap":
        record.ending, record.is_mishap = "error", True
    write_record(deck, record)
    return record


def write_record(deck: Path, record: SolveRecord) -> None:
    deck.with_suffix(".json").write_bytes(_RECORD.dump_json(record))


def read_record(deck: Path) -> SolveRecord:
    """Raises AnalysisError if the record is missing or damaged."""
    try:
        return _RECORD.validate_json(deck.with_suffix(".json").read_bytes())
    except (OSError, ValidationError):
        message = f"{deck.with_suffix('.json')} is missing or damaged; run the case again."
        raise AnalysisError(message, "mishap") from None


def _exited(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(_POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def _log(deck: Path) -> str:
    return output_text(deck.with_suffix(".log"))


def _time_aimed_at(deck: Path) -> float:
    """Return the time at which the increment that the solver is working on will end."""
    times = re.findall(r"actual total time=\s*(\S+)\n", _log(deck))
    return float(times[-1]) if times else 0.0


def _judge(ending: Ending | None, log: str, exit_status: int, model: FEModel, history: History) -> tuple[Ending, str]:
    """Say how a solve ended. The exit status is not enough: ccx can return 0 after an error."""
    if ending == "time limit":
        return ending, "The run was stopped at its time limit; raise solver.time_limit to go further."
    if ending:
        return ending, "The run was interrupted." if ending == "interrupted" else ""
    if any(sign in log for sign in _DIVERGED):
        return "diverged", (
            "The solver's iterations found no equilibrium beyond the last point of the curve, even with smaller "
            "increments. That can be the solver's failure alone, so it does not show that the structure fails there."
        )
    if error := re.search(r"\*ERROR.*(?:\n {6,}\S.*)*", log):
        message = " ".join(error.group().split())
        return ("mishap" if "allocating memory" in message else "error"), f"CalculiX stopped with: {message}"
    if "matrix found to be singular" in log:
        return "error", "CalculiX found the stiffness matrix singular: some part can move with nothing to resist it."
    if exit_status == KILLED:
        return "mishap", "CalculiX was killed, perhaps for lack of memory."
    if exit_status:
        return "mishap", f"CalculiX crashed (status {exit_status})."
    static = model.steps[-1].kind != "buckling" and model.sets
    if "Job finished" not in log or (static and not np.isclose(history.times[-1:], len(model.steps)).any()):
        return "mishap", "CalculiX ended before its last step was done, and gave no reason. The disk may be full."
    return "finished", ""


def read_solve(deck: Path) -> Solved:
    """Return a stored solve, cut to the increments for which both the history and the fields are whole.

    Raises:
        AnalysisError: the files are missing or damaged.
    """
    record = read_record(deck)
    model, dat = record.model, deck.with_suffix(".dat")
    history = read_history(dat, model).rows(slice(record.increments))
    buckling = model.steps[-1].kind == "buckling"
    # After a divergence the .frd also holds the attempt that failed, which the .dat does not.
    raw = RawResult(history, read_fields(deck.with_suffix(".frd"), model, None if buckling else len(history.times)))
    raw.ending, raw.explanation, raw.is_mishap = record.ending, record.explanation, record.is_mishap
    frames = raw.fields.frames if raw.fields else []
    if buckling:
        raw.buckling_factors = read_buckling_factors(dat)[: len(frames)]
        whole, expected = len(raw.buckling_factors), model.steps[-1].modes
    else:
        whole, expected = len(frames), record.increments
        raw.history = raw.history.rows(slice(whole))
        if not np.allclose([frame.time for frame in frames[:whole]], raw.history.times, rtol=1e-4):
            raise AnalysisError(f"{dat} and the .frd beside it come from different solves; run the case again.")
    del frames[whole:]
    if model.is_damped:
        raw.keep(steady_rows(model, raw.history.times))
    if model.contacts and raw.fields and not buckling:
        _read_contact(model, raw, is_cut=whole < expected)
    if whole < expected and raw.is_whole:
        raw.ending, raw.is_mishap = "error", True
        raw.explanation = f"The solver's files are cut short: {whole} of {expected} increments or modes are whole."
    cost = {key: round(getattr(record, key), 2) for key in ("increments", "iterations", "seconds", "memory_mb")}
    return Solved(model, raw, cost)


def _read_contact(model: FEModel, raw: RawResult, *, is_cut: bool) -> None:
    """Keep the increments whose contact is sound, and add their pressures."""
    assert raw.fields
    # CalculiX sometimes repeats a step's last increment to settle the contact, and only the repeat is kept. If the
    # files are cut short at the end of a step, the repeat may be lost, so that last increment is dropped too.
    times = raw.history.times
    lost_repeat = is_cut and np.allclose(times[-1:], times[-1:].round(), rtol=0, atol=_REPEAT)
    time_to_next = np.diff(times, append=0 if lost_repeat else np.inf)
    raw.keep(np.flatnonzero(time_to_next > _REPEAT).tolist())
    if fault := first_fault(model, raw.history, raw.fields):
        sound, raw.explanation, raw.has_overlap = fault
        raw.keep(list(range(sound)))
        raw.ending = "error"
    for increment, frame in enumerate(raw.fields.frames):
        forces = {index: values[increment] for index, values in raw.history.point_forces.items()}
        frame.contact_pressure = contact_pressure(model, raw.fields, frame, forces)
