"""Half of a flat plate with a line of holes: a rectangular grid, with rings from each hole out to its box."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shelljoint.meshing.grids import apart, chained, graded, growing, line, rectangle, ruled, with_middles
from shelljoint.meshing.sheets import divisions, stations
from shelljoint.model.fastenings.bolt_rows import BoltRows, Wall
from shelljoint.model.fe import Floats

DENSITY = {"draft": 0.7, "standard": 1.0, "fine": 1.6}

_BOX, _TIGHT_BOX, _SLIVER = 1.5, 1.15, 0.3  # radii of the seat
_ACROSS_BOX = 2.2  # elements
_GROWTH = 1.0
_FIRST_POINT = (1 - 3**-0.5) / 2  # of an element's width

Span = tuple[float, float]


def hinge_strip(bolts: BoltRows, web: Wall, thickness: float, density: float) -> float:
    """Return the width of the elements beside a root. Much narrower ones stall the solve."""
    lever = bolts.gauge / 2 - web.hinge
    wanted = max(0.15 * lever, 0.55 * thickness)
    return min(wanted, 0.8 * thickness, 0.35 * lever) / density**0.5


@dataclass
class Lines:
    """What a plate needs along one of its axes."""

    ends: Span
    strip: float  # the width of the elements in which the plate hinges
    roots: list[Span] = field(default_factory=list)  # each is one element, with a hinge at any side that is free
    kept: list[float] = field(default_factory=list)  # further stations, which may cross a hole's box
    fine: list[tuple[float, float]] = field(default_factory=list)  # places, and the standard size of element there
    is_open: bool = False  # elements may grow without limit away from the joint

    def _reach(self, wall: Wall) -> float:
        """Return how far a wall's root reaches in the mesh.

        The yield line forms at the first integration points of the next element, so the root ends that far short of it.
        """
        return max(wall.hinge - _FIRST_POINT * self.strip, wall.hinge / 2)

    def add_web(self, wall: Wall) -> float:
        """Add a wall that stands at the start of this axis, and return how far its root reaches."""
        self.roots.append((0.0, self._reach(wall)))
        return self._reach(wall)

    def add_wall(self, wall: Wall, level: float) -> Span:
        """Add a wall that stands across this axis, and return how far its roots reach."""
        start, end = self.ends
        low, high = level - self._reach(wall), level + self._reach(wall)
        if low < start + wall.thickness / 4:
            low = start
        if high > end - wall.thickness / 4:
            high = end
        self.roots += [(low, level), (level, high)]
        return low, high

    def add_tip(self, place: float, snap: float) -> float:
        """Add the tip of such a wall, and return where it falls."""
        if self.ends[1] - place < snap:
            return self.ends[1]
        self.kept.append(place)
        return place

    @property
    def hinges(self) -> list[float]:
        sides = [side for root in self.roots for side in root]
        return [side for side in sides if sides.count(side) == 1 and side not in self.ends]


@dataclass(frozen=True)
class DrilledPlate:
    x: Floats
    y: Floats
    cells: Floats  # in (x, y)
    seats: Floats  # the cells under the washers

    @classmethod
    def of(cls, across: Lines, along: Lines, bolts: BoltRows, density: float) -> "DrilledPlate":
        x, (box_x,) = _stations(across, [bolts.gauge / 2], bolts.seat_radius, density)
        y, boxes_y = _stations(along, bolts.rows, bolts.seat_radius, density)
        grid, rings, seats = rectangle(x, y), [], []
        for row, box_y in zip(bolts.rows, boxes_y, strict=True):
            centres = grid.mean(axis=1)
            grid = grid[~(_is_within(centres[:, 0], box_x) & _is_within(centres[:, 1], box_y))]
            seat, around = _rings(bolts, row, x[_is_within(x, box_x)], y[_is_within(y, box_y)], across.strip)
            seats.append(seat)
            rings.append(around)
        return cls(x, y, np.vstack([grid, *rings]), np.vstack(seats))


def _is_within(places: Floats, span: Span) -> NDArray[np.bool_]:
    return (span[0] - 1e-6 <= places) & (places <= span[1] + 1e-6)


def _box_side(lines: Lines, barriers: list[float], hole: float, way: int, seat: float) -> float:
    barrier = min((place for place in barriers if way * (place - hole) > 0), key=lambda place: abs(place - hole))
    room = abs(barrier - hole)
    if barrier in lines.hinges and room - lines.strip > _TIGHT_BOX * seat:  # the hinge keeps its straight strip
        barrier, room = barrier - way * lines.strip, room - lines.strip
    if room < _BOX * seat + max(_SLIVER * seat, lines.strip):  # a row narrower than a strip would stall the solve
        return barrier
    side = hole + way * _BOX * seat
    near = [at for at in lines.kept if abs(at - side) < _SLIVER * seat and way * (at - hole) < room]
    return near[0] if near else side


def _stations(lines: Lines, holes: Sequence[float], seat: float, density: float) -> tuple[Floats, list[Span]]:
    """Return the stations along one axis, and each hole's box."""
    walls = [*lines.ends, *(side for root in lines.roots for side in root)]
    barriers = walls + [(one + two) / 2 for one, two in pairwise(sorted(holes))]
    boxes = [(_box_side(lines, barriers, hole, -1, seat), _box_side(lines, barriers, hole, 1, seat)) for hole in holes]
    beside = [hinge + way * lines.strip for hinge in lines.hinges for way in (-1, 1)]
    taken = [*lines.roots, *boxes, (-np.inf, lines.ends[0]), (lines.ends[1], np.inf)]
    strips = [at for at in beside if not any(low < at < high for low, high in taken)]
    breaks = apart({*walls, *lines.kept, *(side for box in boxes for side in box)}, strips, lines.strip / 2)

    at_boxes = [(side, 2 * _BOX * seat / _ACROSS_BOX / density) for box in boxes for side in box]
    fine = [(place, size / density) for place, size in lines.fine]
    outside = growing([*((hinge, lines.strip) for hinge in lines.hinges), *at_boxes, *fine], _GROWTH / density)

    def size(places: Floats) -> Floats:
        sizes = outside(places) if lines.is_open else outside(places).clip(max=2.5 * seat / density)
        for low, high in boxes:
            sizes[_is_within(places, (low, high))] = (high - low) / max(2, divisions(_ACROSS_BOX * density))
        for root in lines.roots:
            sizes[_is_within(places, root)] = 10 * (root[1] - root[0])
        return sizes

    return graded(breaks, size), boxes


def _rings(bolts: BoltRows, row: float, x: Floats, y: Floats, narrowest: float) -> tuple[Floats, Floats]:
    """Return the cells of one hole's seat, and those between the seat and the box that has these stations."""
    centre = np.array([bolts.gauge / 2, row])
    outline = chained([line(x, y[0]), line(x[-1], y), line(x[::-1], y[-1]), line(x[0], y[::-1])])
    offsets = outline[::2] - centre
    as_a_square = offsets / np.where(offsets > 0, offsets.max(axis=0), -offsets.min(axis=0))
    angles = with_middles(np.unwrap(np.arctan2(as_a_square[:, 1], as_a_square[:, 0])))
    directions = line(np.cos(angles), np.sin(angles))
    hole = centre + bolts.hole_diameter / 2 * directions
    seat = centre + bolts.seat_radius * directions
    count = 2 if np.linalg.norm(outline - seat, axis=1).min() > 2 * narrowest else 1
    return ruled(hole, seat, stations(1)), ruled(seat, outline, stations(count))


def placed(cells: Floats, axis: int, level: float) -> Floats:
    """Return plane cells in space, where the coordinate `axis` has this level."""
    return np.insert(cells, axis, level, axis=2)
