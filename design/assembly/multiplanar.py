"""The factor on each plane's resistance in a TT, XX or KK joint (EN 1993-1-8:2005, Tables 7.7 and 7.19)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.connection import Connection, LoadedNode
from shelljoint.design.limits import outside


@dataclass(frozen=True, eq=False)
class Planes(Connection):
    loaded: LoadedNode

    @property
    def layout(self) -> str | None:
        return self.loaded.node.arrangement.multiplanar

    @property
    def pair(self) -> tuple[Side, Side]:
        """One side of each plane."""
        first, *others = self.loaded.node.arrangement.sides
        return first, next(side for side in others if not side.faces(first))

    @property
    def mu(self) -> float:
        is_circular = self.loaded.node.chord.section.circular
        if self.layout == "KK":
            return 0.9
        of_the_shape = 1.0 if is_circular else 0.9
        return of_the_shape * (1 + 0.33 * self._force_ratio() if self.layout == "XX" else 1.0)

    def _force_ratio(self) -> float:
        """Return N2/N1 of the lesser and the greater force, from the least favourable pair of braces."""
        arrangement = self.loaded.node.arrangement
        planes = [[self.loaded.across(one) for one in (side, arrangement.opposite(side))] for side in self.pair]
        pairs = (sorted(forces, key=abs) for forces in product(*planes))
        return min(lesser / greater if greater else 0.0 for lesser, greater in pairs)

    def limits(self) -> Iterator[str]:
        one, other = self.pair
        between, name = one.degrees_to(other), "the angle between the planes"
        if self.layout == "XX":
            yield from outside(name, between, 89.5, 90.5, why="an XX joint's are square to one another")
        else:
            yield from outside(name, between, 60, 90, why=f"of a {self.layout} joint")
        if self.layout != "KK":
            for branch in self.loaded.node.arrangement.branches:
                yield from outside(f"{branch.name}: angle", branch.slant.angle, 90, why=f"in a {self.layout} joint")
        for first, second in zip(one.branches, other.branches, strict=True):
            names = " and ".join(sorted((first.name, second.name)))
            if self.layout != "XX" and self.loaded.at_foot(first)[0] * self.loaded.at_foot(second)[0] < 0:
                yield f"{names} act in opposite senses, and the factor of a {self.layout} joint is for the same sense"
            chord = self.loaded.node.chord.section
            if chord.circular:
                covered = sum(math.asin(branch.section.b / chord.b) for branch in (first, second))
                gap = chord.b / 2 * (math.radians(between) - covered)
                walls = first.section.thickness + second.section.thickness
                yield from outside(f"the gap between {names}", gap, walls, why="t1 + t2")
        for side in self.pair if self.layout == "KK" else ():
            if math.prod(self.loaded.at_foot(branch)[0] for branch in side.branches) > 0:
                names = " and ".join(branch.name for branch in side.branches)
                yield f"{names} act in the same sense, and the factor of a KK joint is for opposed braces"

    def notes(self) -> Iterator[str]:
        table = "7.7" if self.loaded.node.chord.section.circular else "7.19"
        yield (
            f"Each plane of the {self.layout} joint is checked with the whole chord's forces, and its resistances are "
            f"multiplied by mu = {self.mu:.3g} (EN 1993-1-8:2005, Table {table})."
        )
