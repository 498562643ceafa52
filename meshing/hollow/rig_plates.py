"""The square plates by which a test rig holds the ends of tubes."""

import math
from itertools import pairwise

import numpy as np

from shelljoint.meshing.free_fill import free_cells
from shelljoint.meshing.grids import chained, extruded, merged, spaced
from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.sheets import divisions
from shelljoint.meshing.ties import tie
from shelljoint.meshing.transfinite import Patch, filled
from shelljoint.model.fe import Block, FEModel, Floats, Ints, Steel
from shelljoint.model.planar.description import CornerPlate

_BRICKS_ACROSS = 12


def shell_plate(tube: Axis, around: Floats, width: float) -> Floats:
    """Return the cells of half a plate, which has the tube's nodes at these stations around it."""
    if tube.direction[0] == -1:
        around = tube.girth - around[::-1]
    plane = np.array([tube.across, [0, 0, 1]])
    rim = (tube.points(tube.length, around) - tube.end) @ plane.T
    size = 1.3 * tube.girth / (len(around) // 2)

    def straight(*corners: Floats) -> Floats:
        counts = [divisions(math.dist(a, b) / size) for a, b in pairwise(corners)]
        return chained(np.linspace(a, b, 2 * n + 1) for (a, b), n in zip(pairwise(corners), counts, strict=True))

    edge = np.array([[-1, 0], [-1, 1], [1, 1], [1, 0]]) * width / 2
    outside_the_tube = chained([rim, straight(rim[-1], *edge, rim[0])])
    inside_the_tube = chained([rim, straight(rim[-1], rim[0])])
    elements = width**2 / size**2
    cells = [free_cells([loop], [], lambda _: size, elements) for loop in (outside_the_tube, inside_the_tube)]
    return tube.end + np.vstack(cells) @ plane


def add_brick_plate(model: FEModel, part: str, tube: Axis, ring: Ints, plate: CornerPlate, steel: Steel) -> None:
    """Add a plate of two layers, to whose mid-plane the nodes at a tube's end are tied."""
    half, is_half = plate.width / 2, bool(model.mirrors)
    sideways = spaced(0.0 if is_half else -half, half, _BRICKS_ACROSS // (2 if is_half else 1))
    cells = filled({part: [Patch.rectangle(spaced(-half, half, _BRICKS_ACROSS), sideways)]})[part]
    middle = tube.end + cells @ np.array([tube.across, [0, 0, 1]])
    levels = [middle + depth * plate.thickness * tube.direction for depth in np.linspace(-0.5, 0.5, 5)]
    places, numbers = merged(extruded(levels).reshape(-1, 3))
    bricks = len(model.nodes) + numbers.reshape(-1, 20)
    model.nodes = np.vstack([model.nodes, places])
    model.blocks.append(Block(part, "hex20", bricks, steel, plate.thickness))
    tie(model, ring, bricks)
