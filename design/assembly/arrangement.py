"""Finds which of the codes' joint types a set of branches forms."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from shelljoint.design.assembly.branches import SKEW, Branch, is_parallel
from shelljoint.design.assembly.load_paths import Chord, NoRule
from shelljoint.model.fe import Floats

Multiplanar = Literal["TT", "XX", "KK"]


@dataclass(frozen=True, eq=False)
class Side:
    """The branches that stand in one line along the chord, in the order of their stations."""

    branches: tuple[Branch, ...]

    @property
    def outward(self) -> Floats:
        return self.branches[0].outward

    @property
    def gaps(self) -> list[float]:
        """In mm; negative for an overlap."""
        return [two.span[0] - one.span[1] for one, two in zip(self.branches, self.branches[1:], strict=False)]

    @property
    def node(self) -> float:
        """The station at which the outer braces' axes meet."""
        first, last = self.branches[0], self.branches[-1]
        cot_first, cot_last = (branch.slant.cos / branch.slant.sin for branch in (first, last))
        share = cot_first / (cot_first + cot_last) if cot_first + cot_last > 1e-6 else 0.5
        return first.station + (last.station - first.station) * share

    @property
    def name(self) -> str:
        first = self.branches[0]
        if first.shape == "box":
            return "rectangular brace"
        if first.shape != "tube":
            return "through plate" if first.is_through else first.shape
        if len(self.branches) == 2:
            return f"K or N joint with {'an overlap' if self.gaps[0] < 0 else 'a gap'}"
        return "T or Y joint" if len(self.branches) == 1 else "KT joint"

    def faces(self, other: "Side") -> bool:
        return is_parallel(self.outward, other.outward) and bool(self.outward @ other.outward < 0)

    def degrees_to(self, other: "Side") -> float:
        cosine = max(-1.0, min(1.0, float(self.outward @ other.outward)))
        return round(math.degrees(math.acos(cosine)), 6)


@dataclass(frozen=True, eq=False)
class Arrangement:
    sides: tuple[Side, ...]
    multiplanar: Multiplanar | None = None

    @property
    def branches(self) -> list[Branch]:
        return [branch for side in self.sides for branch in side.branches]

    @property
    def node(self) -> float:
        return sum(side.node for side in self.sides) / len(self.sides)

    def opposite(self, side: Side) -> Side | None:
        return next(filter(side.faces, self.sides), None)

    @property
    def name(self) -> str:
        names = list(dict.fromkeys(side.name for side in self.sides))
        if self.multiplanar:
            return f"{self.multiplanar} joint"
        if len(self.sides) == 2 and len(names) == 1:
            return "X joint" if names == ["T or Y joint"] else f"{names[0]} on each side"
        return " opposite a ".join(sorted(names)).replace(" a I", " an I")


def arrangement_of(chord: Chord, branches: list[Branch]) -> Arrangement:
    """Raises NoRule if the branches form no joint type that the codes cover."""
    if not branches:
        raise NoRule("no brace or plate stands on the chord")
    sides = _sides(branches)
    for side in sides:
        _refuse_odd_side(side)
    for one, other in combinations(sides, 2):
        _refuse_odd_pair(chord, one, other)
    if len(sides) == 1 or (len(sides) == 2 and sides[0].faces(sides[1])):
        return Arrangement(sides)
    if any(branch.shape != "tube" or branch.doubler for branch in branches):
        raise NoRule("the rules for several planes are for hollow braces on a bare chord")
    counts = [len(side.branches) for side in sides]
    if counts in ([1, 1], [2, 2]):
        return Arrangement(sides, "TT" if counts[0] == 1 else "KK")
    if counts == [1] * 4 and all(any(map(side.faces, sides)) for side in sides):
        return Arrangement(sides, "XX")
    raise NoRule(f"{len(branches)} braces on {len(sides)} sides of the chord make no TT, XX or KK joint")


def _sides(branches: list[Branch]) -> tuple[Side, ...]:
    lines: list[list[Branch]] = []
    for branch in sorted(branches, key=lambda branch: (branch.middle, branch.name)):
        on_its_side = [line for line in lines if line[0].outward @ branch.outward > math.sqrt(1 - SKEW**2)]
        if on_its_side:
            on_its_side[0].append(branch)
        else:
            lines.append([branch])
    return tuple(_in_order(Side(tuple(line))) for line in lines)


def _in_order(side: Side) -> Side:
    """An overlap may be so large that the middles of the two feet pass one another."""
    is_overlap = len(side.branches) == 2 and side.gaps[0] < 0
    return Side(tuple(sorted(side.branches, key=lambda branch: branch.lean))) if is_overlap else side


def _refuse_odd_side(side: Side) -> None:
    first, *others = side.branches
    if not others:
        return
    if any(branch.shape != "tube" for branch in side.branches):
        raise NoRule("the rules for a plate or an open section are for one alone on its side of the chord")
    if len(others) > 2:
        raise NoRule(f"{len(side.branches)} braces stand on one side of the chord")
    if first.lean > 0 or others[-1].lean < 0:
        raise NoRule("the braces on one side of the chord do not lean away from one another")
    if len({branch.doubler for branch in side.branches}) > 1:
        raise NoRule("only some of the braces stand on a doubler")
    if first.doubler and (len(others) > 1 or side.gaps[0] < 0):
        raise NoRule("the rules for a doubler are for one brace, or two with a gap")
    if len(others) == 2 and (others[0].lean or min(side.gaps) < 0):
        raise NoRule("the rule for a KT joint is for gaps on both sides of a brace at a right angle")


def _refuse_odd_pair(chord: Chord, one: Side, other: Side) -> None:
    if any(branch.is_through for branch in (*one.branches, *other.branches)):
        raise NoRule("the rule for a through plate is for one alone")
    if any(chord.neighbours[branch.name] & {far.name for far in other.branches} for branch in one.branches):
        raise NoRule("branches in different planes overlap")
    apart = abs(one.node - other.node)
    if apart > min(chord.section.b, chord.section.h):
        raise NoRule(f"the branches on different sides of the chord meet its axis {apart:.0f} mm apart")
