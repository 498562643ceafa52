"""Points read from a curve, each with a bound on how far the spacing of the increments may have moved it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import PEAK_DROP, Curve, Outcome, fallen_points

RESOLUTION = 0.02  # of a load; a reading with a larger doubt is not reported
COLLAPSE_DROP = 0.1  # a structure that loses this share of its load has collapsed, and no later load counts
PEAK = "peak"
_PLUNGE = 2 / 3  # an increment plunges if it ends below this share of the load at its start


@dataclass(frozen=True)
class Reading:
    x: float
    y: float
    doubt: float = 0.0  # how far the true curve may lie from y, in its unit
    increments: tuple[int, ...] = ()  # those whose length causes the doubt; increment i ends at the curve's point i

    @property
    def is_resolved(self) -> bool:
        return self.doubt <= RESOLUTION * abs(self.y)


def record(outcome: Outcome, name: str, label: str, reading: Reading | None, reason: str) -> Reading | None:
    """Store a reading's load and return the reading, or else store null and why. An empty label leaves no mark."""
    if reading and outcome.counts(reading.x) and not reading.is_resolved:
        outcome.coarse.update(reading.increments)
        low, high = reading.y - reading.doubt, reading.y + reading.doubt
        text = (
            f"{name} is null: the increments are too coarse there to place it between {low:.3g} and {high:.3g}; "
            "solve again with a higher solver.refinement."
        )
        outcome.quantities[name] = None
        outcome.warnings.append(Notice(text, code="coarse-increments", quantities=[name]))
        return None
    outcome.record(name, label, (reading.x, reading.y) if reading else None, reason)
    return reading if name in outcome.points else None


def crossing(curve: Curve, measure: Floats, level: float) -> Reading | None:
    """Return the point at which `measure` first reaches `level`, on the chord of its increment.

    A chord here is the straight line between two points of the curve. A curve that bends one way lies between an
    increment's chord and the extensions of the chords on either side, so the nearer extension bounds the doubt.
    """
    point = curve.crossing(measure, level)
    if point is None:
        return None
    end = int(np.argmax(measure >= level))
    if end == 0:
        return Reading(*point)
    low, high = sorted(curve.y[end - 1 : end + 1])
    extended = [_along_chord(measure, curve.y, neighbour, level) for neighbour in (end - 1, end + 1)]
    bounds = [float(np.clip(load, low, high)) for load in extended if load is not None]
    doubt = min((abs(bound - point[1]) for bound in bounds), default=high - low)
    return Reading(*point, doubt, (end,))


def _along_chord(measure: Floats, load: Floats, increment: int, level: float) -> float | None:
    """Return the load at which an increment's chord, extended, has `level`; None unless `measure` rises along it."""
    if not 0 < increment < len(load) or measure[increment] <= measure[increment - 1]:
        return None
    slope = (load[increment] - load[increment - 1]) / (measure[increment] - measure[increment - 1])
    return float(load[increment] + slope * (level - measure[increment]))


def _summit(curve: Curve, top: int) -> Reading:
    """Return the reading at a point that is higher than both its neighbours.

    The true peak may lie between the points, but under the extensions of the chords around it. Those give the doubt.
    """
    x, y = curve.x, curve.y
    ceiling = y[top]
    for increment in (top, top + 1):
        for place in np.linspace(x[increment - 1], x[increment], 21):
            neighbours = [i for i in (increment - 1, increment + 1) if not _plunges(y, i)]
            chords = [_along_chord(x, y, neighbour, place) for neighbour in neighbours]
            # A neighbour's chord that passes below this one shows that the curve bends the other way there.
            known = [load for load in chords if load is not None and load >= np.interp(place, x, y) - 1e-9]
            # One chord is enough for a bound. That happens where a wall buckles suddenly and the load then levels out.
            ceiling = max(ceiling, min(known) if known else _parabola(curve, top, place))
    return Reading(float(x[top]), float(y[top]), float(ceiling - y[top]), (top, top + 1))


def _plunges(load: Floats, increment: int) -> bool:
    """Tell whether an increment loses so much that the curve may level out in it, and its chord bounds nothing."""
    return 0 < increment < len(load) and bool(load[increment] < _PLUNGE * load[increment - 1])


def _parabola(curve: Curve, middle: int, place: float) -> float:
    x, y = curve.x[middle - 1 : middle + 2], curve.y[middle - 1 : middle + 2]
    return float(np.polyval(np.polyfit(x - x[1], y, 2), place - x[1]) if (np.diff(x) > 0).all() else y[1])


def peak(curve: Curve, after: float = 0.0) -> Reading | None:
    """Return the highest point before the load first falls by PEAK_DROP.

    Loads at deformations up to `after` are the noise of seating, and their fall is no peak.
    """
    point = Curve({"x": curve.x, "y": seated_load(curve, after)}).first_peak()
    return _summit(curve, int(np.argmax(curve.y == point[1]))) if point else None


def seated_load(curve: Curve, after: float) -> Floats:
    """Return the loads, with zero for the noise of seating at deformations up to `after`."""
    return np.where(curve.x > after, np.maximum(curve.y, 0), 0.0)


def collapse(curve: Curve, drop: float = COLLAPSE_DROP) -> float | None:
    """Return the deformation at the first point whose load is the share `drop` below an earlier one."""
    fallen = fallen_points(seated_load(curve, 0.0), drop)
    return float(curve.x[fallen[0]]) if len(fallen) else None


def highest(curve: Curve, limit: float = np.inf) -> Reading:
    """Return the highest point up to the deformation `limit`."""
    last = crossing(curve, curve.x, limit)
    count = int(np.argmax(curve.x >= limit)) if last else len(curve.x)
    top = int(np.argmax(curve.y[: max(count, 1)]))
    if last and last.y >= curve.y[top]:
        may_hide_a_peak = 0 < count < len(curve.y) - 1 and curve.y[count - 1] < curve.y[count] > curve.y[count + 1]
        return _no_surer_than(last, _summit(curve, count)) if may_hide_a_peak else last
    return _summit(curve, top) if 0 < top < len(curve.x) - 1 else Reading(float(curve.x[top]), float(curve.y[top]))


def _no_surer_than(reading: Reading, other: Reading) -> Reading:
    """Return `reading` with the larger of the two doubts."""
    return replace(reading, doubt=other.doubt, increments=other.increments) if other.doubt > reading.doubt else reading


def resistance(curve: Curve, limits: Mapping[str, Reading | None]) -> tuple[str, Reading] | None:
    """Return what governs, and the highest load up to the first of the limits or a collapse.

    None if the curve ends before any of them and has not fallen from its highest point.
    """
    collapsed = collapse(curve)
    end = np.inf if collapsed is None else collapsed
    reached = {label: limit for label, limit in limits.items() if limit and limit.x <= end}
    if not reached:
        top = highest(curve, end)
        has_fallen = collapsed is not None or curve.y[-1] < (1 - PEAK_DROP) * top.y
        return (PEAK, top) if has_fallen and top.y > 0 else None
    label, limit = min(reached.items(), key=lambda item: item[1].x)
    top = highest(curve, limit.x)
    if limit.y < (1 - PEAK_DROP) * top.y:
        return PEAK, top
    if top.y > limit.y + 1e-9:
        return label, top
    return label, _no_surer_than(limit, top) if len(top.increments) > 1 else limit


def record_resistance(
    outcome: Outcome, name: str, limits: Mapping[str, Reading | None], reason: str
) -> tuple[str, Reading] | None:
    """Store the resistance and the finding `governing_criterion`, and return them unless the resistance is null."""
    curve = outcome.curve
    limits = {label: limit for label, limit in limits.items() if limit and outcome.counts(limit.x)}
    label, reading = resistance(curve, limits) or ("", None)
    reading = record(outcome, name, "", reading, reason)
    outcome.findings["governing_criterion"] = label if reading else "none reached"
    if reading and not limits and collapse(curve) is None:
        outcome.warnings.append(
            Notice(
                f"The curve ends {100 * (1 - curve.y[-1] / reading.y):.0f} % below its peak, and before any other "
                f"limit. {name} is that peak, which is on the safe side should the load recover.",
                code="provisional-peak",
                quantities=[name],
            )
        )
    return (label, reading) if reading else None
