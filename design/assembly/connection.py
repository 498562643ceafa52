"""What the checks of a joint's connections have in common, and the chord's forces as each of them needs them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.branches import Branch, chord_section
from shelljoint.design.assembly.forces import Action, Forces, components, without_noise
from shelljoint.design.assembly.recognition import Node
from shelljoint.design.connections import utilisation
from shelljoint.design.hollow.rules import Link
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.checks import Fracture, Mode
from shelljoint.model.fe import Floats
from shelljoint.model.materials import Material
from shelljoint.model.materials.tube_steel import stated_fu, usual_fu
from shelljoint.model.planar.description import BraceMember, ChordMember
from shelljoint.model.sections.tube_properties import HollowSection

_ASKEW = 0.05  # of a load across the chord: the most that its other components may be
_ALONG_THE_CHORD = 0.02  # of its squash load: our own limit on a load's component along it
_TEARING = ("punching", "weld", "net section", "plate tear-out", "wall of")  # how those modes' names start


class Connection:
    """One link of a joint under the forces of one load case. Its modes and texts use the case's own names."""

    def links(self) -> list[Link]:
        return []

    def members(self) -> list[Mode]:
        """Return the modes of the members' own sections."""
        return []

    def limits(self) -> Iterator[str]:
        yield from ()

    def notes(self) -> Iterator[str]:
        yield from ()

    def unchecked(self) -> Iterator[str]:
        """Yield each action that matters here and that no rule covers."""
        yield from ()

    def fractures(self) -> Iterator[Fracture]:
        """Yield the fracture modes. By default, their utilisations are taken as proportional to the load."""
        for link in self.links():
            if link.mode.name.startswith(_TEARING) and utilisation(link.mode):
                yield Fracture(link.mode.name, "load_factor", 1 / utilisation(link.mode))


def steel_of(case: Assembly, part: str) -> Material:
    """Return a part's steel, with the least fu that is usual if it gives none."""
    steel = case.steel_of(part)
    return steel if stated_fu(steel) else steel.model_copy(update={"fu": usual_fu(steel.yield_stress)})


def _tube(case: Assembly, part: str, section: HollowSection) -> dict[str, Any]:
    steel = case.steel_of(part)
    return vars(section) | {"steel": steel, "fy": steel.yield_stress}


@dataclass(frozen=True, eq=False)
class LoadedNode:
    """A joint under one load case. Forces are in N and moments in N·mm, and tension is positive."""

    node: Node
    forces: Forces

    @property
    def case(self) -> Assembly:
        return self.node.chord.case

    def at_foot(self, branch: Branch) -> list[float]:
        """Return N, Vy, Vz, Mx, My and Mz at the chord's face, in the branch's axes. Mz is in the joint's plane."""
        chord = self.node.chord
        point = chord.at(branch.station) if branch.is_through else branch.face  # both walls hold a through plate
        found = components(self.forces.on(self.node.carried[branch.name]), point, branch.axes(chord))
        return without_noise(found, chord.section.h)

    def across(self, side: Side | None) -> float:
        """Return the force of one side's branches normal to the chord. Tension is positive."""
        return sum(self.at_foot(branch)[0] * branch.slant.sin for branch in side.branches) if side else 0.0

    def brace(self, branch: Branch) -> BraceMember:
        table = self.case.parts[branch.name]
        N, *_, out_of_plane, in_plane = self.at_foot(branch)
        return BraceMember(
            **_tube(self.case, branch.name, branch.section),
            angle=branch.slant.angle,
            weld=table.weld,
            is_butt_welded=table.is_butt_welded,
            force=N,
            moment=in_plane,
            moment_out_of_plane=out_of_plane,
        )

    @cached_property
    def on_the_wall(self) -> list[Action]:
        """The loads and reactions that act on the chord's own wall."""
        return [action for action in self.forces.on([self.node.chord.name]) if isinstance(action.place, Patch)]

    @cached_property
    def purlin(self) -> Action | None:
        """The one load on the wall, if it acts across the chord at the node, opposite a planar joint's braces."""
        chord = self.node.chord
        side, *others = self.node.arrangement.sides
        if others or side.branches[0].shape != "tube" or len(self.on_the_wall) != 1 or self.on_the_wall[0].is_reaction:
            return None
        (load,) = self.on_the_wall
        depth = chord_section(chord, side.outward).h
        along, height, sideways = chord.axes_towards(side.outward) @ (load.wrench.point - chord.at(side.node))
        is_opposite = height < -0.4 * depth and abs(sideways) < _ASKEW * depth and abs(along) < depth / 2
        across = float(load.wrench.force @ side.outward)
        lengthwise = float(load.wrench.force @ chord.axes[0])  # as on a sloping roof; it enters the walls by shear
        squash = chord.section.A * self.case.steel_of(chord.name).yield_stress
        is_negligible = abs(lengthwise) <= _ALONG_THE_CHORD * squash
        lengthwise *= is_negligible  # a larger component stays in `rest`, and so counts against the load
        rest = replace(load.wrench, force=load.wrench.force - across * side.outward - lengthwise * chord.axes[0])
        return load if is_opposite and rest.size(depth) <= _ASKEW * abs(across) else None

    def beside_the_joint(self, station: float, outward: Floats) -> tuple[list[float], list[float]]:
        """Return the chord's N, Vy, Vz, Mx, My and Mz at a station, from its left and its right. y is `outward`."""
        chord, purlin = self.node.chord, self.purlin
        inner = set().union(*self.node.carried.values())
        outer = [action for action in self.forces.actions if action.part not in inner and action is not purlin]
        axes = chord.axes_towards(outward)
        left = -components((action for action in outer if action.station < station), chord.at(station), axes)
        right = components((action for action in outer if action.station >= station), chord.at(station), axes)
        return without_noise(left, chord.section.h), without_noise(right, chord.section.h)

    def chord_under(self, side: Side) -> ChordMember:
        """Return the chord as the planar rules see it from one side."""
        chord, arrangement = self.node.chord, self.node.arrangement
        section = chord_section(chord, side.outward)
        left, right = self.beside_the_joint(side.node, side.outward)
        sideways = [left[4], right[4]]
        if not arrangement.multiplanar:
            # Only the out-of-plane moment that passes through the joint counts, as in a planar case file.
            passing = min(sideways, key=abs) if math.prod(sideways) > 0 else 0.0
            sideways = [passing, passing]
        load, length = self.across(arrangement.opposite(side)), None
        purlin = self.purlin
        if purlin and isinstance(purlin.place, Patch):
            _, start, _, stop = purlin.place.area.bounds
            load, length = -float(purlin.wrench.force @ side.outward), stop - start
        to_the_end = None
        if chord.open_start is not None:
            to_the_end = max(0.0, min(branch.span[0] for branch in arrangement.branches) - chord.open_start)
        return ChordMember(
            **_tube(self.case, chord.name, section),
            sides=[
                (N, _equivalent_moment(section, M, My)) for (N, *_, M), My in zip((left, right), sideways, strict=True)
            ],
            load=load,
            load_length=length,
            shears=(abs(left[1]), abs(right[1])),
            end_distances=(to_the_end, None),
        )


def _equivalent_moment(tube: HollowSection, in_plane: float, out_of_plane: float) -> float:
    """Return the moment in the plane that gives the same highest stress as the two together."""
    if tube.circular:
        return math.hypot(in_plane, out_of_plane)
    return abs(in_plane) + abs(out_of_plane) * tube.W / tube.turned.W
