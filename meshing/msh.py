"""Writes a model's mesh in gmsh's format, with a physical group for each part and each node set.

Nodes and elements have the numbers that they have in the deck.
"""

import shutil
from collections.abc import Iterator
from itertools import count, permutations, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from shelljoint.meshing.gmsh_session import gmsh_session
from shelljoint.model.fe import Block, FEModel, Ints
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.text import printable

_POINT, _TRIANGLE, _QUADRANGLE, _BRICK, _PRISM = 15, 9, 16, 17, 18  # gmsh's numbers for them
_LONGEST_NAME = 120  # bytes; gmsh keeps 128

# The corners between which each mid-side node lies, in the model's order.
_BRICK_SIDES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
_BRICK_CORNERS = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
# The model's nodes in gmsh's order. The last two are for elements whose corners 2 and 3 are one node.
_AS_BRICK = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14]
_AS_PRISM = [0, 1, 2, 4, 5, 6, 8, 11, 16, 9, 17, 18, 12, 15, 13]
_AS_TRIANGLE = [0, 1, 2, 4, 5, 7]


def write_msh(path: Path, model: FEModel) -> None:
    """Write the mesh as it is solved: without its mirror images, and with shells as their mid-surfaces."""
    with gmsh_session() as gmsh, TemporaryDirectory() as scratch:
        gmsh.option.setNumber("General.Terminal", 0)
        _add_parts(gmsh, model)
        _add_node_sets(gmsh, model)
        # gmsh cannot open every path that Python can, such as one that is not UTF-8.
        written = str(Path(scratch, "mesh.msh"))
        gmsh.write(written)
        shutil.copyfile(written, path)


def _add_parts(gmsh: Any, model: FEModel) -> None:
    names = dict(zip(model.parts, _group_names(model.parts), strict=True))
    entities: dict[tuple[str, int], int] = {}
    first_number = 1
    for block in model.blocks:
        dimension = 3 if block.shape == "hex20" else 2
        if (block.part, dimension) not in entities:
            entities[block.part, dimension] = gmsh.model.addDiscreteEntity(dimension)
            gmsh.model.addPhysicalGroup(dimension, [entities[block.part, dimension]], name=names[block.part])
        entity = entities[block.part, dimension]
        if block is model.blocks[0]:  # parts share nodes, so one holds them all
            gmsh.model.mesh.addNodes(dimension, entity, np.arange(len(model.nodes)) + 1, model.nodes.ravel())
        for element_type, which, nodes in _gmsh_elements(block):
            gmsh.model.mesh.addElementsByType(entity, element_type, first_number + which, nodes.ravel() + 1)
        first_number += len(block.nodes)


def _gmsh_elements(block: Block) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield each type, which of the block's elements have it, and their nodes in gmsh's order.

    A brick or a quadrangle with a collapsed side has no Jacobian there, so it becomes the prism or triangle that it is.
    """
    is_left = np.ones(len(block.nodes), dtype=bool)
    is_solid = block.shape == "hex20"
    if is_solid:
        turns = _brick_turns()
    elif block.shape == "quad8":
        turns = _quadrangle_turns()
    else:
        turns = []
    for turn in turns:
        turned = block.nodes[:, turn]
        is_collapsed = is_left & (turned[:, 2] == turned[:, 3])
        if is_solid:
            is_collapsed &= turned[:, 6] == turned[:, 7]
        if is_collapsed.any():
            element_type, order = (_PRISM, _AS_PRISM) if is_solid else (_TRIANGLE, _AS_TRIANGLE)
            yield element_type, np.flatnonzero(is_collapsed), turned[is_collapsed][:, order]
            is_left &= ~is_collapsed
    if is_left.any():
        element_type = {"hex20": _BRICK, "quad8": _QUADRANGLE, "tri6": _TRIANGLE}[block.shape]
        whole = block.nodes[is_left]
        yield element_type, np.flatnonzero(is_left), whole[:, _AS_BRICK] if is_solid else whole


def _quadrangle_turns() -> list[Ints]:
    return [np.roll(np.arange(8).reshape(2, 4), steps, axis=1).ravel() for steps in range(4)]


def _brick_turns() -> list[Ints]:
    """Return the 24 orders of a brick's nodes that keep it right-handed."""
    places = np.vstack([_BRICK_CORNERS, _BRICK_CORNERS[_BRICK_SIDES].mean(axis=1)])
    matrices = (
        np.eye(3)[list(axes)] * signs for axes in permutations(range(3)) for signs in product((1, -1), repeat=3)
    )
    turned = (places @ matrix for matrix in matrices if np.linalg.det(matrix) > 0)
    return [np.abs(moved[:, None] - places).sum(axis=2).argmin(axis=1) for moved in turned]


def _add_node_sets(gmsh: Any, model: FEModel) -> None:
    """A group holds only elements, so each of a set's nodes gets an element of one point."""
    sets = _node_sets(model)
    names = _group_names([name for name, _ in sets])
    first_number = model.element_count + 1
    for name, (_, nodes) in zip(names, sets, strict=True):
        entity = gmsh.model.addDiscreteEntity(0)
        gmsh.model.setCoordinates(entity, *model.nodes[nodes[0]].tolist())
        gmsh.model.mesh.addElementsByType(entity, _POINT, first_number + np.arange(len(nodes)), nodes + 1)
        gmsh.model.addPhysicalGroup(0, [entity], name=name)
        first_number += len(nodes)


def _node_sets(model: FEModel) -> list[tuple[str, Ints]]:
    """Return the model's sets, apart from a joint's gauges and numbered sections, and then the held nodes."""
    restraints = model.restraints + [restraint for step in model.steps for restraint in step.restraints]
    internal = JointSet.GAUGED, JointSet.SECTION
    sets = [(str(name), nodes) for name, nodes in model.sets.items() if not name.startswith(internal)]
    sets.append(("restrained", np.concatenate([np.zeros(0, dtype=np.int64), *(r.nodes for r in restraints)])))
    return [(name, np.unique(nodes)) for name, nodes in sets if len(nodes)]


def _group_names(names: list[str]) -> list[str]:
    """Return names that can stand between double quotes on one line. Those that would become alike get a number."""
    chosen: list[str] = []
    for name in names:
        content = printable(name).replace('"', "'").replace("\\", "/").encode("utf-8")
        safe = content[:_LONGEST_NAME].decode("utf-8", "ignore")
        numbered = (f"{safe} {number}" if number > 1 else safe for number in count(1))
        chosen.append(next(candidate for candidate in numbered if candidate not in chosen))
    return chosen
