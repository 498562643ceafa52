"""Where a drive must turn so that a history meets its loads, and what is read from the history's curve.

The drive prescribes a movement, so that it can pass a peak. Its travel to a load is first taken from the monotonic
curve and its elastic slope, and then corrected by what a solve of the history shows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.options.load_history import Target
from shelljoint.model.outcome import Curve

TOLERANCE = 0.01  # of a history's highest load or deformation, within which it turns where it was asked to

# Where the increments of an elastic leg end, as shares of it. The solver extrapolates each increment from the last,
# which is wrong just after a reversal, so the first is short.
_ELASTIC_STOPS = np.array([0.03, 0.3, 0.6, 0.85, 1.0])
_SLIVER = 0.2  # of an increment; a shorter remainder is merged with its neighbour
_FURTHEST = 0.5  # of a leg, by which one correction may lengthen it


@dataclass(frozen=True)
class Backbone:
    """The monotonic curve, from the start of the last step."""

    curve: Curve
    travels: Floats  # of the drive at each point, positive the way that it loads
    start: float  # the travel at which the last step begins
    sign: float  # of the drive's own movement

    @property
    def stiffness(self) -> float:
        """The steepest secant of the load over the travel. Seating may make the first one flatter."""
        return float(np.max((self.curve.y[1:] - self.curve.y[0]) / (self.travels[1:] - self.travels[0]).clip(1e-12)))

    def travel_to(self, target: Target) -> float:
        name, values = list(self.curve.columns.items())[target.is_load]
        found = Curve({"travel": self.travels, name: values}).crossing(values, target.value)
        if found is None:
            raise InputError(f"history.{name}: {target.value:g} is beyond the curve, which reaches {values.max():.4g}")
        return found[0]


def backbone_of(curve: Curve, solved: Solved) -> Backbone:
    model, history = solved.model, solved.raw.history
    last, moved = model.steps[-1], model.steps[-1].moved
    assert moved.value
    name = next(name for name, nodes in model.sets.items() if np.array_equal(nodes, moved.nodes))
    sign = float(np.sign(moved.value))
    travels = np.append(0.0, sign * history.displacements[name][:, 0, moved.dof])
    begins = len(model.steps) - 1 + (last.lead_in[0] if last.lead_in else 0.0)
    start = travels[np.count_nonzero(history.times <= begins + 1e-6)]
    return Backbone(curve, travels[-len(curve.x) :], float(start), sign)


def first_turns(backbone: Backbone, targets: Sequence[Target]) -> list[float]:
    """Return the travel at which each leg should end.

    Raises:
        InputError: the curve does not reach one of the targets.
    """
    turns, furthest, load_there = [], 0.0, 0.0
    for target in targets:
        if not target.is_load or target.value >= load_there:
            furthest = backbone.travel_to(target)
            load_there = target.value if target.is_load else np.interp(furthest, backbone.travels, backbone.curve.y)
            turns.append(furthest)
        else:
            turns.append(furthest - float(load_there - target.value) / backbone.stiffness)
    return turns


def stops_through(backbone: Backbone, turns: Sequence[float]) -> tuple[Floats, list[int]]:
    """Return the travels at which increments end, and which of them end a leg.

    A leg is elastic up to the furthest travel so far. Beyond that it has the increments of the monotonic curve.
    """
    stops, ends, furthest = [backbone.start], [], backbone.start
    for turn in turns:
        here, elastic_end = stops[-1], min(turn, furthest)
        if turn > furthest and turn - furthest < _SLIVER * (furthest - here):
            elastic_end = turn
        if elastic_end != here:
            stops += (here + _ELASTIC_STOPS * (elastic_end - here)).tolist()
        if turn > elastic_end:
            room = _SLIVER * np.abs(np.diff(backbone.travels, prepend=0.0))
            is_on_the_way = (backbone.travels > furthest + room) & (backbone.travels < turn - room)
            stops += [*backbone.travels[is_on_the_way], turn]
        furthest = max(furthest, turn)
        ends.append(len(stops) - 2)
    return np.array(stops[1:]), ends


def turning_rows(curve: Curve, solved: Solved) -> list[int]:
    """Return the point of a history's curve at which each of its finished legs ends."""
    model, times = solved.model, solved.raw.history.times
    ends = [len(model.steps) - 1 + time for time, _ in model.steps[-1].course[1:]]
    skipped = len(times) - len(curve.x)
    return [int(np.abs(times - end).argmin()) - skipped for end in ends if end < times[-1] + 1e-6]


def misses(curve: Curve, rows: Sequence[int], targets: Sequence[Target]) -> list[float]:
    """Return how far each leg ends from its target, as a share of the highest load or deformation."""
    measures = [curve.y if target.is_load else curve.x for target in targets]
    return [
        float(abs(measure[row] - target.value) / measure.max())
        for row, target, measure in zip(rows, targets, measures, strict=False)
    ]


def corrected_turns(curve: Curve, solved: Solved, turns: Sequence[float], targets: Sequence[Target]) -> list[float]:
    """Return corrected travels for the ends of the legs, from a finished solve whose legs ended at `turns`."""
    model, rows = solved.model, turning_rows(curve, solved)
    times = np.append(0.0, solved.raw.history.times - (len(model.steps) - 1))[-len(curve.x) :]
    course_times, course = np.array(model.steps[-1].course).T
    travels = np.interp(times, course_times, course * np.sign(course[1] / turns[0]))
    better, furthest, shift = [], 0.0, 0.0
    for first, last, turn, target in zip([0, *rows], rows, turns, targets, strict=False):
        leg = slice(first, last + 1)
        measure = curve.y if target.is_load else curve.x
        aim = _travel_at(travels[leg], measure[leg], target.value)
        if turn >= furthest:  # this leg yields further, so its correction also shifts the elastic legs after it
            furthest, shift = turn, aim - turn
            better.append(aim)
        else:
            better.append(aim + shift)
    return better


def _travel_at(travels: Floats, values: Floats, target: float) -> float:
    """Return the travel at which a leg passes a value. If it stops short, its last increment is extrapolated."""
    way = np.sign(travels[-1] - travels[0])
    if passed := Curve({"travel": travels, "value": values}).crossing(way * values, way * target):
        return passed[0] if passed[0] != travels[0] else float(travels[-1])
    if (rise := way * (values[-1] - values[-2])) <= 0:
        return float(travels[-1])
    further = way * (target - values[-1]) / rise * abs(travels[-1] - travels[-2])
    return float(travels[-1] + way * min(further, _FURTHEST * abs(travels[-1] - travels[0])))


def permanent_set(curve: Curve, row: int) -> float:
    """Return the deformation at no load, from a point at which an unloading ends close to that."""
    x, y = curve.x[row - 1 : row + 1], curve.y[row - 1 : row + 1]
    return float(x[1] - y[1] * (x[1] - x[0]) / (y[1] - y[0]))
