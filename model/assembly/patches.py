"""The edge or face of a part over which a load or a support is spread."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.fe import Floats

_CORNER = math.radians(25)  # an outline that turns by less goes on as the same edge
_ON_THE_EDGE = 0.5  # mm


@dataclass(frozen=True, eq=False)
class Patch:
    part: str
    wall: int
    point: Floats  # at which the load acts, or about which the support lets the part turn
    area: BaseGeometry  # in the wall's u and v; a line for an edge
    side: int  # the face that is nearer to the point
    distance: float = 0.0  # in mm, from the point to the wall's steel

    @property
    def is_edge(self) -> bool:
        return not self.area.area

    def covers(self, uv: Floats) -> NDArray[np.bool_]:
        return shapely.dwithin(self.area, shapely.points(uv), _ON_THE_EDGE if self.is_edge else 1e-6)

    @property
    def in_words(self) -> str:
        if self.is_edge:
            return f"{self.area.length:.0f} mm of the edge of {self.part}"
        return f"{self.area.area:.0f} mm² of the face of {self.part}"


def patch_at(body: Body, point: Floats, width: float | None) -> Patch:
    """Return a plate's edge if the point is outside its outline or within a thickness of it, or else a face."""
    distances = [_distance(wall, point) for wall in body.walls]
    index = int(np.argmin(distances))
    uv, out = body.walls[index].locate(point)
    area = _area_near(body, body.walls[index], uv, width)
    return Patch(body.name, index, point, area, 1 if out >= 0 else -1, distances[index])


def _area_near(body: Body, wall: Wall, uv: Floats, width: float | None) -> BaseGeometry:
    place = shapely.Point(uv)
    if body.section is None and wall.within(uv[None])[0] > -wall.thickness:
        edge = _edge_near(wall, place)
        return edge.intersection(edge.interpolate(edge.project(place)).buffer(width / 2)) if width else edge
    if width is None and body.section is None:
        return wall.region
    if not width:
        section_sizes = np.ptp(np.reshape(body.outline.bounds, (2, 2)), axis=0)
        width = float(section_sizes.min())
    half = width / 2
    centre = shapely.get_coordinates(shapely.shortest_line(wall.unrolled, place))[0]
    return wall.unrolled.intersection(shapely.box(*centre - half, *centre + half))


def _distance(wall: Wall, point: Floats) -> float:
    uv, out = wall.locate(point[None])
    return math.hypot(max(float(wall.within(uv)[0]), 0.0), max(abs(float(out[0])) - wall.thickness / 2, 0.0))


def _edge_near(wall: Wall, place: shapely.Point) -> BaseGeometry:
    """Return the nearest side of the outline, from corner to corner. At a corner that is both of its sides."""
    sides = []
    for ring in shapely.get_parts(wall.region.boundary):
        points = shapely.get_coordinates(ring)[:-1]
        steps = (np.roll(points, -1, axis=0) - points) @ [1, 1j]  # as complex numbers
        turns = np.angle(steps / np.roll(steps, 1))
        corners = np.flatnonzero(np.abs(turns) > _CORNER).tolist() or [0]
        twice_round = np.vstack([points, points])
        ends = [*corners[1:], corners[0] + len(points)]
        sides += [shapely.LineString(twice_round[first : last + 1]) for first, last in zip(corners, ends, strict=True)]
    distances = shapely.distance(sides, place)
    return shapely.union_all([side for side, d in zip(sides, distances, strict=True) if d < distances.min() + 1e-3])


def free_face(layout: Layout, part: str) -> Patch | None:
    """Return a plate's face that looks away from what stands on it, or None if parts meet it from both sides."""
    wall = layout.bodies[part].walls[0]
    welded = np.vstack([joining.points for joining in layout.joinings_of(part)])
    out = wall.locate(welded)[1]
    if not (out > wall.thickness / 4).all() and not (out < -wall.thickness / 4).all():
        return None
    side = -1 if out[0] > 0 else 1
    middle = wall.place(shapely.get_coordinates(wall.region.centroid)[0], side * wall.thickness / 2)
    return Patch(part, 0, middle.round(6), wall.region, side)
