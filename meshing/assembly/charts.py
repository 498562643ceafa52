"""A wall laid out flat for meshing.

A tube is cut open along a line that keeps clear of its welds. Far from the joint a member is shortened, so that square
elements on the chart are long ones on the wall.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from shelljoint.meshing.assembly.sizes import Sizing
from shelljoint.model.assembly.trimming import pieces_of
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.fe import Floats

_LONGEST = 2.5  # length over width of the elements far from the joint
_TRIED_CUTS = 36
_FAR = 1e6  # mm


@dataclass(frozen=True, eq=False)
class Chart:
    wall: Wall
    sizing: Sizing
    first_u: float
    true_span: tuple[float, float]  # of v, within which the chart has the wall's own lengths

    @property
    def period(self) -> float:
        return self.wall.profile.length if self.wall.profile.is_closed else 0.0

    def _stretched(self, points: Floats, factor: float) -> Floats:
        within = points[..., 1].clip(*self.true_span)
        return np.stack([points[..., 0], within + (points[..., 1] - within) * factor], axis=-1)

    def to_wall(self, points: Floats) -> Floats:
        return self._stretched(points, _LONGEST)

    def from_wall(self, uv: Floats) -> Floats:
        """Return the points on the chart of u and v, which may be any number of turns round a tube."""
        points = self._stretched(uv, 1 / _LONGEST)
        if self.period:
            points[..., 0] = self.first_u + (points[..., 0] - self.first_u) % self.period
        return points

    def place(self, points: Floats) -> Floats:
        return self.wall.place(self.to_wall(points))

    @cached_property
    def polygons(self) -> list[shapely.Polygon]:
        """The wall's pieces on the chart, each with the steel on the left of its edges."""
        region = self.wall.region
        if self.period:
            region = self.wall.unrolled.intersection(shapely.box(self.first_u, -_FAR, self.first_u + self.period, _FAR))
        shortened = shapely.transform(region, lambda uv: self._stretched(uv, 1 / _LONGEST))
        return [shapely.geometry.polygon.orient(piece) for piece in pieces_of(shortened) if piece.area > 1]

    @cached_property
    def _sources(self) -> tuple[np.ndarray, Floats, Floats]:
        """The sizing's points as complex numbers, their squared distances from the wall's faces, and their sizes."""
        uv, out = self.wall.locate(self.sizing.points)
        flat = self.from_wall(uv) @ [1, 1j]
        beside = (np.abs(out) - self.wall.thickness / 2).clip(0) ** 2
        turns = (-1, 0, 1) if self.period else (0,)
        repeated = np.concatenate([flat + turn * self.period for turn in turns])
        return repeated, np.tile(beside, len(turns)), np.tile(self.sizing.sizes, len(turns))

    def sizes(self, points: Floats) -> Floats:
        """Return the size of the elements at points (n, 2) of the chart."""
        places, beside, sizes = self._sources
        distances = np.sqrt(np.abs(places - (points @ [1, 1j])[:, None]) ** 2 + beside)
        grown = sizes + self.sizing.growth * (distances - sizes / 2).clip(0)
        return grown.min(axis=1, initial=self.sizing.largest)


def chart_of(wall: Wall, sizing: Sizing, true_span: tuple[float, float]) -> Chart:
    return Chart(wall, sizing, _cut_line(wall, sizing) if wall.profile.is_closed else 0.0, true_span)


def _cut_line(wall: Wall, sizing: Sizing) -> float:
    """Return the u along which a tube is cut open: where it has no steel, or else furthest from any detail."""
    profile = wall.profile
    tried = np.arange(_TRIED_CUTS) / _TRIED_CUTS * profile.length

    def round_from(places: Floats) -> Floats:
        return np.abs((tried[:, None] - places + profile.length / 2) % profile.length - profile.length / 2)

    clearance = 2 * wall.thickness
    details = np.concatenate([wall.locate(sizing.points)[0][:, 0], np.repeat(wall.corner_points()[:, 0], 20)])
    crowding = np.exp(-round_from(details) / clearance).sum(axis=1)
    corners = [np.linspace(start, end, 5) for start, end in profile.corners]
    to_a_corner = round_from(np.ravel(corners)).min(axis=1, initial=np.inf)
    lines = shapely.linestrings([[(u, -_FAR), (u, _FAR)] for u in tried])
    has_steel = shapely.dwithin(wall.unrolled, lines, 1.0)
    corner_penalty = 1e3 * clearance / (clearance + to_a_corner)
    penalty = has_steel * (1 + crowding + corner_penalty)
    return float(tried[np.argmin(penalty)])
