"""A node as the tables of a general joint.

The joint's x runs along the chord and its y towards the braces. Members are named by their roles, so that identical
joints have identical tables, however they lie in space and whatever the export calls them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shelljoint.model.assembly.parts import Member, unit
from shelljoint.model.fastenings.brace_weld import FilletSize
from shelljoint.model.fe import Floats
from shelljoint.trusses.nodes import Leg, Node, outwards
from shelljoint.trusses.overlaps import hosts_of
from shelljoint.trusses.spacing import Face, Foot, gaps_of, spaced

Tables = dict[str, Any]

CHORD, FAR_CHORD = "chord", "chord2"
_SAME_SIDE = math.cos(math.radians(1.0))
_SQUARE = 0.5  # degrees; rounded coordinates leave less than this where a right angle is meant
_USUAL_OVERHANG = 0.5  # of the chord's depth


def _snapped(degrees: float) -> float:
    nearest = 90 * round(degrees / 90)
    return float(nearest if abs(degrees - nearest) < _SQUARE else round(degrees, 3)) + 0.0


def axes_of(table: Tables) -> Floats:
    return Member.model_construct(**{key: table[key] for key in ("angle", "plane", "roll") if key in table}).axes


@dataclass(frozen=True, eq=False)
class Side:
    """The braces that stand in one line along the chord, from -x to +x."""

    outward: Floats  # in the joint's axes
    braces: list[Leg]
    feet: list[Foot]


@dataclass(frozen=True, eq=False)
class NodeJoint:
    node: Node
    axes: Floats  # the joint's, as rows in the frame's
    pulls: dict[Leg, float]  # the largest axial force of each brace, which settles a tie between two that overlap

    @cached_property
    def chord_ends(self) -> dict[str, Leg]:
        legs = sorted(self.node.chord, key=lambda leg: float(leg.direction @ self.axes[0]))
        names = (CHORD, FAR_CHORD) if self.node.is_kinked else (f"{CHORD}.start", f"{CHORD}.end")
        return dict(zip(names if len(legs) == 2 else [CHORD], legs, strict=True))

    @cached_property
    def _outwards(self) -> dict[Leg, Floats]:
        """One direction for all braces of a side, with right angles made exact."""
        found: dict[Leg, Floats] = {}
        for leg in self.node.braces:
            _, y, z = self.axes @ outwards(self.node, leg)
            bearing = math.radians(_snapped(math.degrees(math.atan2(z, y))))
            own = np.array([0.0, math.cos(bearing), math.sin(bearing)]).round(12) + 0.0
            found[leg] = next((other for other in found.values() if other @ own > _SAME_SIDE), own)
        return found

    def _section(self, leg: Leg, heading: Tables, usual_depth: Floats | None = None) -> Tables:
        """Return a member's sizes and its roll. A depth that the export leaves open lies in the joint's plane."""
        bar, (_, y, z) = leg.bar, axes_of(heading)
        if bar.roll is None:
            depth = self.axes @ bar.axes[1]
        elif usual_depth is None:
            depth = y
        else:
            depth = usual_depth
        period = 90 if bar.section.tube and bar.section.width == bar.section.depth else 180
        roll = _snapped(math.degrees(math.atan2(depth @ z, depth @ y)) + (bar.roll or 0.0)) % period
        is_round = "diameter" in bar.section.sizes
        return {**bar.section.sizes, **heading, "steel": bar.steel} | ({"roll": roll} if roll and not is_round else {})

    @cached_property
    def _chords(self) -> dict[str, Tables]:
        first_side = max(self._outwards.values(), key=lambda outward: tuple(outward[1:]), default=None)
        if not self.node.is_kinked:
            return {CHORD: self._section(self.node.running_through, {}, first_side)}
        tables = {}
        for name, leg in self.chord_ends.items():
            x, y, z = self.axes @ leg.direction
            tables[name] = self._section(leg, _heading(x, unit(np.array([0.0, y, z]))), first_side)
        tables[FAR_CHORD]["continues"] = CHORD
        return tables

    def face_towards(self, outward: Floats) -> Face:
        table = self._chords[CHORD]
        x, y, z = axes_of(table)
        slope = float(x @ outward / abs(x[0]))
        if "diameter" in table:
            return Face(table["diameter"] / 2 * math.hypot(1, slope), slope)
        reaches = (
            size / 2 / max(abs(axis @ outward), 1e-9) for size, axis in ((table["depth"], y), (table["width"], z))
        )
        return Face(float(min(reaches)), slope)

    def _brace(self, leg: Leg) -> Tables:
        return self._section(leg, _heading(float(leg.direction @ self.axes[0]), self._outwards[leg]))

    @cached_property
    def sides(self) -> list[Side]:
        details = self.node.details
        directions = {tuple(outward) for outward in self._outwards.values()}
        sides = []
        for outward in sorted(directions, key=lambda own: (-own[1], own[2])):
            legs = [leg for leg, own in self._outwards.items() if tuple(own) == outward]
            legs.sort(key=lambda leg: float(leg.direction @ self.axes[0]))
            feet = [_foot(self._brace(leg), self.face_towards(np.array(outward))) for leg in legs]
            sides.append(Side(np.array(outward), legs, spaced(feet, details.gap, details.least_gap)))
        return sides

    @cached_property
    def braces(self) -> dict[str, Leg]:
        legs = (leg for side in self.sides for leg in side.braces)
        return {f"brace{number}": leg for number, leg in enumerate(legs, 1)}

    @property
    def gaps(self) -> list[float]:
        return [round(gap, 3) for side in self.sides for gap in gaps_of(side.feet)]

    @cached_property
    def members(self) -> dict[str, Tables]:
        """The table of each member, with its `steel` in place of the name of a material."""
        feet = [foot for side in self.sides for foot in side.feet]
        weld = self.node.details.weld
        as_in_a_file = weld.model_dump(exclude_none=True) if isinstance(weld, FilletSize) else weld
        welded = {"weld": as_in_a_file} if weld else {}
        tables = {name: dict(table) for name, table in self._chords.items()}
        if len(self.node.chord) == 1:
            tables[CHORD]["start"] = round(min(0.0, *(foot.toe(-1) for foot in feet)) - self.overhang, 3)
        elif not self.node.is_kinked:
            tables[CHORD]["through"] = True
        for (name, leg), foot in zip(self.braces.items(), feet, strict=True):
            offset = {"offset": [round(foot.offset, 4), 0, 0]} if abs(foot.offset) > 1e-4 else {}
            tables[name] = self._brace(leg) | offset | {"on": [CHORD]} | welded
        if len(self.sides) > 1 or min(self.gaps, default=0.0) < 0:
            lowest_first = sorted(self.braces, key=lambda name: self._rank(name, tables[name]), reverse=True)
            ordered = {name: tables[name] for name in (*self._chords, *lowest_first)}
            for name, hosts in hosts_of(ordered, len(self._chords)).items():
                tables[name]["on"] = hosts
        return tables

    @property
    def overhang(self) -> float:
        given = self.node.details.overhang
        return _USUAL_OVERHANG * self.node.chord[0].bar.section.depth if given is None else given

    def _rank(self, name: str, table: Tables) -> tuple[float, ...]:
        """Return a sort key that puts an overlapping brace before the one that it overlaps.

        Unless the case names it, that is the narrower brace, then the thinner (EN 1993-1-8, 7.1.2), then the steeper,
        and then the less loaded.
        """
        leg = self.braces[name]
        is_named = leg.bar.name in self.node.details.overlapping
        width = table.get("diameter") or table["depth" if table.get("roll") == 90 else "width"]
        return -is_named, width, table.get("thickness", 0.0), round(abs(axes_of(table)[0, 0]), 4), self.pulls[leg]

    @cached_property
    def tables(self) -> Tables:
        """The joint's case file, without its loads."""
        members: Tables = {}
        materials: Tables = {}
        for name, table in self.members.items():
            members[name] = {key: value for key, value in table.items() if key != "steel"}
            if isinstance(table["steel"], str):  # a grade
                members[name]["material"] = table["steel"]
            else:  # strengths, which become a material with the member's name
                members[name]["material"] = name
                materials[name] = table["steel"]
        found: Tables = {"kind": "joint", "members": members} | ({"materials": materials} if materials else {})
        if len(self.node.chord) == 1 and (thickness := self.node.details.cap):
            cap = {"on": CHORD, "thickness": thickness, "weld": "butt", "material": members[CHORD]["material"]}
            found["caps"] = {"cap": cap}
        return found


def _heading(along: float, outward: Floats) -> Tables:
    """Return the `angle` and `plane` of a member with this cosine to x, on this side of the chord."""
    angle = _snapped(math.degrees(math.acos(np.clip(along, -1, 1))))
    plane = math.degrees(math.atan2(outward[2], outward[1]))
    if not -90 + _SQUARE < plane <= 90 + _SQUARE:
        angle, plane = -angle, plane - math.copysign(180, plane)
    return {"angle": angle} | ({"plane": _snapped(plane)} if _snapped(plane) else {})


def _foot(table: Tables, face: Face) -> Foot:
    angle, roll = math.radians(abs(table["angle"])), math.radians(table.get("roll", 0.0))
    depth = table.get("diameter") or table["depth"] * abs(math.cos(roll)) + table["width"] * abs(math.sin(roll))
    return Foot(face, round(math.cos(angle) / max(math.sin(angle), 1e-3), 12), depth)


def orientations(node: Node) -> Iterator[Floats]:
    """Yield each set of axes in which a node could be described."""
    sides: list[Floats] = []
    for leg in node.braces:
        own = outwards(node, leg)
        if all(own @ other < _SAME_SIDE for other in sides):
            sides.append(own)
    if not sides:
        first, second = node.chord[0], node.chord[-1]
        sides = [unit(first.direction + second.direction) if node.is_kinked else first.bar.axes[1]]
    middle = np.sum(sides, axis=0)
    has_a_middle = len(sides) == 2 and np.linalg.norm(middle) > 0.1
    x_axes = [node.along, -node.along] if len(node.chord) == 2 else [node.along]
    for x in x_axes:
        for y in [unit(middle)] if has_a_middle else sides:
            yield np.array([x, y, np.cross(x, y)])
