"""Every connection of a joint under one load case, and what none of them covers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from shelljoint.design.assembly.branches import chord_section
from shelljoint.design.assembly.connection import Connection, LoadedNode
from shelljoint.design.assembly.doublers import reinforced
from shelljoint.design.assembly.kt_joint import kt_braces
from shelljoint.design.assembly.member_sections import ChordGaps, MemberSections
from shelljoint.design.assembly.multiplanar import Planes
from shelljoint.design.assembly.plate_bodies import PlateBody
from shelljoint.design.assembly.plate_feet import plate_foot
from shelljoint.design.assembly.slotted_ends import SlottedEnd
from shelljoint.design.assembly.tubes import tube_joint
from shelljoint.design.connections import if_exceeded, utilisation
from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import Link
from shelljoint.design.roots import load_at_unity
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.checks import Mode

_SECONDARY = 0.2  # of a brace's axial resistance in the joint; a shear or a torque below it is left out, as is usual


@dataclass(frozen=True, eq=False)
class CheckedCase:
    loaded: LoadedNode

    @property
    def name(self) -> str:
        return self.loaded.forces.name

    @cached_property
    def connections(self) -> list[Connection]:
        return list(_connections(self.loaded))

    @cached_property
    def links(self) -> list[Link]:
        return [link for connection in self.connections for link in connection.links()]

    @cached_property
    def members(self) -> list[Mode]:
        return worst_of_each(mode for connection in self.connections for mode in connection.members())

    @cached_property
    def modes(self) -> list[Mode]:
        """The joint's failure modes, and those of any member that fails."""
        failed = (mode for member in self.members for mode in if_exceeded(member))
        return worst_of_each([*(link.mode for link in self.links), *failed])

    @cached_property
    def utilisation(self) -> float:
        return max(map(utilisation, self.modes))

    @cached_property
    def member_utilisation(self) -> float:
        return max(map(utilisation, self.members))

    def highest_utilisation(self, factor: float) -> float:
        """Return the highest utilisation of the joint or any member, under a multiple of the loads."""
        case = self if factor == 1 else CheckedCase(replace(self.loaded, forces=self.loaded.forces.scaled(factor)))
        return max(case.utilisation, case.member_utilisation)

    def load_factor(self) -> float | None:
        return load_at_unity(self.highest_utilisation, 1.0) if self.loaded.forces.actions else None

    def least_resistance(self, part: str, action: str) -> float | None:
        own = (link.mode.resistance for link in self.links if (link.member, link.action) == (part, action))
        return min(own, default=None)

    def unchecked(self) -> Iterator[str]:
        """Yield each action that matters and that no rule covers."""
        for connection in self.connections:
            yield from connection.unchecked()
        yield from self._on_the_wall()
        for action in self.loaded.forces.actions:
            is_on_a_brace = action.part in self.loaded.case.members and action.part != self.loaded.node.chord.name
            if isinstance(action.place, Patch) and action.is_reaction:
                yield f"the support on {action.part}"
            elif isinstance(action.place, Patch) and is_on_a_brace:
                yield f"the wall of {action.part} under the load on it"
        for branch in (branch for branch in self.loaded.node.arrangement.branches if branch.shape == "tube"):
            _, Vy, Vz, torsion, *_ = self.loaded.at_foot(branch)
            sideways = math.hypot(Vy, Vz) + 2 * abs(torsion) / min(branch.section.b, branch.section.h)
            resistance_kN = self.least_resistance(branch.name, "axial") or math.inf
            if sideways > _SECONDARY * 1000 * resistance_kN:
                yield f"the shear and the torsion at the foot of {branch.name}"

    def _on_the_wall(self) -> Iterator[str]:
        chord, purlin = self.loaded.node.chord, self.loaded.purlin
        if purlin is None:
            if any(not action.is_reaction for action in self.loaded.on_the_wall):
                yield f"the wall of {chord.name} under the load on it"
        elif isinstance(purlin.place, Patch) and not chord.section.circular:
            _, start, _, stop = purlin.place.area.bounds  # it is square
            if stop - start < WIDE * chord_section(chord, self.loaded.node.arrangement.sides[0].outward).b:
                yield f"the face of {chord.name} under the load on it, which does not reach the side walls"


def _connections(loaded: LoadedNode) -> Iterator[Connection]:
    arrangement = loaded.node.arrangement
    planes = Planes(loaded)
    for side in arrangement.sides:
        first = side.branches[0]
        if first.shape != "tube":
            yield plate_foot(loaded, side)
            if first.is_plate:
                yield PlateBody(loaded, first)
        elif len(side.branches) == 3:
            yield from kt_braces(loaded, side)
        elif first.doubler:
            yield reinforced(loaded, side, tube_joint(loaded, side), first.doubler)
        elif arrangement.multiplanar:
            yield replace(tube_joint(loaded, side), mu=planes.mu)
        else:
            yield tube_joint(loaded, side)
    if arrangement.multiplanar:
        yield planes
    yield from (SlottedEnd(loaded, name, plate) for name, plate in sorted(loaded.node.slotted.items()))
    yield ChordGaps(loaded)
    yield MemberSections(loaded)


def worst_of_each(modes: Iterable[Mode]) -> list[Mode]:
    """Return the most utilised mode of each name. Each side of the chord repeats the chord's modes."""
    worst: dict[str, Mode] = {}
    for mode in modes:
        if mode.name not in worst or utilisation(mode) > utilisation(worst[mode.name]):
            worst[mode.name] = mode
    return list(worst.values())
