"""The elements of a planar joint of tubes, with the sets from which its feet are measured."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.brick_body import brick_body
from shelljoint.meshing.hollow.placing import axes_of, true_axes, with_far_brace
from shelljoint.meshing.hollow.shell_body import shell_body
from shelljoint.model.fe import Block, FEModel, Floats
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.description import HollowJoint

Chosen = NDArray[np.bool_] | bool
# Tells which of a part's elements beyond the joint are kept elastic, given its axis and their centres.
Elastic = Callable[[str, Axis, Floats], Chosen]

BOW = 1 / 200  # of a wall's flat, as the local imperfection of EN 1993-1-5, Table C.2


class TubeBody(NamedTuple):
    model: FEModel  # without supports or loads
    tubes: dict[str, Axis]  # every part's axis, as it is meshed


def body_of(joint: HollowJoint, options: MeshOptions, elastic: Elastic, *, is_half: bool) -> TubeBody:
    """Return structured shells where they fit, and otherwise the general mesher's bricks."""
    shells = None if options.is_solid else shell_body(joint, options, is_half=is_half)
    model, far_blocks = shells or brick_body(joint, options, is_half=is_half)
    tubes = with_far_brace(joint, axes_of(joint) if shells else true_axes(joint))
    blocks: list[Block] = []
    for index, block in enumerate(model.blocks):
        if index in far_blocks:
            blocks += _split(model, block, tubes[block.part], elastic)
        else:
            blocks.append(block)
    model.blocks = blocks
    if not joint.chord.circular:
        _bow_side_walls(model, joint)
    return TubeBody(model, tubes)


def _split(model: FEModel, block: Block, tube: Axis, elastic: Elastic) -> list[Block]:
    """Return a block as its elements that can yield, and those that cannot."""
    is_elastic = np.zeros(len(block.nodes), dtype=bool)
    is_elastic[:] = elastic(block.part, tube, model.nodes[block.nodes].mean(axis=1))
    yielding = replace(block, nodes=block.nodes[~is_elastic])
    kept = replace(block, nodes=block.nodes[is_elastic], steel=replace(block.steel, plastic=()), layers=1)
    return [part for part in (yielding, kept) if len(part.nodes)]


def _bow_side_walls(model: FEModel, joint: HollowJoint) -> None:
    """Bow a rectangular chord's side walls outwards under the braces, so that they can buckle."""
    chord, axis = model.part_nodes("chord"), true_axes(joint)["chord"]
    x, y, z = model.nodes[chord].T
    bows = []
    for name, brace in joint.braces.items():
        lean = -1 if name == "brace1" else 1
        height = y if joint.layout == "X" else joint.chord.h / 2
        on_the_axis = 0.0 if name == "brace1" else joint.spacing.offset
        middle = on_the_axis + lean * height * brace.cos / brace.sin
        reach = brace.footprint / 2 + joint.chord.h / 2
        bows.append(np.cos(np.pi / 2 * np.clip((x - middle) / reach, -1, 1)) ** 2)
    across = np.cos(np.pi / 2 * np.clip(y / axis.flat_depth, -1, 1))
    model.nodes[chord, 2] += np.sign(z) * BOW * 2 * axis.flat_depth * across * np.max(bows, axis=0)
