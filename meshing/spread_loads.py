"""Loads that are spread through a part's steel, as forces on its nodes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from shelljoint.meshing.links import collect, hold
from shelljoint.model.fe import Block, FEModel, Floats, Spring, Term
from shelljoint.model.fe.shapes import (
    brick_functions,
    brick_jacobians,
    brick_points,
    face_functions,
    face_gradients,
    gauss_points,
)

_NODES_OF_A_SPRING = 40  # its nodes are all coupled in the stiffness matrix
_STIFFNESS = 1e9  # N/mm
_NEGLIGIBLE = 1e-4  # of the largest nodal force


@dataclass(frozen=True)
class Samples:
    places: Floats
    volumes: Floats
    functions: csr_array  # (samples, nodes of the model)

    def nodal(self, forces: Floats, dof: int) -> Floats:
        """Return the (nodes, 3) forces that do the same work as one at each sample, along an axis."""
        nodal = forces @ self.functions
        is_significant = np.abs(nodal) > _NEGLIGIBLE * np.abs(nodal).max()
        return np.outer(nodal * is_significant, np.eye(3)[dof])


def samples_of(model: FEModel, part: str) -> Samples:
    volumes, rows = [], []
    for block in (block for block in model.blocks if block.part == part):
        functions, sizes = _quadrature(model, block)
        values = np.broadcast_to(functions, (*sizes.shape, functions.shape[1]))
        samples, nodes = np.broadcast_arrays(np.arange(sizes.size).reshape(*sizes.shape, 1), block.nodes[:, None])
        rows.append(coo_array((values.ravel(), (samples.ravel(), nodes.ravel())), (sizes.size, len(model.nodes))))
        volumes.append(sizes.ravel())
    functions = csr_array(vstack(rows))
    return Samples(functions @ model.nodes, np.concatenate(volumes), functions)


def _quadrature(model: FEModel, block: Block) -> tuple[Floats, Floats]:
    """Return the shape functions as (points, nodes), and the volumes as (elements, points)."""
    corners = model.nodes[block.nodes]
    if block.shape == "hex20":
        points, weights = brick_points(4)
        return brick_functions(points), weights * np.abs(brick_jacobians(corners, points))
    points, weights = gauss_points(block.shape, 6)
    along, across = np.einsum("pnk,enc->kepc", face_gradients(block.shape, points), corners)
    areas = weights * np.linalg.norm(np.cross(along, across), axis=2)
    return face_functions(block.shape, points), block.thickness * areas


def through_springs(model: FEModel, name: str, forces: Floats) -> list[Term]:
    """Return a few loads that have the effect of these nodal forces, each through a spring to a group of their nodes.

    Put into one drive as they are, the forces would couple all of their nodes, and fill the stiffness matrix.
    """
    nodes, dofs = np.nonzero(forces)
    order = np.argsort(model.nodes[nodes, 0], kind="stable")
    loads = []
    for index, first in enumerate(range(0, len(order), _NODES_OF_A_SPRING)):
        group = order[first : first + _NODES_OF_A_SPRING]
        values = forces[nodes[group], dofs[group]]
        size = float(np.abs(values).sum())
        jack = model.add_node(model.nodes[nodes[group]].mean(axis=0))
        terms = collect([(jack, 0, -1.0), *zip(nodes[group], dofs[group].tolist(), values / size, strict=True)])
        model.restraints += hold([jack], 1, 2)
        model.springs.append(Spring(f"{name} {index + 1}", terms, _STIFFNESS))
        loads.append((jack, 0, size))
    return loads
