"""Structured grids of quadratic elements, held as coordinates until they are joined into a mesh.

A line of n elements has 2 n + 1 stations, with the mid-side nodes at the odd ones. Cells are (cells, 8, dimensions); a
triangle is a cell whose third side has no length.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from shelljoint.meshing.sheets import GRID_OFFSETS, SheetMesh, divisions, refuse_oversize, stations
from shelljoint.model.fe import Floats, Ints, Shape

Number = TypeVar("Number", bound=np.number)

SAME_PLACE = 1e-5  # mm
_CELL_AS_TRIANGLE = [0, 1, 2, 4, 5, 7]
_SAMPLES = 201


def cells_of(grid: Floats) -> Floats:
    """Return the cells of a grid of points (2 n + 1, 2 m + 1, dimensions)."""
    rows, columns = grid.shape[0] - 1, grid.shape[1] - 1
    refuse_oversize(rows * columns / 4)
    nodes = [grid[i : i + rows : 2, j : j + columns : 2] for i, j in GRID_OFFSETS]
    return np.stack(nodes, axis=2).reshape(rows * columns // 4, 8, grid.shape[2])


def extruded(levels: Sequence[NDArray[Number]]) -> NDArray[Number]:
    """Return bricks from the same cells at each of 2 n + 1 depths, as coordinates or as the nodes' numbers."""
    layers = []
    for bottom, middle, top in zip(levels[:-1:2], levels[1::2], levels[2::2], strict=True):
        corners = [bottom[:, :4], top[:, :4]]
        mid_sides = [bottom[:, 4:], top[:, 4:], middle[:, :4]]
        layers.append(np.hstack(corners + mid_sides))
    return np.vstack(layers)


def rectangle(first: Floats, second: Floats) -> Floats:
    """Return the cells of the grid with these stations along its two axes."""
    return cells_of(np.stack(np.meshgrid(first, second, indexing="ij"), axis=2))


def ruled(inner: Floats, outer: Floats, shares: Floats) -> Floats:
    """Return the cells between two lines of points. `shares` run from 0 to 1, for all of the points or for each."""
    return cells_of(inner[:, None] + (outer - inner)[:, None] * shares[..., None])


def line(*coordinates: Floats | float) -> Floats:
    """Return points from their coordinates, of which some may be constant."""
    return np.stack(np.broadcast_arrays(*coordinates), axis=1).astype(float)


def spaced(start: float, end: float, count: int, growth: float = 1.0) -> Floats:
    """Return the stations of `count` elements, the last `growth` times as long as the first."""
    return start + (end - start) * stations(count, growth)


def chained(pieces: Iterable[Floats]) -> Floats:
    """Join lines, each of which starts where the last ended."""
    first, *others = pieces
    return np.concatenate([first, *(piece[1:] for piece in others)])


def with_middles(corners: Floats) -> Floats:
    middles = (corners[:-1] + corners[1:]) / 2
    return np.insert(corners, np.arange(1, len(corners)), middles, axis=0)


def graded(breaks: Sequence[float], size: Callable[[Floats], Floats]) -> Floats:
    """Return stations that include the breaks, with elements of about the size that is wanted at each place."""
    pieces = []
    for start, end in pairwise(breaks):
        places = np.linspace(start, end, _SAMPLES)
        wanted_sizes = size((places[:-1] + places[1:]) / 2)
        elements_so_far = np.append(0, np.cumsum(np.abs(np.diff(places)) / wanted_sizes))
        count = divisions(elements_so_far[-1] + 0.15)
        refuse_oversize(count)
        corners = np.interp(np.linspace(0, elements_so_far[-1], count + 1), elements_so_far, places)
        pieces.append(with_middles(corners))
    return chained(pieces)


def growing(sources: Iterable[tuple[float, float]], rate: float) -> Callable[[Floats], Floats]:
    """Return the size function that has the given size at each (place, size), and grows away from them."""
    places, sizes = np.array(list(sources)).T
    return lambda at: (sizes + rate * np.abs(at[:, None] - places)).min(axis=1)


def apart(kept: Iterable[float], optional: Iterable[float], distance: float) -> list[float]:
    """Return the kept breaks in order, with each optional one that is at least `distance` from those before it."""
    breaks = list(kept)
    for place in optional:
        if min(abs(place - other) for other in breaks) >= distance:
            breaks.append(place)
    return sorted(breaks)


def merged(points: Floats) -> tuple[Floats, Ints]:
    """Return the distinct points, and the number among them of each given one."""
    pairs = KDTree(points).query_pairs(SAME_PLACE, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points), len(points)))
    numbers = connected_components(graph, directed=False)[1].astype(np.int64)
    distinct = points[np.unique(numbers, return_index=True)[1]]
    distinct[np.abs(distinct) < SAME_PLACE / 10] = 0.0
    return distinct, numbers


def joined(groups: Mapping[str, Floats]) -> SheetMesh:
    """Return the mesh of groups of cells in space, which share the nodes that coincide."""
    refuse_oversize(sum(map(len, groups.values())))
    nodes, numbers = merged(np.concatenate(list(groups.values())).reshape(-1, 3))
    ends = np.cumsum([len(cells) for cells in groups.values()])
    numbered = np.split(numbers.reshape(-1, 8), ends[:-1])
    return SheetMesh(nodes, {name: _by_shape(cells) for name, cells in zip(groups, numbered, strict=True)})


def _by_shape(cells: Ints) -> dict[Shape, Ints]:
    is_triangle = cells[:, 2] == cells[:, 3]
    shapes: dict[Shape, Ints] = {"quad8": cells[~is_triangle], "tri6": cells[is_triangle][:, _CELL_AS_TRIANGLE]}
    return {shape: found for shape, found in shapes.items() if len(found)}
