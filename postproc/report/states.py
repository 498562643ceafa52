"""The fields at any point of the curve, such as the resistance, which as a rule lies between two increments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from numbers import Real

import numpy as np

from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Fields, Frame, Solved
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.params import suggestion

_ROUNDING = 1e-5  # of a value that was read from a result's files


@dataclass(frozen=True)
class State:
    x: float
    y: float
    position: float  # among the frames: 2.5 is halfway from the third to the fourth, and -1 is before any load


def curve_states(outcome: Outcome, solved: Solved) -> list[State]:
    """Return the state at each point of the curve."""
    curve, loads = outcome.curve, outcome.frame_loads
    if loads[-1] == curve.y[-1]:
        positions = np.arange(len(loads) - len(curve.x), len(loads), dtype=float)
    else:  # it is cut within an increment, as at a bolt's failure
        preloads = int((solved.raw.history.times <= solved.model.preload_time).sum())
        positions = preloads - 1.0 + np.arange(len(curve.x))
        if len(curve.x) > 1 and (step := loads[int(positions[-1])] - curve.y[-2]):
            positions[-1] -= 1 - np.clip((curve.y[-1] - curve.y[-2]) / step, 0, 1)
    return [State(*map(float, values)) for values in zip(curve.x, curve.y, positions, strict=True)]


def state_of(name: str | None, outcome: Outcome, solved: Solved) -> State | None:
    """Return the state at which a quantity was read from the curve, if it was."""
    if name not in outcome.points:
        return None
    (x, y), positions = outcome.points[name], np.array([state.position for state in curve_states(outcome, solved)])
    found = Curve({"x": outcome.curve.x, "position": positions}).crossing(outcome.curve.x, x - 1e-12)
    return State(x, y, found[1] if found else float(positions[-1]))


def history_states(curve: Curve, solved: Solved) -> list[State]:
    """Return the state at each point of a history's curve, which is never cut."""
    frames = len(solved.raw.history.times)
    positions = range(frames - len(curve.x), frames)
    return [State(*map(float, values)) for values in zip(curve.x, curve.y, positions, strict=True)]


def state_where(curve: Curve, states: Sequence[State], where: Mapping[str, float]) -> State | None:
    """Return the state in which a column of the curve first has a value, or None if `where` names no column.

    Raises:
        InputError: there is no such column, or it never has that value.
    """
    if not where:
        return None
    (name, value), *others = where.items()
    if name not in curve.columns:
        raise InputError(f"{name}: the curve has no such column; {suggestion(name, curve.columns)}")
    if others:
        raise InputError(f"{others[0][0]}: give it or {name}, not both")
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name}: it must be a number")
    column = curve.columns[name]
    low, high = column.min(), column.max()
    if not low - _ROUNDING * abs(low) <= value <= high + _ROUNDING * abs(high):
        raise InputError(f"{name}: {value:g} is beyond the curve, which goes from {low + 0.0:.5g} to {high:.5g}")
    way = 1.0 if value >= column[0] else -1.0
    rows = np.arange(len(column), dtype=float)
    found = Curve({"row": rows, "value": column}).crossing(way * column, way * float(np.clip(value, low, high)))
    assert found
    return State(*(float(np.interp(found[0], rows, own)) for own in zip(*map(astuple, states), strict=True)))


def frame_at(fields: Fields, position: float) -> Frame:
    """Return the fields, interpolated linearly between the increments on either side."""
    below, above = math.floor(position), math.ceil(position)
    weights = {above: 1.0} if below == above else {below: above - position, above: position - below}

    def blended(name: str) -> Floats | None:
        if (like := getattr(fields.frames[0], name)) is None:
            return None
        parts = (weight * getattr(fields.frames[i], name) for i, weight in weights.items() if i >= 0)
        return sum(parts, np.zeros_like(like))

    displacement = blended("displacement")
    assert displacement is not None
    stress, strain, pressure = map(blended, ("stress", "plastic_strain", "contact_pressure"))
    return Frame(position, displacement, stress, strain, pressure)
