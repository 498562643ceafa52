"""Fills a plane outline with free elements that follow given lines, node for node. Cells are as in meshing.grids."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.grids import SAME_PLACE, line
from shelljoint.meshing.sheets import sheets
from shelljoint.model.fe import Floats

_BLUNT = -0.35  # the cosine of 110°


def free_cells(
    loops: Sequence[Floats], paths: Sequence[Floats], size: Callable[[Floats], float], elements: float = 0
) -> Floats:
    """Fill the first closed loop less the others. Loops and paths are lines of stations, in two dimensions."""

    def corners(stations: Floats) -> list[Floats]:
        return list(line(*stations[::2].T, 0.0))

    with sheets() as geometry:
        for stations in (*loops, *paths):
            for ends in zip(corners(stations), corners(stations)[1:], strict=False):
                geometry.curve(ends, 1)
        geometry.plane("", [corners(loop)[:-1] for loop in loops], elements, [corners(path) for path in paths])
        mesh = geometry.mesh(size_at=lambda x, y, _: size(np.array([x, y])))
    straight = KDTree(np.vstack([(stations[:-1:2] + stations[2::2]) / 2 for stations in (*loops, *paths)]))
    polygons = [cell[: len(cell) // 2].tolist() for cells in mesh.groups[""].values() for cell in cells]
    places = mesh.nodes[:, :2]
    polygons = _without_flat_corners(polygons, places, straight)
    quads = places[[polygon if len(polygon) == 4 else [*polygon, polygon[2]] for polygon in polygons]]
    cells = np.concatenate([quads, (quads + np.roll(quads, -1, axis=1)) / 2], axis=1)
    # gmsh saw straight sides, so the given mid-side nodes are put back.
    curved = np.vstack([stations[1::2] for stations in (*loops, *paths)])
    distance, nearest = straight.query(cells[:, 4:])
    cells[:, 4:][distance < SAME_PLACE] = curved[nearest[distance < SAME_PLACE]]
    return cells


def _without_flat_corners(polygons: list[list[int]], places: Floats, given_sides: KDTree) -> list[list[int]]:
    """Split each element that has two adjacent sides on a given line.

    Once those sides follow the line's curve, the corner between them opens to about 180°, and the element is invalid.
    """

    def is_given(a: int, b: int) -> bool:
        return bool(given_sides.query((places[a] + places[b]) / 2)[0] < SAME_PLACE)

    def from_flat_corner(polygon: list[int]) -> list[int] | None:
        for at in range(len(polygon)):
            turned = polygon[at:] + polygon[:at]
            corner, after, before = turned[0], turned[1], turned[-1]
            one, two = places[after] - places[corner], places[before] - places[corner]
            is_blunt = one @ two < _BLUNT * np.linalg.norm(one) * np.linalg.norm(two)
            if is_blunt and is_given(corner, after) and is_given(corner, before):
                return turned
        return None

    found = list(polygons)
    for polygon in polygons:
        if polygon not in found or not (turned := from_flat_corner(polygon)):
            continue
        if len(turned) == 3:  # a triangle is first merged with the element behind it
            corner, after, before = turned
            behind = next((p for p in found if p != polygon and after in p and before in p), None)
            if behind is None or is_given(after, before):
                continue
            found.remove(behind)
            at = behind.index(after)
            turned = [corner, *behind[at:], *behind[:at]]
        found.remove(polygon)
        found += [turned[:3], [turned[0], *turned[2:]]]
    return found
