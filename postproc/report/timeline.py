"""Which states of a solve ParaView gets, and at which times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.report.frames import chosen_frames
from shelljoint.postproc.report.states import State, curve_states, history_states

_SAME = 1e-6  # of an increment
_TICK = 1e-5  # of the whole time, between two frames that would otherwise have the same


@dataclass(frozen=True)
class Instant:
    name: str  # of its files
    time: float
    position: float  # among the frames, as in a State
    facts: dict[str, float]  # the curve's load and deformation
    is_resistance: bool = False


def timeline(outcome: Outcome, solved: Solved, most: int, resistance: State | None) -> list[Instant]:
    """Return up to `most` increments, and the resistance. The time is the curve's deformation."""
    states, loads = curve_states(outcome, solved), outcome.frame_loads
    first = max(0, int(states[0].position))  # any before it are preloads
    frames = [first + index for index in chosen_frames(loads[first:], most)]
    shown = {_increment(index): State(_deformation_at(states, index), loads[index], index) for index in frames}
    answer = ""
    if resistance:
        alike = (name for name, state in shown.items() if abs(state.position - resistance.position) < _SAME)
        answer = next(alike, "resistance")
        shown.setdefault(answer, resistance)
    names = sorted(shown, key=lambda name: shown[name].position)
    times = _rising(np.array([shown[name].x for name in names]))
    return [
        Instant(name, time, shown[name].position, _facts(outcome.curve, shown[name]), name == answer)
        for name, time in zip(names, times, strict=True)
    ]


def history_timeline(curve: Curve, turns: Sequence[int], solved: Solved, most: int) -> list[Instant]:
    """Return each turn of a history, and others up to `most`. The time is the deformation, added up to and fro."""
    states, spread = history_states(curve, solved), np.linspace(len(curve.x) - 1, 1, max(1, most - len(turns) + 1))
    rows = sorted({*turns, *spread.round().astype(int).tolist()})
    times = _rising(np.abs(np.diff(curve.x, prepend=0.0)).cumsum()[rows])
    return [
        Instant(f"history-{row:03}", time, states[row].position, _facts(curve, states[row]))
        for row, time in zip(rows, times, strict=True)
    ]


def _increment(index: int) -> str:
    return f"increment-{index + 1:03}"


def _deformation_at(states: Sequence[State], position: float) -> float:
    """A curve that is cut within an increment goes on along that increment."""
    if position <= states[-1].position or len(states) < 2:
        return float(np.interp(position, [state.position for state in states], [state.x for state in states]))
    before, last = states[-2:]
    return last.x + (position - last.position) * (last.x - before.x) / max(last.position - before.position, _SAME)


def _facts(curve: Curve, state: State) -> dict[str, float]:
    x_name, y_name, *_ = curve.columns
    return {y_name: state.y, f"curve_{x_name}": state.x}


def _rising(times: Floats) -> list[float]:
    """Return them to seven digits, each later than the last."""
    ticks = _TICK * (np.abs(times).max() or 1.0) * np.arange(len(times))
    return [float(f"{time:.7g}") for time in np.maximum.accumulate(times - ticks) + ticks]
