"""A history that unloads and reloads. It is solved after the monotonic curve, which gives every resistance."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from shelljoint.model.errors import AnalysisError, InputError
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice
from shelljoint.model.options.load_history import LoadHistory, Target
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import HISTORY, MAIN, Solver
from shelljoint.postproc.criteria import cycles
from shelljoint.postproc.criteria.common import EQUILIBRIUM_TOLERANCE, equilibrium_error

CurveReader = Callable[[Solved], Curve]

_MOST_SOLVES = 4


def solve_history(history: LoadHistory, main: Solved, curve_of: CurveReader, solve: Solver) -> None:
    """Solve until each leg ends at its target. A failure leaves the main result intact; `add_history` reports it."""
    from shelljoint.meshing.cycling import cycled

    backbone, targets = cycles.backbone_of(curve_of(main), main), history.targets
    with suppress(InputError, AnalysisError):
        turns = cycles.first_turns(backbone, targets)
        for _ in range(_MOST_SOLVES):
            stops, ends = cycles.stops_through(backbone, turns)
            solved = solve(HISTORY, cycled(main.model, backbone.sign * backbone.start, backbone.sign * stops, ends))
            curve = curve_of(solved)
            missed = cycles.misses(curve, cycles.turning_rows(curve, solved), targets)
            if not solved.raw.is_whole or max(missed) <= cycles.TOLERANCE:
                return
            turns = cycles.corrected_turns(curve, solved, turns, targets)


def add_history(history: LoadHistory, solves: Mapping[str, Solved], curve_of: CurveReader, outcome: Outcome) -> None:
    """Give an outcome the history's curve, the ends of its legs and its permanent set."""
    targets, name = history.targets, f"permanent_{next(iter(outcome.curve.columns))}"
    outcome.quantities[name] = None

    def warn(text: str) -> None:
        outcome.warnings.append(Notice(text, code="history-incomplete", quantities=[name]))

    if cause := _why_there_is_none(targets, solves, curve_of):
        warn(f"There is no history: {cause}.")
        return
    solved = solves[HISTORY]
    outcome.history = curve = curve_of(solved)
    rows = cycles.turning_rows(curve, solved)
    outcome.history_turns = rows
    missed = cycles.misses(curve, rows, targets)
    if len(rows) < len(targets):
        warn(f"The history ends within leg {len(rows) + 1} of {len(targets)}. {solved.raw.explanation}")
    elif max(missed) > cycles.TOLERANCE:
        warn(f"Leg {np.argmax(missed) + 1} of the history misses its target by {100 * max(missed):.1f} % of its range.")
    unloaded = [leg for leg, target in enumerate(targets) if not target.value]
    if not unloaded:
        del outcome.quantities[name]
    elif unloaded[-1] < len(rows) and missed[unloaded[-1]] <= cycles.TOLERANCE:
        outcome.quantities[name] = cycles.permanent_set(curve, rows[unloaded[-1]])


def _why_there_is_none(targets: Sequence[Target], solves: Mapping[str, Solved], curve_of: CurveReader) -> str:
    try:
        cycles.first_turns(cycles.backbone_of(curve_of(solves[MAIN]), solves[MAIN]), targets)
    except InputError as error:
        return str(error)
    if HISTORY not in solves:
        return "its solve ended before its first increment; see solver/history.log"
    miss = equilibrium_error(solves[HISTORY].model, solves[HISTORY].raw.history)
    return "" if miss <= EQUILIBRIUM_TOLERANCE else f"its reactions miss the load by {100 * miss:.1f} %"


def history_tables(outcome: Outcome) -> dict[str, Mapping[str, Sequence[float | str]]]:
    """Return the history's curve with the leg of each point, and the points at which it turns."""
    if not (curve := outcome.history):
        return {}
    rows = outcome.history_turns
    legs = np.searchsorted(rows, np.arange(len(curve.x))) + 1
    ends = {name: values[rows].tolist() for name, values in list(curve.columns.items())[:2]}
    return {
        "history": {name: values.tolist() for name, values in curve.columns.items()} | {"leg": legs.tolist()},
        "turning-points": {"leg": list(range(1, len(rows) + 1)), **ends},
    }
