"""Follows every check of a design calculation along one load case's curve, and finds the first that is reached."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from shelljoint.model.checks import Mode, at_load_factor
from shelljoint.model.fe import Floats
from shelljoint.model.outcome import Curve
from shelljoint.postproc.criteria.readings import PEAK, Reading, crossing, highest, resistance

END_OF_THE_SOLVE = "the end of the solve"


@dataclass(frozen=True)
class Limit:
    """A limit of strain or deformation, which grows ever faster with the load."""

    mode: Mode  # its resistance is the limit
    shares: Floats  # of the limit, at each point of the curve


@dataclass(frozen=True)
class LoadPath:
    """A solved load case, and its checks. A position counts the curve's points from 0, and need not be whole."""

    curve: Curve
    design_load: float  # on the curve's scale, without the model factor
    limits: Sequence[Limit]
    modes_at: Callable[[float], list[Mode]]  # those of welds, bolts and sections, in the same order at every position
    strains: Sequence[Limit]  # the limits of strain, which show the part that gives way if the load peaks
    caps: Sequence[Mode] = field(default=())  # by formulas; each utilisation is the inverse of its load factor


@dataclass(frozen=True)
class Judgement:
    load_factor: float
    governing: Mode
    modes: list[Mode]  # under the design load
    reading: Reading  # the point of the curve at the load factor
    design_position: float  # of the design load, or of the highest load if that is lower

    @property
    def is_lower_bound(self) -> bool:
        return self.governing.name == END_OF_THE_SOLVE


def judged(path: LoadPath, gamma_FE: float) -> Judgement:
    curve, design_load = path.curve, gamma_FE * path.design_load
    along = [path.modes_at(position) for position in range(len(curve.x))]
    utilisations = np.array([[mode.utilisation or 0.0 for mode in modes] for modes in along])
    shares = utilisations.reshape(len(along), -1).T  # a row for each mode
    watched = [*path.limits, *map(Limit, along[-1], shares)]
    reached = {str(index): crossing(curve, limit.shares, 1.0) for index, limit in enumerate(watched)}
    label, reading = resistance(curve, reached) or (END_OF_THE_SOLVE, highest(curve))
    if label == END_OF_THE_SOLVE:
        governing = Mode(label, "", 1.0)
    else:
        governing = _peak_mode(path, reading) if label == PEAK else watched[int(label)].mode
    load_factor = _surely_carried(reading) / design_load

    carried = min(design_load, float(curve.y.max()))
    position = position_under(curve, carried)
    modes = [_as_read(limit, curve, position, design_load) for limit in path.limits]
    modes += [_raised(mode, design_load / carried) for mode in path.modes_at(position)]
    if label == PEAK:
        modes.append(at_load_factor(governing, load_factor))
    cap = max(path.caps, key=lambda cap: cap.utilisation or 0.0, default=None)
    if cap and cap.utilisation and 1 / cap.utilisation < load_factor:
        load_factor, governing = 1 / cap.utilisation, cap
        load = path.design_load / cap.utilisation
        reading = Reading(_deformation_under(curve, load), load)
    return Judgement(load_factor, governing, [*modes, *path.caps], reading, position)


def _peak_mode(path: LoadPath, peak: Reading) -> Mode:
    softest = max(path.strains, key=lambda limit: np.interp(peak.x, path.curve.x, limit.shares)).mode
    name, source = f"peak load, as {softest.part} gives way", "the top of the model's curve"
    return Mode(name, source, 1.0, "", part=softest.part, link=softest.link)


def position_of(curve: Curve, x: float) -> float:
    return float(np.interp(x, curve.x, np.arange(len(curve.x))))


def position_under(curve: Curve, load: float) -> float:
    """Return where the curve first carries a load, or else its highest."""
    return position_of(curve, _deformation_under(curve, load))


def _deformation_under(curve: Curve, load: float) -> float:
    point = curve.crossing(curve.y, load)
    return point[0] if point else float(curve.x[np.argmax(curve.y)])


def _surely_carried(reading: Reading) -> float:
    """Return a reading's load, on the safe side.

    A reading within one long increment may be too high, so its doubt is taken off. A peak can only be read too low.
    """
    is_unsure = not reading.is_resolved and len(reading.increments) == 1
    return reading.y - reading.doubt if is_unsure else reading.y


def _raised(mode: Mode, factor: float) -> Mode:
    return mode if mode.action is None or factor == 1 else replace(mode, action=factor * mode.action)


def _as_read(limit: Limit, curve: Curve, position: float, design_load: float) -> Mode:
    """Return a limit as a mode. If the solve reached it, its utilisation is a ratio of loads.

    Strain grows ever faster with the load, so a ratio of strains says little of the margin that is left.
    """
    mode = limit.mode
    used = mode.resistance * float(np.interp(position, np.arange(len(curve.x)), limit.shares))
    if not (reading := crossing(curve, limit.shares, 1.0)):
        return replace(mode, action=used)
    unit = {"%": "_pct", "": ""}.get(mode.unit, f"_{mode.unit}")
    values = mode.values | {f"limit{unit}": mode.resistance, f"under_the_design_load{unit}": used}
    return at_load_factor(replace(mode, values=values), _surely_carried(highest(curve, reading.x)) / design_load)
