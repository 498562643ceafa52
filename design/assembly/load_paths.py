"""The chord of a joint, and the parts through which the load of each other part reaches it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.parts import cross
from shelljoint.model.fe import Floats
from shelljoint.model.sections.tube_properties import HollowSection


class NoRule(Exception):
    """The codes do not cover something. The text says why, as a clause."""


@dataclass(frozen=True, eq=False)
class Chord:
    """The tube that carries the other parts. A station is a distance in mm along its axis, from its offset."""

    case: Assembly
    layout: Layout
    name: str
    section: HollowSection
    _entries: dict[str, float] = field(default_factory=dict)  # every load case asks for them

    @cached_property
    def axes(self) -> Floats:
        return self.layout.bodies[self.name].axes

    @property
    def origin(self) -> Floats:
        return self.layout.bodies[self.name].origin

    def at(self, station: float) -> Floats:
        return self.origin + station * self.axes[0]

    def axes_towards(self, outward: Floats) -> Floats:
        """Return x along the chord, y in this direction, and z, as rows."""
        return np.array([self.axes[0], outward, cross(self.axes[0], outward)])

    def stations(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes[0]

    @cached_property
    def walls(self) -> set[str]:
        """The names of the chord and of the doublers on it."""
        return {self.name, *(name for name, doubler in self.case.doublers.items() if doubler.on == self.name)}

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """The parts to which each part is welded."""
        found: dict[str, set[str]] = {name: set() for name in self.layout.bodies}
        for joining in self.layout.joinings:
            found[joining.weld.part].add(joining.weld.host)
            found[joining.weld.host].add(joining.weld.part)
        return found

    def touches(self, part: str) -> bool:
        return bool(self.neighbours[part] & self.walls)

    def foot(self, part: str) -> Floats:
        """Return the points of the welds between a part and the chord."""
        joinings = self.layout.joinings_of(part)
        return np.vstack([j.points for j in joinings if ({j.weld.part, j.weld.host} - {part}) & self.walls])

    def carriers(self, part: str) -> set[str]:
        """Return the parts through which a part's load enters the chord. For a part on the chord, that is itself."""
        reached, waiting = {part}, [part]
        while waiting:
            current = waiting.pop()
            if not self.touches(current):
                waiting += self.neighbours[current] - reached
                reached |= self.neighbours[current]
        return set(filter(self.touches, reached))

    def entry(self, part: str) -> float:
        """Return the station at which a part's load enters the chord."""
        if part not in self._entries:
            stations = self.stations(np.vstack([self.foot(carrier) for carrier in self.carriers(part)]))
            self._entries[part] = float(stations.min() + stations.max()) / 2
        return self._entries[part]

    @cached_property
    def open_start(self) -> float | None:
        """The station of an end that is cut square and has no cap."""
        case = self.case
        caps = [cap for cap in case.caps.values() if case.member_at(cap.on) == self.name]
        return None if any(case.capped_side(cap) < 0 for cap in caps) else case.members[self.name].start


def chord_of(case: Assembly) -> Chord:
    """Raises NoRule unless exactly one member stands on nothing, and that is a straight tube."""
    if case.has_contact:
        raise NoRule("it has bolts or bearings, which `shelljoint verify` checks")
    if spliced := [f"{name} and {member.continues}" for name, member in case.members.items() if member.continues]:
        raise NoRule(f"{spliced[0]} are joined end to end, and the rules are for one straight chord")
    free = [name for name, member in case.members.items() if not member.on]
    if len(free) != 1:
        raise NoRule("no single member is the chord on which the others stand")
    section = case.members[free[0]].cross_section
    if not isinstance(section, HollowSection):
        raise NoRule(f"{free[0]} is {case.members[free[0]].shape}, and the rules are for a hollow chord")
    return Chord(case, case.layout, free[0], section)
