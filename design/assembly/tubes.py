"""Hands the hollow braces on one side of a chord to the rules for planar joints."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.branches import Branch, is_parallel
from shelljoint.design.assembly.connection import Connection, LoadedNode
from shelljoint.design.connections import utilisation
from shelljoint.design.formulas import factored
from shelljoint.design.hollow.brace_welds import weld_links
from shelljoint.design.hollow.fractures import fractures
from shelljoint.design.hollow.joint_limits import broken_limits
from shelljoint.design.hollow.joint_modes import brace_interaction, code_suffix, joint_links, member_links
from shelljoint.design.hollow.joint_notes import rule_notes
from shelljoint.design.hollow.rules import Link, Rules, chosen_rules
from shelljoint.design.limits import outside
from shelljoint.model.checks import Fracture, Mode
from shelljoint.model.planar.description import HollowJoint, Spacing

_BRACE = re.compile(r"\bbrace[12]\b")
_ALL_OF_IT = 1 - 1e-4  # of a brace's force, which the far brace of an X joint takes


@dataclass(frozen=True, eq=False)
class TubeJoint(Connection):
    joint: HollowJoint
    # The case's own names for brace1 and brace2. A brace without a name is only there to balance the other.
    names: dict[str, str]
    gamma_M5: float
    chord_name: str
    mu: float = 1.0  # the multiplanar factor

    @cached_property
    def codes(self) -> list[Rules]:
        return list(chosen_rules("both", self.gamma_M5, "preload").values())

    @property
    def bearing_joint(self) -> HollowJoint:
        """The joint whose chord is the wall to which the braces are welded."""
        return self.joint

    def planar_links(self, rules: Rules) -> list[Link]:
        return joint_links(self.joint, rules)

    def links(self) -> list[Link]:
        found: list[Link] = []
        for rules in self.codes:
            single = [self._reduced(link) for link in self.planar_links(rules) if link.action != "combined"]
            suffix = code_suffix(self.joint, rules)
            found += single
            found += [link for name in self.names for link in brace_interaction(self.joint, name, single, suffix)]
        found += weld_links(self.bearing_joint)
        own = (link for link in found if link.member in self.names or link.member not in self.joint.braces)
        return [Link(self.names.get(link.member, ""), link.action, self._named_mode(link.mode)) for link in own]

    def _reduced(self, link: Link) -> Link:
        """Apply the multiplanar factor. Load in the other plane may strengthen the chord's face, but no other mode."""
        mode = link.mode
        is_face = link.action == "axial" and mode.name.startswith("chord face")
        if self.mu == 1 or link.member == "chord" or (self.mu > 1 and not is_face):
            return link
        source = f"{mode.source}; mu of EN 1993-1-8:2005, Table {'7.7' if self.joint.chord.circular else '7.19'}"
        values = mode.values | {"mu": self.mu}
        resistance = self.mu * mode.resistance
        mode = replace(mode, source=source, resistance=resistance, values=values, confirmed=False)
        return replace(link, mode=replace(mode, formula=factored(mode.formula, ["mu"])))

    def members(self) -> list[Mode]:
        return self._members

    @cached_property
    def _members(self) -> list[Mode]:
        links = member_links(self.joint, self.codes[0])
        return [self._named_mode(link.mode) for link in links if link.member in (*self.names, "chord")]

    def limits(self) -> Iterator[str]:
        stress = next(utilisation(mode) for mode in self.members() if mode.unit == "MPa")
        yield from outside("chord: (N/A + M/W)/fy", stress, high=1, why="the chord itself yields")
        yield from self._named_lines(broken_limits(self.joint, self.codes))

    def notes(self) -> Iterator[str]:
        # The steels without fu are listed once for the whole joint.
        yield from self._named_lines(rule_notes(self.bearing_joint, self.codes, with_strengths=False))

    def fractures(self) -> Iterator[Fracture]:
        for fracture in fractures(self.bearing_joint.scaled, self.codes, "load_factor", 1.0):
            yield from (replace(fracture, mode=name) for name in self._named_lines(iter([fracture.mode])))

    def _named(self, text: str) -> str:
        return _renamed(text, self.names.get("brace1", ""), self.names.get("brace2", ""))

    def _named_mode(self, mode: Mode) -> Mode:
        return mode.changed(name=self._named(mode.name), part=self.names.get(mode.part, self.chord_name))

    def _named_lines(self, lines: Iterator[str]) -> Iterator[str]:
        return (self._named(line) for line in lines if set(_BRACE.findall(line)) <= self.names.keys())


@lru_cache(maxsize=4096)
def _renamed(text: str, first: str, second: str) -> str:
    return _BRACE.sub(lambda match: first if match[0] == "brace1" else second, text)


def tube_joint(loaded: LoadedNode, side: Side) -> TubeJoint:
    """Return the T, Y, X or K joint of one or two braces."""
    chord, gamma_M5 = loaded.chord_under(side), loaded.case.gamma_M5
    if len(side.branches) == 1:
        (branch,) = side.branches
        brace = loaded.brace(branch)
        is_crossed = _is_in_line(branch, loaded.node.arrangement.opposite(side), chord.h)
        if is_crossed and (not brace.across or chord.load / brace.across > _ALL_OF_IT):
            joint = HollowJoint("X", replace(chord, load=0.0), {"brace1": brace})
        else:
            joint = HollowJoint("Y", chord, {"brace1": brace})
        return TubeJoint(joint, {"brace1": branch.name}, gamma_M5, loaded.node.chord.name)
    one, two = side.branches
    if one.name in loaded.case.members[two.name].on:  # the rules have the overlapping brace first
        one, two = two, one
        chord = replace(
            chord, sides=chord.sides[::-1], shears=chord.shears[::-1], end_distances=chord.end_distances[::-1]
        )
    braces = {"brace1": loaded.brace(one), "brace2": loaded.brace(two)}
    is_toe_welded = loaded.case.members[two.name].hidden_toe == "welded"
    joint = HollowJoint("K", chord, braces, spacing_of(loaded, one, two, side.gaps[0]), hidden_toe_welded=is_toe_welded)
    return TubeJoint(joint, {"brace1": one.name, "brace2": two.name}, gamma_M5, loaded.node.chord.name)


def spacing_of(loaded: LoadedNode, one: Branch, two: Branch, gap: float) -> Spacing:
    """The gap is on the doubler, if there is one."""
    height = float((one.face - loaded.node.chord.origin) @ one.outward)
    return Spacing.of_gap(round(gap, 9), 2 * height, one.slant, two.slant)


def _is_in_line(branch: Branch, opposite: Side | None, depth: float) -> bool:
    if opposite is None or len(opposite.branches) > 1:
        return False
    (far,) = opposite.branches
    return is_parallel(branch.axis, far.axis) and math.isclose(branch.station, far.station, abs_tol=0.01 * depth)
