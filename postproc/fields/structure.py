"""The whole structure's bricks, with the mirror images that the solve left out, each under its own part's name."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.symmetry import part_images
from shelljoint.model.fe import Block, FEModel, Floats, Ints
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.raw import Fields
from shelljoint.model.fe.shapes import node_normals
from shelljoint.model.params import Case
from shelljoint.postproc.report.frames import mirror_cells, mirror_values

_BOLT_PARTS = ("bolts", "rods", "nuts")
_AS_QUAD = {"quad8": list(range(8)), "tri6": [0, 1, 2, 2, 3, 4, 2, 5]}


class Role(IntEnum):
    WALL = 0
    WELD = 1
    BOLT = 2
    BAR = 3  # a solid that stands for a beam, or for a rigid end


@dataclass(frozen=True)
class Structure:
    """Its points are those of the solve's fields, and then those of each mirror image, as in `mirror_values`."""

    points: Floats
    bricks: Ints
    names: list[str]  # of the parts: the model's own, and then those that are only images of them
    parts: Ints  # of each brick
    roles: Ints  # a shell that is strengthened to stand for a fillet counts as a weld
    thicknesses: Floats  # of each brick's whole wall; zero in a solid
    mirrors: list[int]
    members: Mapping[str, str]  # for a part that is only some of a member's walls, the part that has the rest


def structure_of(case: Case | None, model: FEModel, fields: Fields) -> Structure:
    names, copies = list(model.parts), []
    for renamed in _images(case, model):
        own = [renamed.get(block.part, block.part) for block in model.blocks]
        names += [name for name in dict.fromkeys(own) if name not in names]
        copies.append(np.array([names.index(name) for name in own])[fields.cell_block])
    roles = np.array([_role(model, block) for block in model.blocks])[fields.cell_block]
    thicknesses = np.array([block.thickness for block in model.blocks], dtype=float)[fields.cell_block]
    return Structure(
        mirror_values(fields.points, model.mirrors),
        mirror_cells(fields.cells, "hex20", len(fields.points), model.mirrors),
        names,
        np.concatenate(copies),
        np.tile(roles, len(copies)),
        np.tile(thicknesses, len(copies)),
        model.mirrors,
        {"column_web": "column"} if case and case.kind == "i-section-end-plate" else {},
    )


def _images(case: Case | None, model: FEModel) -> list[dict[str, str]]:
    """Return, for the model and each of its mirror images, the names that the model's parts have there."""
    images = []
    for flips in product(*([False, True] if axis in model.mirrors else [False] for axis in range(3))):
        renamed: dict[str, str] = {}
        if isinstance(case, Assembly):
            renamed = {name: name for name in case.parts}
            for axis in np.flatnonzero(flips).tolist():
                opposite = part_images(case, axis) or {}
                renamed = {name: opposite.get(image, image) for name, image in renamed.items()}
            renamed |= {JointSet.fillets(name): JointSet.fillets(image) for name, image in renamed.items()}
        images.append(renamed)
    return images


def _role(model: FEModel, block: Block) -> Role:
    if block.thickness:
        return Role.WELD if block.section_factor > 1 else Role.WALL
    if block.part in _BOLT_PARTS:
        return Role.BOLT
    walls = {other.part for other in model.blocks if other.thickness}
    return Role.WELD if block.part in {*walls, *map(JointSet.fillets, walls)} else Role.BAR


def unsolved_fields(model: FEModel) -> Fields:
    """Return the bricks that the solver will make of a model, with one layer to a shell, and no frames."""
    bricks = [_bricks(model, block) for block in model.blocks]
    cell_block = np.repeat(np.arange(len(bricks)), [len(own) for own in bricks])
    parts = np.array([model.parts.index(block.part) for block in model.blocks])[cell_block]
    places = np.column_stack([np.repeat(parts, 20), np.vstack(bricks).reshape(-1, 3).round(4) + 0.0])
    points, cells = np.unique(places, axis=0, return_inverse=True)
    return Fields(points[:, 1:], cells.reshape(-1, 20), cell_block, [])


def _bricks(model: FEModel, block: Block) -> Floats:
    places = model.nodes[block.nodes]
    if block.shape == "hex20":
        return places
    normals = np.zeros_like(model.nodes)
    np.add.at(normals, block.nodes, node_normals(block.shape, places))
    nodes = block.nodes[:, _AS_QUAD[block.shape]]
    middle = model.nodes[nodes]
    out = normals[nodes] / np.linalg.norm(normals[nodes], axis=2, keepdims=True).clip(1e-9)
    first, second = middle - block.thickness / 2 * out, middle + block.thickness / 2 * out
    return np.hstack([first[:, :4], second[:, :4], first[:, 4:], second[:, 4:], middle[:, :4]])
