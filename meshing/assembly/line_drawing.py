"""The edges that a wall's mesh must have: a drawing of single elements' sides, which neither cross nor crowd."""

import math

import numpy as np
import shapely

from shelljoint.model.fe import Floats

_LEAST_ANGLE = math.radians(18)

Edge = tuple[int, int]


class LineDrawing:
    """Points are complex numbers on a chart. No two are much nearer than `snap`."""

    def __init__(self, snap: float) -> None:
        self.snap = snap
        self.points = np.zeros(0, dtype=complex)
        self.outlines: list[list[list[int]]] = []  # for each piece of the wall, its outer loop and its holes
        self.inner: list[Edge] = []
        self.bulges: dict[Edge, complex] = {}  # from the middle of an edge's chord to its mid-side node
        self._edges = np.zeros((0, 2), dtype=int)

    def add_point(self, point: complex) -> int:
        self.points = np.append(self.points, point)
        return len(self.points) - 1

    def point_near(self, point: complex, within: float | None = None) -> int | None:
        distances = np.abs(self.points - point)
        is_near = len(distances) and distances.min() < (within or self.snap)
        return int(distances.argmin()) if is_near else None

    def add_edge(self, first: int, last: int, bulge: complex = 0j) -> None:
        self._edges = np.vstack([self._edges, [first, last]])
        self.bulges[min(first, last), max(first, last)] = bulge

    def polygons(self) -> list[shapely.Polygon]:
        loops = [[as_pairs(self.points[loop]) for loop in outline] for outline in self.outlines]
        return [shapely.Polygon(outer, holes) for outer, *holes in loops]

    def try_edge(self, first: complex, middle: complex, last: complex, steel: shapely.Geometry) -> bool:
        """Add an edge within the steel, with its ends moved to any points that are near, if there is room for it."""
        near_first, near_last = self.point_near(first), self.point_near(last)
        a = first if near_first is None else self.points[near_first]
        b = last if near_last is None else self.points[near_last]
        centre = (a + b) / 2
        if abs(b - a) < self.snap / 2 or not shapely.contains_xy(steel, centre.real, centre.imag):
            return False
        if not self._has_room(a, b, [near_first, near_last]):
            return False
        start = self.add_point(a) if near_first is None else near_first
        end = self.add_point(b) if near_last is None else near_last
        self.add_edge(start, end, middle - (first + last) / 2)
        self.inner.append((start, end))
        return True

    def _has_room(self, a: complex, b: complex, known: list[int | None]) -> bool:
        starts, ends = self.points[self._edges.T]
        is_joined = np.zeros(len(starts), dtype=bool)
        for place, other, index in ((a, b, known[0]), (b, a, known[1])):
            if index is None:
                if _to_segments(place, starts, ends).min() < 0.7 * self.snap:
                    return False
                continue
            meets = (self._edges == index).any(axis=1)
            far_ends = self._edges[meets].sum(axis=1) - index
            angles = np.angle((self.points[far_ends] - place) / (other - place))
            if (np.abs(angles) < _LEAST_ANGLE).any():
                return False
            is_joined |= meets
        others = np.delete(self.points, [index for index in known if index is not None])
        if _to_segments(others, a, b).min(initial=np.inf) < 0.5 * self.snap:
            return False
        straddles = _side(starts, a, b) * _side(ends, a, b) < 0
        is_straddled = _side(a, starts, ends) * _side(b, starts, ends) < 0
        return not (straddles & is_straddled & ~is_joined).any()


def as_pairs(points: np.ndarray) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _side(point: np.ndarray | complex, start: np.ndarray | complex, end: np.ndarray | complex) -> Floats:
    return np.imag((point - start) * np.conj(end - start))


def _to_segments(point: np.ndarray | complex, start: np.ndarray | complex, end: np.ndarray | complex) -> Floats:
    share = np.clip(np.real((point - start) / (end - start)), 0, 1)
    return np.abs(point - start - share * (end - start))
