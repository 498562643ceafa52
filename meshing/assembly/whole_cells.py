"""Restores the drawn cells that gmsh has split, since slivers in the rows beside a toe spoil the stresses there."""

from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from shelljoint.meshing.assembly.line_drawing import Edge, LineDrawing
from shelljoint.model.fe import Floats, Ints

_LEAST_TURN = np.radians(22)  # at each corner of a sound quadrilateral


def with_drawn_cells(points: Floats, cells: Ints, drawing: LineDrawing) -> Ints:
    """Return the cells, with one in place of all that lie within four drawn edges."""
    sides = [[(a, b) for a, b in pairwise([*corners, corners[0]]) if a != b] for corners in cells.tolist()]
    regions = _regions(sides, set(drawing.bulges))
    is_kept, added = np.ones(len(cells), dtype=bool), []
    for region in np.flatnonzero(np.bincount(regions) > 1):
        own = {side for cell in np.flatnonzero(regions == region) for side in sides[cell]}
        rim = [(a, b) for a, b in own if (b, a) not in own]
        following = dict(rim)
        if len(rim) == len(following) == 4:
            corners = [min(following)]
            while len(corners) < 4:
                corners.append(following[corners[-1]])
            steps = np.diff(points[[*corners, *corners[:2]]] @ [1, 1j])
            if np.angle(steps[1:] / steps[:-1]).min() > _LEAST_TURN:
                is_kept[regions == region] = False
                added.append(corners)
    return np.vstack([cells[is_kept], np.array(added, dtype=np.int64).reshape(-1, 4)])


def _regions(sides: list[list[Edge]], drawn: set[Edge]) -> np.ndarray:
    """Number the groups of cells that no drawn edge parts."""
    cell_of = {side: cell for cell, own in enumerate(sides) for side in own}
    shared = [(a, b) for a, b in cell_of if a < b and (a, b) not in drawn and (b, a) in cell_of]
    links = [(cell_of[a, b], cell_of[b, a]) for a, b in shared]
    rows, columns = np.array(links, dtype=int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(links)), (rows, columns)), shape=(len(sides), len(sides)))
    return connected_components(graph, directed=False)[1]
