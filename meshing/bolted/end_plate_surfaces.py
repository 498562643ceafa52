"""The mid-surface mesh of one quarter (x > 0, z > 0) of the end-plate joint: column, plate and beam."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shelljoint.meshing.sheets import SheetMesh, Sheets, divisions, grading, sheets
from shelljoint.model.kinds.end_plate import EndPlateJoint, given

_DENSITY = {"draft": 0.7, "standard": 1.45, "fine": 2.05}

# The size of elements at the yield lines of the plate and the column, and the largest, as multiples of the basic size.
# Away from the yield lines the size grows by the share _SPREAD of the distance.
_PLATE_HINGE, _COLUMN_HINGE, _COARSEST, _SPREAD = 0.4, 0.55, 2.2, 0.5
_BEARING_EDGE = 0.6  # the plate's edge beside either flange, where it bears on the column's stiff corner

Point = tuple[float, float]


@dataclass(frozen=True)
class Leg:
    """A straight or curved piece of a section's mid-line."""

    group: str
    start: Point
    end: Point
    count: int
    centre: Point | None = None


class Layout:
    """The positions and element sizes of a resolved joint."""

    def __init__(self, joint: EndPlateJoint, shrink: float = 1.0, column_quadrant: int = 1) -> None:
        self.column_quadrant = column_quadrant  # elements on a quarter of a hole in the column
        self.joint = joint
        column, beam, plate = joint.column, joint.beam, joint.plate
        self.density = _DENSITY[joint.mesh.quality] * joint.mesh.refinement * shrink
        self.size = given(plate.width) / 9 / self.density
        self.top, self.bottom = beam.depth / 2 + given(plate.above), -beam.depth / 2 - given(plate.below)
        self.column_face = column.mid_depth / 2
        self.plate_middle = self.column_face + (column.thickness * joint.shell_thickness_factor + plate.thickness) / 2
        self.plate_face = self.plate_middle + plate.thickness / 2
        self.tip = self.plate_face + beam.length
        self.holes = [(given(joint.rods.gauge) / 2, y) for y in joint.rods.rows or ()]
        self.hole, self.nut = given(joint.rods.hole_diameter) / 2, given(joint.rods.nut_diameter) / 2
        self.quadrant = max(2, divisions(1.7 * self.density))  # elements on a quarter of a hole

    def count(self, length: float, coarser: float = 1.0) -> int:
        return divisions(abs(length) / self.size / coarser)

    def size_at(self, x: float, y: float, z: float) -> float:
        """Return the size of free elements: small where plate and column hinge in tension, and growing from there."""
        distances = [math.hypot(x - hx, y - hy) - self.nut + (hy <= 0) * self.size / 2 for hx, hy in self.holes]
        is_plate = z > self.column_face + 1e-6
        if is_plate:
            distances.append(abs(y - self.joint.beam.mid_depth / 2))
        growth = max(min(distances), 0) / self.size / self.density * _SPREAD
        return self.size * min((_PLATE_HINGE if is_plate else _COLUMN_HINGE) + growth, _COARSEST)

    def edge_stretches(self) -> list[tuple[float, int]]:
        """Return the lower end and the divisions of each stretch of the plate's side, from its top downwards."""
        reach = given(self.joint.plate.width) / 9
        start = min(y for _, y in self.holes if y > 0) - reach
        end = reach - self.joint.beam.mid_depth / 2
        if start - end < 2 * self.size:
            return [(self.bottom, self.count(self.top - self.bottom, _BEARING_EDGE))]
        return [
            (start, self.count(self.top - start, _BEARING_EDGE)),
            (end, self.count(start - end, _COARSEST)),
            (self.bottom, self.count(end - self.bottom, _BEARING_EDGE)),
        ]

    def column_stretches(self, low: float, high: float) -> list[tuple[float, float, float]]:
        """Return (start, end, coarseness) along y: fine at the bottom flange and at the rods in tension."""
        reach = given(self.joint.plate.width) / 6
        start = reach - self.joint.beam.mid_depth / 2
        end = min(y for _, y in self.holes if y > 0) - reach
        if end - start < 3 * self.size:
            return [(low, high, 1.0)]
        return [(low, start, 1.0), (start, end, _COARSEST), (end, high, 1.1)]

    def column_legs(self) -> list[Leg]:
        """Return the section in (x, z), with the outside on the left."""
        c, z = self.joint.column, self.column_face
        seam, r, flat = c.thickness / 2, c.bend, c.side - c.bend
        lip = z + seam - given(c.lip)
        return [
            Leg("column/seam", (0, z), (c.flat_start, z), 1),
            Leg("column/lip", (seam, lip), (seam, z - r), self.count(z - r - lip)),
            Leg("column/lip", (seam, z - r), (c.flat_start, z), divisions(self.density), (c.flat_start, z - r)),
            Leg("column/face", (c.flat_start, z), (flat, z), self.count(flat - c.flat_start)),
            Leg("column/bend", (flat, z), (c.side, z - r), max(2, divisions(1.5 * self.density)), (flat, z - r)),
            Leg("column/wall", (c.side, z - r), (c.side, 0), self.count(z - r, 1.8)),
        ]

    def beam_legs(self) -> list[Leg]:
        """Return one channel in (x, y) from its bottom lip to its top lip, with the inside on the right."""
        b = self.joint.beam
        h, web, r, q = b.mid_depth / 2, b.thickness / 2, b.bend, b.lip_bend
        lip = given(b.lip) - web
        flat = b.side - q
        down = 1 if b.lips == "down" else -1
        flange = self.count(flat - b.flat_start)
        bend = divisions(self.density)
        lips = self.count(lip - q)
        return [
            Leg("beam", (b.side, -h - down * lip), (b.side, -h - down * q), lips),
            Leg("beam", (b.side, -h - down * q), (flat, -h), 1, (flat, -h - down * q)),
            Leg("beam", (flat, -h), (b.flat_start, -h), flange),
            Leg("beam", (b.flat_start, -h), (web, r - h), bend, (b.flat_start, r - h)),
            Leg("beam", (web, r - h), (web, h - r), self.count(2 * (h - r), 2)),
            Leg("beam", (web, h - r), (b.flat_start, h), bend, (b.flat_start, h - r)),
            Leg("beam", (b.flat_start, h), (flat, h), self.count(flat - b.flat_start, 0.45)),
            Leg("beam", (flat, h), (b.side, h - q), 1, (flat, h - q)),
            Leg("beam", (b.side, h - q), (b.side, h - lip), self.count(lip - q, 0.5)),
        ]


def mesh_joint(layout: Layout) -> SheetMesh:
    """Return groups named PART or PART/ZONE. The column's normals point outwards, and the plate's along +z."""
    with sheets() as geometry:
        _column(geometry, layout)
        _beam(geometry, layout)
        _plate(geometry, layout)
        mesh = geometry.mesh(size_at=layout.size_at)
    for group in ("column/face", "plate", "plate/nut", "plate/middle"):
        mesh.orient(group, (0, 0, 1))
    return mesh


def _leg(geometry: Sheets, leg: Leg, axis: int, level: float) -> list[np.ndarray]:
    """Draw a leg in the plane normal to `axis`, and return its ends."""
    start, end = (np.insert(np.array(point, dtype=float), axis, level) for point in (leg.start, leg.end))
    if leg.centre:
        geometry.arc(start, np.insert(np.array(leg.centre, dtype=float), axis, level), end, leg.count)
    else:
        geometry.curve([start, end], leg.count)
    return [start, end]


def _extrude(
    geometry: Sheets, leg: Leg, group: str | None, axis: int, span: Point, count: int, growth: float
) -> list[np.ndarray]:
    (a, b), (d, c) = (_leg(geometry, leg, axis, level) for level in span)
    geometry.curve([a, d], count, growth)
    geometry.curve([b, c], count, growth)
    corners = [a, b, c, d] if span[1] > span[0] else [a, d, c, b]
    if group:
        geometry.patch(group, *corners)
    return corners


def _circle(
    geometry: Sheets, centre: Point, z: float, radius: float, quadrant: int
) -> list[tuple[float, float, float]]:
    points = [(centre[0] + radius * dx, centre[1] + radius * dy, z) for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    for a, b in pairwise(points + points[:1]):
        geometry.arc(a, (*centre, z), b, quadrant)
    return points


def _column(geometry: Sheets, layout: Layout) -> None:
    column, ratio = layout.joint.column, 1 + 1.6 / layout.density
    # The fine stretch passes the plate's edges, since the plate slides and the wall dents beyond them.
    margin = min(given(layout.joint.plate.width) / 9, column.extension / 2)
    low, high = layout.bottom - margin, layout.top + margin
    far = grading(column.extension - margin, 2.5 * layout.size, ratio)
    for leg in layout.column_legs():
        face = leg.group == "column/face"
        parts = [
            _extrude(geometry, leg, None if face else leg.group, 1, (start, end), layout.count(end - start, coarse), 1)
            for start, end, coarse in layout.column_stretches(low, high)
        ]
        outline = [parts[0][0], parts[0][1], *(part[2] for part in parts), *(part[3] for part in reversed(parts))]
        if face:
            holes = [
                _circle(geometry, h, layout.column_face, layout.hole, layout.column_quadrant) for h in layout.holes
            ]
            geometry.plane(leg.group, [outline, *holes], leg.count * layout.count(high - low))
        _extrude(geometry, leg, "column/far", 1, (high, layout.top + column.extension), *far)
        _extrude(geometry, leg, "column/far", 1, (low, layout.bottom - column.extension), *far)


def _beam(geometry: Sheets, layout: Layout) -> None:
    beam, ratio = layout.joint.beam, 1 + 1.6 / layout.density
    h, near = beam.mid_depth / 2, layout.plate_middle + given(layout.joint.plate.width) / 5
    root = grading(near - layout.plate_middle, 0.5 * layout.size, ratio)
    far = grading(layout.tip - near, 3 * layout.size, ratio)
    for leg in layout.beam_legs():
        _extrude(geometry, leg, "beam/root", 2, (layout.plate_middle, near), *root)
        _extrude(geometry, leg, "beam", 2, (near, layout.tip), *far)
    # The weld strips between the channels are tangent to the bends, so they meet the plate only at their ends.
    for leg in (Leg("beam", (beam.flat_start, -h), (0, -h), 1), Leg("beam", (0, h), (beam.flat_start, h), 1)):
        _extrude(geometry, leg, "beam/root", 2, (layout.plate_middle, near), *root)
        _extrude(geometry, leg, "beam", 2, (near, layout.tip), *far)


def _plate(geometry: Sheets, layout: Layout) -> None:
    joint, z = layout.joint, layout.plate_middle
    legs = layout.beam_legs()
    path = [(*legs[0].start, z), *((*leg.end, z) for leg in legs)]
    # A strip one element wide runs along the plane of symmetry and round the web; contact leaves it out.
    x, h, r = joint.beam.flat_start, joint.beam.mid_depth / 2, joint.beam.bend
    inner = [(x, layout.bottom, z), *path[3:7], (x, layout.top, z)]
    axis = [(0.0, y, z) for y in (layout.bottom, -h - r / 2, r - h, h - r, h + r / 2, layout.top)]
    counts = [layout.count(layout.bottom + h), *(leg.count for leg in legs[3:6]), layout.count(layout.top - h)]
    for a, b in zip(axis, inner, strict=True):
        geometry.curve([a, b], 1)
    for i, count in enumerate(counts):
        geometry.curve(axis[i : i + 2], count)
        geometry.curve(inner[i : i + 2], count)
        geometry.patch("plate/middle", axis[i], inner[i], inner[i + 1], axis[i + 1])
    side, stretches = given(joint.plate.width) / 2, layout.edge_stretches()
    edge = [(side, y, z) for y in (layout.top, *(end for end, _ in stretches))]
    outline = [layout.count(side - x, 0.7), *(count for _, count in stretches), layout.count(side - x)]
    outline[len(outline) // 2] += sum(outline + counts) % 2  # only an even outline can be filled with quadrilaterals
    for ends, count in zip(pairwise([inner[-1], *edge, inner[0]]), outline, strict=True):
        geometry.curve(ends, count)
    nuts = []
    for hole in layout.holes:
        bore, nut = (_circle(geometry, hole, z, radius, layout.quadrant) for radius in (layout.hole, layout.nut))
        for i in range(4):
            geometry.curve([bore[i], nut[i]], 1)
        for i in range(4):
            geometry.patch("plate/nut", bore[i - 1], nut[i - 1], nut[i], bore[i])
        nuts.append(nut)
    elements = layout.count(edge[0][0]) * layout.count(layout.top - layout.bottom)
    geometry.plane("plate", [inner + edge, *nuts], elements, embedded=[path[:4], path[6:]])
