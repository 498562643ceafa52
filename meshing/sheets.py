"""A thin layer over gmsh for surfaces that are bounded by given curves and share nodes where they meet."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from shelljoint.meshing.gmsh_session import gmsh, gmsh_session
from shelljoint.model.errors import AnalysisError, InputError
from shelljoint.model.fe import Floats, Ints, Shape
from shelljoint.model.options.solvable import MAX_ELEMENTS

_SHAPES: dict[int, tuple[Shape, int]] = {16: ("quad8", 8), 9: ("tri6", 6)}
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,  # walls that touch must not be merged
    "Mesh.ElementOrder": 2,
    "Mesh.SecondOrderIncomplete": 1,  # eight-node quadrilaterals
    "Mesh.LcIntegrationPrecision": 1e-6,
    "Mesh.Algorithm": 6,
    "Mesh.Smoothing": 1,
}
_REVERSED = {8: [0, 3, 2, 1, 7, 6, 5, 4], 6: [0, 2, 1, 5, 4, 3]}
GRID_OFFSETS = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]

# Takes and returns a patch's points as (2 n + 1, 2 m + 1, 3), for n elements along its first side and m along the next.
Placer = Callable[[Floats], Floats]


@dataclass
class SheetMesh:
    nodes: Floats
    groups: dict[str, dict[Shape, Ints]]

    def group_nodes(self, *names: str) -> Ints:
        found = [cells.ravel() for name in names for cells in self.groups.get(name, {}).values()]
        return np.unique(np.concatenate(found))

    def nodes_at(self, body: str, places: Floats) -> Ints:
        """Return the nodes of the groups BODY and BODY/... that lie at any of these places."""
        own = self.group_nodes(*(name for name in self.groups if name.split("/")[0] == body))
        return own[KDTree(places).query(self.nodes[own])[0] < 1e-4]

    def with_mirror(self, axis: int, prefix: str, names: Sequence[str]) -> "SheetMesh":
        """Return the mesh with mirrored copies of some groups, which share the nodes on the plane."""
        copied = self.group_nodes(*names)
        copied = copied[self.nodes[copied, axis] != 0]
        twin = np.arange(len(self.nodes))
        twin[copied] = len(self.nodes) + np.arange(len(copied))
        mirrored = {
            prefix + name: {shape: twin[c][:, _REVERSED[c.shape[1]]] for shape, c in self.groups[name].items()}
            for name in names
        }
        flip = np.where(np.arange(3) == axis, -1, 1)
        return SheetMesh(np.vstack([self.nodes, self.nodes[copied] * flip]), self.groups | mirrored)

    def orient(self, name: str, outward: ArrayLike) -> None:
        """Turn the elements of a group so that their normals follow a direction, given for all or for each node."""
        direction = np.broadcast_to(np.asarray(outward, dtype=float), self.nodes.shape)
        for cells in self.groups.get(name, {}).values():
            a, b, c = (self.nodes[cells[:, i]] for i in range(3))
            wrong = (np.cross(b - a, c - b) * direction[cells].mean(axis=1)).sum(axis=1) < 0
            cells[wrong] = cells[wrong][:, _REVERSED[cells.shape[1]]]


class Sheets:
    """Collects points, curves and surfaces. Points of one `body` at one place are one point."""

    def __init__(self, session: Any = gmsh) -> None:
        self._gmsh, self._geo = session, session.model.geo
        self.body = 0
        self._points: dict[tuple[float, ...], int] = {}
        self._curves: dict[tuple[int, int], int] = {}
        self._divisions: dict[int, int] = {}
        self._groups: dict[str, list[int]] = {}
        self._embedded: list[tuple[list[int], int]] = []
        self._placers: dict[int, tuple[int, Placer]] = {}
        self._elements = 0.0

    def point(self, position: ArrayLike) -> int:
        x, y, z = np.asarray(position, dtype=float).tolist()
        key = (self.body, round(x, 6), round(y, 6), round(z, 6))
        if key not in self._points:
            self._points[key] = self._geo.addPoint(x, y, z)
        return self._points[key]

    def curve(self, path: ArrayLike, divisions: int, growth: float = 1.0) -> None:
        """Add a line (two points) or a spline, unless its ends are joined already.

        `growth` is the length of the last division over that of the first.
        """
        points = np.asarray(path, dtype=float)
        start, end = self.point(points[0]), self.point(points[-1])
        if (start, end) in self._curves:
            return
        if len(points) == 2:
            tag = self._geo.addLine(start, end)
        else:
            tag = self._geo.addSpline([start, *(self._geo.addPoint(*p) for p in points[1:-1]), end])
        self._divide(tag, start, end, divisions, growth)

    def arc(self, start: ArrayLike, centre: ArrayLike, end: ArrayLike, divisions: int) -> None:
        """Add a circular arc of less than 180 degrees, unless its ends are joined already."""
        first, last = self.point(start), self.point(end)
        if (first, last) not in self._curves:
            middle = self._geo.addPoint(*np.asarray(centre, dtype=float))
            self._divide(self._geo.addCircleArc(first, middle, last), first, last, divisions, 1.0)

    def _divide(self, tag: int, start: int, end: int, divisions: int, growth: float) -> None:
        ratio = growth ** (1 / max(divisions - 1, 1))
        self._geo.mesh.setTransfiniteCurve(tag, divisions + 1, "Progression", ratio)
        self._curves[start, end], self._curves[end, start] = tag, -tag
        self._divisions[tag] = divisions

    def _chain(self, corners: Sequence[ArrayLike], closed: bool) -> list[int]:
        tags = [self.point(corner) for corner in corners]
        following = tags[1:] + tags[:1] if closed else tags[1:]
        return [self._curves[pair] for pair in zip(tags, following, strict=False)]

    def patch(self, group: str, *corners: ArrayLike, place: Placer | None = None) -> None:
        """Fill four curves with a structured grid. Its normal follows the corners by the right-hand rule.

        gmsh spaces each curve's nodes by its own length, which folds a thin, bent strip; `place` then moves them.
        """
        sides = self._chain(corners, closed=True)
        self._count(self._divisions[abs(sides[0])] * self._divisions[abs(sides[1])])
        surface = self._geo.addSurfaceFilling([self._geo.addCurveLoop(sides)])
        self._geo.mesh.setTransfiniteSurface(surface, cornerTags=[self.point(corner) for corner in corners])
        if place:
            self._placers[surface] = self._divisions[abs(sides[0])], place
        self._add(group, surface)

    def plane(
        self,
        group: str,
        loops: Sequence[Sequence[ArrayLike]],
        elements: float,
        embedded: Sequence[Sequence[ArrayLike]] = (),
    ) -> None:
        """Fill a flat outline, less its holes, with about so many free elements that follow the embedded paths."""
        self._count(elements)
        surface = self._geo.addPlaneSurface([self._geo.addCurveLoop(self._chain(p, True)) for p in loops])
        self._embedded += [([abs(tag) for tag in self._chain(path, False)], surface) for path in embedded]
        self._add(group, surface)

    def _add(self, group: str, surface: int) -> None:
        self._geo.mesh.setRecombine(2, surface)
        self._groups.setdefault(group, []).append(surface)

    def _count(self, elements: float) -> None:
        self._elements += elements
        refuse_oversize(self._elements)

    def mesh(self, largest: float = 1e22, size_at: Callable[[float, float, float], float] | None = None) -> SheetMesh:
        """Mesh everything with quadratic elements.

        Free elements are at most `largest` across. They take their size from `size_at(x, y, z)` if that is given, and
        otherwise from the divisions of their outline.
        """
        self._geo.synchronize()
        if size_at:
            self._gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
            self._gmsh.model.mesh.setSizeCallback(lambda dimension, tag, x, y, z, size: size_at(x, y, z))
        for curves, surface in self._embedded:
            self._gmsh.model.mesh.embed(1, curves, 2, surface)
        self._gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
        try:
            self._gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing more specific
            raise AnalysisError(f"gmsh could not mesh this geometry: {error}") from None
        groups: dict[str, dict[Shape, Ints]] = {}
        for name, surfaces in self._groups.items():
            found: dict[Shape, list[Ints]] = {}
            for surface in surfaces:
                for kind, _, cells in zip(*self._gmsh.model.mesh.getElements(2, surface), strict=True):
                    shape, width = _SHAPES[kind]
                    found.setdefault(shape, []).append(cells.astype(np.int64).reshape(-1, width))
            groups[name] = {shape: np.vstack(cells) for shape, cells in found.items()}
        tags, coordinates, _ = self._gmsh.model.mesh.getNodes()
        used = np.unique(np.concatenate([c.ravel() for group in groups.values() for c in group.values()]))
        order = np.argsort(tags)
        rows = order[np.searchsorted(tags[order], used.astype(tags.dtype))]
        nodes = coordinates.reshape(-1, 3)[rows]
        for surface, (count, place) in self._placers.items():
            cells = self._gmsh.model.mesh.getElements(2, surface)[2][0].astype(np.int64)
            _place(nodes, np.searchsorted(used, cells).reshape(count, -1, 8), place)
        nodes[np.abs(nodes) < 1e-7] = 0.0
        for name, by_shape in groups.items():  # from gmsh's tags to rows of `nodes`
            groups[name] = {shape: np.searchsorted(used, tagged) for shape, tagged in by_shape.items()}
        return SheetMesh(nodes, groups)


def _place(nodes: Floats, cells: Ints, place: Placer) -> None:
    n, m, _ = cells.shape
    if (cells[1:, :, 0] != cells[:-1, :, 1]).any() or (cells[:, 1:, 0] != cells[:, :-1, 3]).any():
        cells = cells[:, :, _REVERSED[8]]  # gmsh turns a patch that it takes for twisted
    assert (cells[1:, :, 0] == cells[:-1, :, 1]).all() and (cells[:, 1:, 0] == cells[:, :-1, 3]).all()
    grid = np.full((2 * n + 1, 2 * m + 1), -1)  # the elements' centres have no node
    for node, (i, j) in enumerate(GRID_OFFSETS):
        grid[i : i + 2 * n : 2, j : j + 2 * m : 2] = cells[:, :, node]
    nodes[grid[grid >= 0]] = place(nodes[grid])[grid >= 0]


def stations(count: int, growth: float = 1.0) -> Floats:
    """Return where the corner and mid-side nodes of a graded curve lie, from 0 to 1."""
    ends = np.cumsum(np.repeat(np.geomspace(1, growth, count), 2))
    return np.append(0, ends / ends[-1])


@contextmanager
def sheets() -> Iterator[Sheets]:
    """Open a gmsh session that neither sees nor changes any other, and leaves Ctrl-C alone."""
    with gmsh_session() as session:
        for name, value in _OPTIONS.items():
            session.option.setNumber(name, value)
        yield Sheets(session)


def refuse_oversize(elements: float) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(
            f"mesh: the model would pass the limit of {MAX_ELEMENTS:,} elements; "
            "lower mesh.refinement or mesh.quality, or shorten the members"
        )


def divisions(count: float) -> int:
    return max(1, round(count))


def grading(length: float, first: float, ratio: float) -> tuple[int, float]:
    """Return the divisions and growth of a curve whose elements start at `first` and grow by about `ratio` each."""
    count = divisions(math.log1p(length / first * (ratio - 1)) / math.log(ratio))
    return count, ratio ** (count - 1)
