"""All that acts on a joint in one load case, with the supports' reactions from statics or from a model of beams."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shelljoint.design.assembly.load_paths import Chord
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.parts import cross
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.sections import open_section
from shelljoint.model.assembly.statics import Loading, Wrench
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.model.sections.tube_properties import HollowSection

_NOISE = 1e-6  # of the largest action
_GAUSS = 0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)  # exact for a moment that is linear along a beam
_SLENDER = 1e8  # on the flexibility of a brace in bending, so that the chord's rotation puts no moment into it
_BEAM_NOTE = (
    "The supports are statically indeterminate. Their reactions come from elastic beams as long as the model's "
    "members, without the braces' secondary moments (EN 1993-1-8, 5.1.5)."
)


@dataclass(frozen=True, eq=False)
class Action:
    """A load or a reaction, in the joint's axes."""

    part: str
    place: End | Patch
    wrench: Wrench
    station: float  # at which it enters the chord
    is_reaction: bool = False


@dataclass(frozen=True, eq=False)
class Forces:
    name: str = ""  # of the load case
    actions: tuple[Action, ...] = ()  # in equilibrium
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def scaled(self, factor: float) -> "Forces":
        return replace(self, actions=tuple(_times(action, factor) for action in self.actions))

    def on(self, parts: Iterable[str]) -> list[Action]:
        names = set(parts)
        return [action for action in self.actions if action.part in names]


def components(actions: Iterable[Action], point: Floats, axes: Floats) -> Floats:
    """Return the three forces in N and the three moments in N·mm that some actions have about a point."""
    force, moment = np.zeros(3), np.zeros(3)
    for action in actions:
        force += action.wrench.force
        moment += action.wrench.moment + cross(action.wrench.point - point, action.wrench.force)
    return np.concatenate([axes @ force, axes @ moment])


def without_noise(values: Floats, size: float) -> list[float]:
    """Return six components with zero for each that is only rounding. A moment counts as a couple across `size`."""
    numbers = values.tolist()
    as_forces = [abs(value) / arm for value, arm in zip(numbers, (1, 1, 1, size, size, size), strict=True)]
    least = 10 * _NOISE * max(as_forces)
    return [value if force > least else 0.0 for value, force in zip(numbers, as_forces, strict=True)]


def forces_of(chord: Chord, loading: Loading) -> Forces:
    loads = [_action(chord, chord.layout.ends[name], wrench) for name, wrench in loading.at_ends.items()]
    loads += [_action(chord, patch, wrench) for patch, wrench in loading.on_parts]
    units = [
        replace(_action(chord, bearing.place, unit), is_reaction=True)
        for bearing in loading.supports
        for unit in bearing.reactions()
    ]
    reactions, is_redundant = _reactions(chord, loads, units, loading.arm) if units else ([], False)
    least = _NOISE * max((load.wrench.size(loading.arm) for load in loads), default=0.0)
    actions = tuple(action for action in (*loads, *reactions) if action.wrench.size(loading.arm) > least)
    notes = (*loading.notes, _BEAM_NOTE) if is_redundant else loading.notes
    return Forces(loading.name, actions, notes, loading.warnings)


def _action(chord: Chord, place: End | Patch, wrench: Wrench) -> Action:
    part, point = (place.member, place.tip) if isinstance(place, End) else (place.part, place.point)
    return Action(part, place, wrench, float(chord.stations(point)) if part == chord.name else chord.entry(part))


def _times(action: Action, factor: float) -> Action:
    wrench = action.wrench
    return replace(action, wrench=Wrench(wrench.point, factor * wrench.force, factor * wrench.moment))


def _reactions(chord: Chord, loads: list[Action], units: list[Action], arm: float) -> tuple[list[Action], bool]:
    """Return the reactions with the least strain energy, and whether the supports are statically indeterminate."""
    units = [_times(unit, 2 / unit.wrench.size(arm)) for unit in units]  # forces and moments of one order

    def resultant(actions: list[Action]) -> Floats:
        return components(actions, chord.origin, np.eye(3)) / [1, 1, 1, arm, arm, arm]

    equilibrium = np.transpose([resultant([unit]) for unit in units])
    amounts = np.linalg.lstsq(equilibrium, -resultant(loads), rcond=1e-9)[0]
    _, singular_values, combinations = np.linalg.svd(equilibrium)
    rank = np.count_nonzero(singular_values > 1e-9 * singular_values[0])
    redundants = combinations[rank:].T  # sets of reactions that are in equilibrium by themselves
    if redundants.size:
        stations = sorted({action.station for action in (*loads, *units)})
        per_unit = np.transpose([_strains(chord, stations, [unit]) for unit in units])
        so_far = _strains(chord, stations, loads) + per_unit @ amounts
        amounts = amounts + redundants @ np.linalg.lstsq(per_unit @ redundants, -so_far, rcond=1e-10)[0]
    return list(map(_times, units, amounts.tolist())), bool(redundants.size)


def _strains(chord: Chord, stations: list[float], actions: list[Action]) -> Floats:
    """Return numbers whose squares add up to the members' strain energy, but for a factor. Plates are rigid."""
    rows = [np.zeros(6)]
    for station, share in _samples(stations):
        before = [action for action in actions if action.station < station]
        rows.append(
            components(before, chord.at(station), chord.axes) * np.sqrt(share * _flexibility(chord, chord.name))
        )
    for name in chord.case.supported:
        end = chord.layout.ends[name]
        if end.member != chord.name:
            own = [action for action in actions if action.place is end]
            flexibility = _flexibility(chord, end.member) * [1, 1, 1, _SLENDER, _SLENDER, _SLENDER]
            for along, share in _samples([0.0, end.length]):
                rows.append(components(own, end.origin + along * end.axes[0], end.axes) * np.sqrt(share * flexibility))
    return np.concatenate(rows)


def _samples(stations: list[float]) -> Iterator[tuple[float, float]]:
    """Yield points between the stations, each with the length for which it stands."""
    for start, stop in pairwise(stations):
        yield from ((start + part * (stop - start), (stop - start) / 2) for part in _GAUSS)


def _flexibility(chord: Chord, member: str) -> Floats:
    """Return the flexibility of a unit length of a member under N, Vy, Vz, Mx, My and Mz."""
    body, steel = chord.layout.bodies[member], chord.case.steel_of(member)
    if isinstance(tube := body.section, HollowSection):
        A = tube.A
        torsion = tube.J / (2 + 2 * steel.nu)  # G J / E
        about_y, about_z = tube.turned.I, tube.I
    else:  # only a brace can be open, and its bending is left out whatever its stiffness
        A = open_section(body).A
        torsion = about_y = about_z = A * body.size**2 / 10
    return np.array([1 / A, 0, 0, 1 / torsion, 1 / about_y, 1 / about_z]) / steel.E
