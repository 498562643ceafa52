"""The chord, unrolled. Each brace's foot sits in a box, and a rectangular grid fills the rest."""

import math
from dataclasses import dataclass, field

import numpy as np

from shelljoint.meshing.grids import apart, chained, graded, growing, spaced
from shelljoint.meshing.hollow.axes import Axis, Foot
from shelljoint.meshing.sheets import divisions, grading
from shelljoint.meshing.transfinite import Patch
from shelljoint.model.fe import Floats

Stretch = tuple[str, Floats]  # the suffix of a group's name, and the stations along it


@dataclass(frozen=True)
class Fineness:
    density: float  # elements along any line, over the standard mesh's

    @property
    def weld_rows(self) -> int:
        return max(2, divisions(1.7 * self.density))

    def stretches(self, length: float, first: float, near_count: float = 2) -> list[Stretch]:
        """Split a tube into a near and a far stretch. `first` is the standard mesh's first element."""
        size, ratio = first / self.density, 1 + 1.1 / self.density
        near = size * (ratio ** divisions(near_count * self.density) - 1) / (ratio - 1)
        if length < 2 * near:
            return [("", spaced(0, length, *grading(length, size, ratio)))]
        far_size = size + near * (ratio - 1)
        return [
            ("", spaced(0, near, *grading(near, size, ratio))),
            ("/far", spaced(near, length, *grading(length - near, far_size, ratio))),
        ]


@dataclass
class ChordSheet:
    """Patches in (x, around). An X joint has the upper half alone, and its x is sheared to follow the braces."""

    axis: Axis
    fineness: Fineness
    shear: float | None = None  # the cotangent of an X joint's angle
    yield_length: float = math.inf  # if finite, the far stretch begins this far beyond the boxes
    groups: dict[str, list[Patch]] = field(default_factory=dict)
    arcs: dict[str, list[Floats]] = field(default_factory=dict)  # each foot's stations around its brace
    hoop: Floats = field(default_factory=lambda: np.zeros(0))  # the stations around the chord
    reach: float = 0.0  # of the boxes, from x = 0

    @property
    def bottom(self) -> float:
        """How far around the sheet goes."""
        return self.axis.girth if self.shear is None else self.axis.girth / 2

    @property
    def whole_hoop(self) -> Floats:
        return self.hoop if self.shear is None else chained([self.hoop, self.axis.girth - self.hoop[::-1]])

    def add(self, patch: Patch, suffix: str = "") -> None:
        self.groups.setdefault("chord" + suffix, []).append(patch)

    def foot(self, foot: Foot, around: Floats) -> Floats:
        """Return points of a foot in the sheet."""
        points = foot.points(around)
        return self.axis.unrolled(points) + np.outer(points[:, 1], [self.shear or 0.0, 0])

    def in_space(self, places: Floats) -> Floats:
        x, around = places[..., 0], places[..., 1]
        fading = np.interp(np.abs(x), [self.reach, self.axis.length], [1, 0])
        height = self.axis.points(0.0, around)[..., 1]
        return self.axis.points(x - (self.shear or 0.0) * fading * height, around)

    def add_plain(self, stations: Floats, below: float = 0.0, suffix: str = "") -> None:
        """Fill the chord between stations along it, from the hoop's station `below` to the bottom."""
        hoop = self.hoop[self.hoop >= below - 1e-9]
        if len(hoop) > 1:
            self.add(Patch.rectangle(stations, hoop), suffix)

    def add_ends(self, left: float, right: float, first: float, near_count: float = 2) -> None:
        """Fill the chord beyond the boxes."""
        self.reach = max(-left, right)
        for start, sign in ((left, -1), (right, 1)):
            length = (self.axis.length if sign > 0 else self.axis.back_length) - sign * start
            if math.isinf(self.yield_length):
                stretches = self.fineness.stretches(length, first, near_count)
            else:
                stretches = self._yielding_and_far(length, first)
            for suffix, stations in stretches:
                self.add_plain(start + sign * stations, suffix=suffix)

    def _yielding_and_far(self, length: float, first: float) -> list[Stretch]:
        density = self.fineness.density
        size, ratio = first / density, 1 + 1.1 / density
        yielding = self.yield_length if length > 1.1 * self.yield_length else length
        count, growth = grading(yielding, size, ratio)
        stretches = [("", spaced(0, yielding, count, growth))]
        if yielding < length:
            stretches.append(("/far", spaced(yielding, length, divisions(2 * density))))
        return stretches

    def hoop_of_rectangle(self, start: float, kept: list[float], wanted: list[float]) -> Floats:
        """Return stations from `start` to the bottom, through `kept` and those of `wanted` that leave no sliver.

        The stations are closest at those lines and at the upper corner, since the wall's yield lines form there.
        """
        axis, density = self.axis, self.fineness.density
        t = axis.thickness
        upper, lower = axis.corners
        tangents = [place for place in (*upper, *lower) if start < place < self.bottom]
        breaks = apart({start, self.bottom, *kept}, [*tangents, *wanted], 0.45 * t)
        hinge = max(t, axis.half_width / 14) / density
        at_hinges = growing([(place, hinge) for place in (*upper, *kept, *wanted)], 0.9 / density)

        def size(around: Floats) -> Floats:
            sizes = np.minimum(at_hinges(around), 0.75 * max(axis.half_width, axis.half_depth) / density)
            for (first, last), turn in ((upper, math.pi / 4), (lower, math.pi / 2)):
                sizes[(first < around) & (around < last)] = turn * axis.radius / max(density, 1)
            return sizes

        return graded(breaks, size)
