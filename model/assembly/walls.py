"""A wall: a profile of one thickness, extruded along an axis. A region of that surface is steel.

Tubes, flanges, webs, plates and doublers are all walls. A point of one is given by `u` along its profile, `v` along its
axis, and `out` along its normal from the mid-surface.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.profiles import Profile
from shelljoint.model.fe import Floats

Distance = Callable[[Floats], Floats]  # in mm from points (..., 3) to a solid, and negative inside it

TOUCHING = 0.3  # mm; parts that are nearer than this meet
_SHARP = np.radians(45)
_ABREAST = 0.1  # the cosine between a wall's normal and an axis along which it runs
_NEARBY = 60.0  # mm from a wall's faces, within which distances are exact


@dataclass(frozen=True)
class Weld:
    """The weld of one part to another.

    Attributes:
        leg: of the fillet, in mm; 0 for a butt weld, and for one that is not given.

    Example:
        >>> shelljoint.load("node-doubler").welds[0]
        Weld(part='pad', host='chord', leg=6.0)
    """

    part: str
    host: str
    leg: float
    wall: str = field(default="", repr=False)  # of the part, if it has a weld of its own

    @property
    def name(self) -> str:
        return f"{self.part}'s {self.wall} to {self.host}" if self.wall else f"{self.part} to {self.host}"


@dataclass(frozen=True)
class Cut:
    """A solid at which a wall stops."""

    distance: Distance
    weld: Weld | None = None  # none at a plane of symmetry, and on the side of a mitre to which the other is tied
    is_optional: bool = False  # the wall need not reach it
    is_inside: bool = False  # it is a tube's inner face


@dataclass(frozen=True, eq=False)
class Wall:
    origin: Floats
    axes: Floats  # rows: the axis, and the two axes of the profile
    profile: Profile
    thickness: float
    region: BaseGeometry  # in u and v
    cuts: tuple[Cut, ...] = field(default=())
    lap: Weld | None = None  # it lies on another wall, and is welded to it round its edge
    lap_edges: BaseGeometry | None = None  # in u and v, if only these are welded
    hidden_by: tuple["Wall", ...] = ()  # tubes that overlap it, within which its foot is not welded

    def place(self, uv: Floats, out: Floats | float = 0.0) -> Floats:
        return self.origin + uv[..., 1:] * self.axes[0] + self.profile.at(uv[..., 0], out) @ self.axes[1:]

    def normal(self, uv: Floats) -> Floats:
        return self.place(uv, 1.0) - self.place(uv)

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """Return u and v as (..., 2), and `out`."""
        local = (points - self.origin) @ self.axes.T
        u, out = self.profile.nearest(local[..., 1:])
        return np.stack([u, local[..., 0]], axis=-1), out

    @property
    def span(self) -> tuple[float, float]:
        """The least and the largest v."""
        return self.region.bounds[1], self.region.bounds[3]

    @cached_property
    def unrolled(self) -> BaseGeometry:
        """The region, and round a tube its repeats on both sides, so that the line u = 0 is no edge."""
        if not self.profile.is_closed:
            return self.region
        swollen = self.region.buffer(1e-4, join_style="mitre")  # so that the repeats overlap
        repeats = [mended(translate(swollen, turns * self.profile.length)) for turns in (-1, 0, 1)]
        return mended(shapely.union_all(repeats).buffer(-1e-4, join_style="mitre"))

    @cached_property
    def _edge(self) -> BaseGeometry:
        shapely.prepare(self.unrolled)
        return self.unrolled.boundary

    def within(self, uv: Floats) -> Floats:
        """Return the distance to the region's edge, which is negative inside it."""
        distances = shapely.distance(self._edge, shapely.points(uv))
        return np.where(shapely.contains_xy(self.unrolled, uv[..., 0], uv[..., 1]), -distances, distances)

    def to_steel(self, points: Floats) -> Floats:
        """Return the distance to its steel. Far from its faces this is a lower bound."""
        uv, out = self.locate(points)
        to_the_faces = np.abs(out) - self.thickness / 2
        to_the_edge = np.maximum(self.span[0] - uv[..., 1], uv[..., 1] - self.span[1])
        is_near = np.maximum(to_the_faces, to_the_edge) < _NEARBY
        to_the_edge[is_near] = self.within(uv[is_near])
        return common(to_the_faces, to_the_edge)

    def to_outside(self, points: Floats) -> Floats:
        """Return the distance to a tube as if it were solid, or to any other wall's steel."""
        if not self.profile.is_closed or self.lap:
            return self.to_steel(points)
        uv, out = self.locate(points)
        slopes, level = self._start
        v_at_the_start = (points - self.origin) @ self.axes[1:].T @ slopes + level
        before_the_start = (v_at_the_start - uv[..., 1]) / np.hypot(1, np.hypot(*slopes))
        beyond_the_end = uv[..., 1] - self.span[1]
        return common(out - self.thickness / 2, np.maximum(before_the_start, beyond_the_end))

    @cached_property
    def _start(self) -> tuple[Floats, float]:
        """The plane at which a tube starts, as the slopes and the level of v. A cut end lies wholly beyond it."""
        u = np.linspace(0, self.profile.length, 72, endpoint=False)
        start, end = self.span
        fibres = shapely.intersection(self.unrolled, shapely.linestrings([[(at, start - 1), (at, end)] for at in u]))
        starts = np.nan_to_num(shapely.bounds(fibres)[:, 1], nan=start)
        section = self.profile.at(u)
        if not any(cut.weld for cut in self.cuts) or np.quantile(starts, 0.7) < start + TOUCHING:
            return np.zeros(2), start
        slopes = np.linalg.lstsq(np.column_stack([section, np.ones(len(u))]), starts)[0][:2]
        return slopes, float((starts - section @ slopes).min() - 2 * self.thickness)

    def to_inner_face(self, points: Floats) -> Floats:
        """Return the distance to a tube's inner face, which is positive within its hollow."""
        return -self.locate(points)[1] - self.thickness / 2

    def edge_points(self, step: float) -> Floats:
        """Return u and v along the region's edges, at most `step` apart."""
        uv = shapely.get_coordinates(shapely.segmentize(self._edge, step))
        return uv[(uv[:, 0] >= 0) & (uv[:, 0] < self.profile.length)] if self.profile.is_closed else uv

    def is_lap_welded(self, uv: Floats) -> np.ndarray:
        """Tell which points of a lap's edge are welded."""
        if self.lap_edges is None:
            return np.ones(len(uv), dtype=bool)
        return shapely.dwithin(self.lap_edges, shapely.points(uv), TOUCHING)

    def is_hidden(self, points: Floats) -> np.ndarray:
        """Tell which points of its foot look into the hollow of an overlapping tube, which does not pass behind it."""
        uv = self.locate(points)[0]
        outside, normals = self.place(uv, self.thickness / 2), self.normal(uv)
        within = [(tube.to_inner_face(outside) > 0) & (normals @ tube.axes[0] > -_ABREAST) for tube in self.hidden_by]
        return np.any([np.zeros(len(points), dtype=bool), *within], axis=0)

    def corner_points(self) -> Floats:
        """Return u and v of the sharp corners of the region's edges."""
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_parts(self._edge)]
        uv = np.vstack([ring[:-1][np.abs(turns_of(ring, 1.0)) > _SHARP] for ring in rings])
        is_once_round = (uv[:, 0] > -1e-3) & (uv[:, 0] < self.profile.length - 1e-3)
        return uv[is_once_round] if self.profile.is_closed else uv


def mended(region: BaseGeometry) -> BaseGeometry:
    """Return a region without the crossed edges that rounding may leave."""
    return shapely.make_valid(region, method="structure", keep_collapsed=False)


def turns_of(ring: Floats, reach: float) -> Floats:
    """Return the angle by which a closed line turns left at each point, as seen from `reach` before and after it."""
    points = ring @ [1, 1j]
    stations = np.append(0.0, np.cumsum(np.abs(np.diff(points))))
    before, after = (np.interp((stations[:-1] + step) % stations[-1], stations, points) for step in (-reach, reach))
    return np.angle((after - points[:-1]) * np.conj(points[:-1] - before))


def common(first: Floats, second: Floats) -> Floats:
    """Return the distance to what two solids have in common, whose faces meet at right angles."""
    return np.hypot(first.clip(0), second.clip(0)) + np.maximum(first, second).clip(max=0)


def nearest_of(distances: list[Distance]) -> Distance:
    return lambda points: np.min([distance(points) for distance in distances], axis=0)


def beyond_plane(point: Floats, normal: Floats) -> Distance:
    """Return the distance to all that lies behind a plane."""
    return lambda points: (points - point) @ normal


def gradient(distance: Distance, points: Floats, step: float = 1e-3) -> Floats:
    """Return a distance's gradient by central differences, at points of shape (n, dimensions)."""
    moves = step * np.eye(points.shape[1])[:, None]
    values = distance(np.concatenate([points + moves, points - moves]))
    return (values[: len(moves)] - values[len(moves) :]).T / (2 * step)


def on_surface(distance: Distance, points: Floats) -> Floats:
    """Return the nearest points of a solid's surface."""
    for _ in range(3):
        points = points - distance(points)[:, None] * unit(gradient(distance, points))
    return points
