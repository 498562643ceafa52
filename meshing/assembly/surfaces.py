"""Fills a wall's drawing with quadrilaterals, by gmsh."""

from itertools import pairwise, product
from typing import Any

import numpy as np
import shapely

from shelljoint.meshing.assembly.charts import Chart
from shelljoint.meshing.assembly.line_drawing import LineDrawing, as_pairs
from shelljoint.meshing.sheets import refuse_oversize
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import Floats, Ints

_TRIANGLE, _QUADRILATERAL = 2, 3  # gmsh's types of element
_FLATTEST = np.radians(158)  # a quadrilateral with a wider angle is split
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.RecombinationAlgorithm": 0,  # Blossom's matching crashes or hangs on some drawings
    "Mesh.RecombineOptimizeTopology": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
}
_SMOOTHING = 5  # steps
_FRONTAL, _DELAUNAY = 8, 5  # gmsh's algorithms; the first gives more quadrilaterals
_LONG, _TOO_LONG = 2.4, 3.5  # times the size that was asked for; a well filled wall has up to 2


def filled(gmsh: Any, chart: Chart, drawing: LineDrawing, part: str) -> tuple[Floats, Ints]:
    """Return the points, of which the drawing's come first, and the cells' corners (cells, 4), anticlockwise.

    A triangle repeats its third corner.

    Raises:
        AnalysisError: gmsh could not fill the drawing.
    """
    polygons = drawing.polygons()
    area = sum(polygon.area for polygon in polygons)
    refuse_oversize(2 * area / chart.sizing.largest**2)
    meshes: dict[float, tuple[Floats, Ints]] = {}
    # Smoothing can push a node across a short edge of the drawing, and the frontal algorithm can leave a closed loop
    # empty. So each combination is tried in turn.
    for algorithm, smoothing in product((_FRONTAL, _DELAUNAY), (_SMOOTHING, 0)):
        points, cells = _meshed(gmsh, chart, drawing, {"Mesh.Algorithm": algorithm, "Mesh.Smoothing": smoothing}, part)
        cells = _anticlockwise(points, cells)
        cells = _without_fans(cells, len(drawing.points))
        cells = _without_flat_corners(points, cells)
        if np.isclose(_areas(points, cells).sum(), area, rtol=1e-6):
            longest = _oversize(chart, points, cells)
            meshes[longest] = points, cells
            if longest < _LONG:
                break
    if meshes and min(meshes) < _TOO_LONG:
        return meshes[min(meshes)]
    raise AnalysisError(f"gmsh left a hole or a fold in the mesh of {part}. Try another mesh.quality.")


def _oversize(chart: Chart, points: Floats, cells: Ints) -> float:
    """Return the longest side, over the largest size that was asked for at its ends or its middle."""
    starts, ends = points[cells.ravel()], points[np.roll(cells, 1, axis=1).ravel()]
    asked = np.max([chart.sizes(places) for places in (starts, (starts + ends) / 2, ends)], axis=0)
    return float((np.linalg.norm(ends - starts, axis=1) / asked).max())


def _meshed(gmsh: Any, chart: Chart, drawing: LineDrawing, options: dict[str, int], part: str) -> tuple[Floats, Ints]:
    def size_at(_dimension: int, _tag: int, u: float, v: float, _z: float, _size: float) -> float:
        return float(chart.sizes(np.array([[u, v]]))[0])

    for name, value in (_OPTIONS | options).items():
        gmsh.option.setNumber(name, value)
    gmsh.clear()
    try:
        _draw(gmsh, drawing, drawing.polygons())
        gmsh.model.mesh.setSizeCallback(size_at)
        gmsh.model.mesh.generate(2)
        return _read(gmsh)
    except AnalysisError:
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise AnalysisError(f"gmsh could not mesh {part}: {error}") from None


def _draw(gmsh: Any, drawing: LineDrawing, polygons: list[shapely.Polygon]) -> None:
    geometry = gmsh.model.geo
    for tag, point in enumerate(drawing.points.tolist(), 1):
        geometry.addPoint(point.real, point.imag, 0, tag=tag)

    def line(first: int, last: int) -> int:
        tag = int(geometry.addLine(first + 1, last + 1))
        geometry.mesh.setTransfiniteCurve(tag, 2)
        return tag

    surfaces = []
    for outline in drawing.outlines:
        loops = [geometry.addCurveLoop(list(map(line, loop, [*loop[1:], loop[0]]))) for loop in outline]
        surfaces.append(geometry.addPlaneSurface(loops))
    inner = np.array([line(*edge) for edge in drawing.inner], dtype=int)
    middles = as_pairs(drawing.points[np.array(drawing.inner, dtype=int).reshape(-1, 2)].mean(axis=1))
    geometry.synchronize()
    for surface, polygon in zip(surfaces, polygons, strict=True):
        gmsh.model.mesh.embed(1, inner[shapely.contains_xy(polygon, *middles.T)].tolist(), 2, surface)
        gmsh.model.mesh.setRecombine(2, surface, 60)


def _read(gmsh: Any) -> tuple[Floats, Ints]:
    """gmsh numbers the nodes on the drawing's points first, in their order."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    points = np.reshape(coordinates, (-1, 3))[order, :2]
    cells = []
    for kind, corners in ((_QUADRILATERAL, [0, 1, 2, 3]), (_TRIANGLE, [0, 1, 2, 2])):
        nodes = np.reshape(gmsh.model.mesh.getElementsByType(kind)[1], (-1, max(corners) + 1))
        cells.append(np.searchsorted(np.asarray(tags)[order], nodes)[:, corners])
    return points, np.vstack(cells).astype(np.int64)


def _areas(points: Floats, cells: Ints) -> Floats:
    a, b, c, d = (points @ [1, 1j])[cells.T]
    return np.imag(np.conj(c - a) * (d - b)) / 2


def _anticlockwise(points: Floats, cells: Ints) -> Ints:
    is_triangle = cells[:, 2:3] == cells[:, 3:]
    reversed_cells = np.where(is_triangle, cells[:, [1, 0, 2, 3]], cells[:, ::-1])
    return np.where(_areas(points, cells)[:, None] < 0, reversed_cells, cells)


def _without_fans(cells: Ints, drawn: int) -> Ints:
    """Return the cells without any node of gmsh's own that only splits one triangle or quadrilateral."""
    rings: dict[int, list[int]] = {}
    for number, corners in enumerate(cells.tolist()):
        for node in set(corners):
            rings.setdefault(node, []).append(number)
    merged: set[int] = set()
    added = []
    for node, ring in rings.items():
        if node < drawn or len(ring) > 4 or merged.intersection(ring):
            continue
        following = {
            a: b
            for cell in cells[ring].tolist()
            for a, b in pairwise([*cell, cell[0]])
            if node not in (a, b) and a != b
        }
        if len(following) <= 4 and set(following) == set(following.values()):  # in a fold they make no ring
            corners = [min(following)]
            while len(corners) < len(following):
                corners.append(following[corners[-1]])
            added.append([*corners, corners[-1]][:4])
            merged.update(ring)
    return np.vstack([np.delete(cells, sorted(merged), axis=0), np.array(added, dtype=np.int64).reshape(-1, 4)])


def _without_flat_corners(points: Floats, cells: Ints) -> Ints:
    is_quadrilateral = cells[:, 2] != cells[:, 3]
    quads = cells[is_quadrilateral]
    corners = (points @ [1, 1j])[quads]
    to_previous = np.roll(corners, 1, axis=1) - corners
    to_next = np.roll(corners, -1, axis=1) - corners
    angles = np.angle(to_previous / to_next) % (2 * np.pi)
    is_flat = angles.max(axis=1, initial=0) > _FLATTEST
    # Each flat quadrilateral becomes two triangles, split along the diagonal from its widest corner.
    from_the_widest = (angles.argmax(axis=1)[:, None] + np.arange(4)) % 4
    turned = np.take_along_axis(quads, from_the_widest, axis=1)[is_flat]
    return np.vstack([quads[~is_flat], cells[~is_quadrilateral], turned[:, [0, 1, 2, 2]], turned[:, [2, 3, 0, 0]]])
