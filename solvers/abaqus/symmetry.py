"""Holds a shell's edge on a plane of symmetry in a way that means the same to every solver.

The model holds a smooth wall's rotation about the global axis that is nearest to its edge. That is enough in CalculiX,
whose shells cannot turn about their own normal, but leaves a hinge along an inclined edge where they can. Holding both
rotations would stiffen the wall in CalculiX. So the nodes of such an edge get axes that follow it.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints, Restraint
from shelljoint.model.fe.shapes import node_normals

_ON_THE_PLANE = 1e-6  # mm
_PARALLEL = 1.0  # degrees; an edge so near to an axis needs no axes of its own


class EdgeAxes(NamedTuple):
    nodes: Ints
    axes: Floats  # as rows


def align_symmetry(model: FEModel) -> list[EdgeAxes]:
    """Return the inclined edges' axes. A node whose movements are used otherwise gets both rotations held instead."""
    held: dict[int, set[int]] = defaultdict(set)
    for restraint in model.restraints:
        for node in restraint.nodes.tolist():
            held[node].add(restraint.dof)
    tied = {node for terms in model.equations for node, _, _ in terms}
    normals = _wall_normals(model, [node for node, dofs in held.items() if max(dofs) >= 3])
    edges, clamped = defaultdict(list), defaultdict(list)
    for axis in model.mirrors:
        first, second = (axis + 1) % 3, (axis + 2) % 3
        for node, normal in normals.items():
            free = {3 + first, 3 + second} - held[node]
            if abs(model.nodes[node, axis]) > _ON_THE_PLANE or len(free) != 1:
                continue
            # The turn about the plane's normal that brings the axis of the free rotation onto the wall's normal.
            angle = np.degrees(np.arctan2(normal[second], normal[first])) - 90 * (3 + second in free)
            if abs(turn := round(float((angle + 90) % 180 - 90), 1)) < _PARALLEL:
                continue
            if node in tied or held[node] & {first, second}:
                clamped[free.pop()].append(node)
            else:
                edges[axis, turn].append(node)
    model.restraints += [Restraint(np.array(nodes), dof) for dof, nodes in clamped.items()]
    return [EdgeAxes(np.array(nodes), _turned_axes(axis, turn)) for (axis, turn), nodes in edges.items()]


def _wall_normals(model: FEModel, nodes: list[int]) -> dict[int, Floats]:
    sums = dict.fromkeys(nodes, np.zeros(3))
    for block in (block for block in model.blocks if block.shape != "hex20"):
        cells = block.nodes[np.isin(block.nodes, nodes).any(axis=1)]
        normals = node_normals(block.shape, model.nodes[cells]).reshape(-1, 3)
        for node, normal in zip(cells.ravel().tolist(), normals, strict=True):
            if node in sums:
                sums[node] = sums[node] + normal
    return sums


def _turned_axes(axis: int, degrees: float) -> Floats:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    about_x = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    return np.roll(about_x, axis, axis=(0, 1))
