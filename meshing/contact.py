"""Contact between two nearly flat surfaces, for every joint that has it.

Without friction, each side of a slave element gets a compression-only spring on its mean gap to the master. This gives
hard contact at far less cost than the solver's search for touching faces, but is valid only while the surfaces slide
little. Springs at single nodes would dent a shell that has yielded, and stall the solve.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from shelljoint.model.fe import ContactPoints, Faces, FEModel, Floats, Ints
from shelljoint.model.fe.projection import nearest_coordinates, position_at
from shelljoint.model.fe.raw import FIRST_FACE, SECOND_FACE
from shelljoint.model.fe.shapes import face_functions, face_gradients, gauss_points, node_normals

HAIR = 1e-5  # mm

_CANDIDATES = 8  # faces tried for each node
_TRIANGLE_AS_QUAD = [0, 1, 2, 2, 3, 4, 2, 5]
_EDGE, _SEARCHED = 1.06, 1.2  # in a face's natural coordinates: how far it covers, and how far it is extended
_SIDES = [[4, 0, 1], [5, 1, 2], [6, 2, 3], [7, 3, 0]]  # the middle node first


class _Surface:
    """Faces as eight-node patches on the outside of their steel, and their sides."""

    def __init__(self, model: FEModel, surface: list[Faces], axis: int) -> None:
        patches = [_patches(model, faces) for faces in surface if len(faces.elements)]
        self.cells, self.places = (np.vstack(part) for part in zip(*patches, strict=True))
        self.axis, self.across = axis, [other for other in range(3) if other != axis]
        points, weights = gauss_points("quad8", 3)
        tangents = np.einsum("pna,end->epad", face_gradients("quad8", points), self.places)
        areas = np.abs(np.cross(tangents[:, :, 0], tangents[:, :, 1])[:, :, axis]) @ weights  # as seen along the axis
        sides = self.cells[:, _SIDES].reshape(-1, 3)
        _, first, side, counts = np.unique(sides[:, 0], return_index=True, return_inverse=True, return_counts=True)
        self.sides, self.side_places = sides[first], self.places[:, _SIDES].reshape(-1, 3, 3)[first]
        self.side_areas = np.bincount(side, np.repeat(areas / 4, 4)).astype(np.float64)
        self.is_outline = counts == 1

    def opposite(self, positions: Floats, margin: float = 0.0) -> tuple[Ints, Floats, Floats]:
        """Return the patch opposite each position, or -1; its nodes' weights there; and its level along the axis.

        A position that is outside by less than `margin` in mm is paired with the nearest edge.
        """
        flat_patches = self.places[:, :, self.across]
        flat_positions = positions[:, self.across]
        count = min(_CANDIDATES, len(self.cells))
        _, near = KDTree(flat_patches.mean(axis=1)).query(flat_positions, list(range(1, count + 1)))

        # Project each position on to each of its candidate patches.
        corners = flat_patches[near.ravel()]
        targets = np.repeat(flat_positions, count, axis=0)
        natural = nearest_coordinates(corners, targets, reach=_SEARCHED)
        is_found = np.linalg.norm(targets - position_at(corners, natural), axis=1) < 1e-3
        reach = np.where(is_found, np.abs(natural).max(axis=1), np.inf).reshape(-1, count)
        on_patch = natural.clip(-1, 1)
        outside_by = np.linalg.norm(targets - position_at(corners, on_patch), axis=1).reshape(-1, count)

        # Choose the patch that covers the position, or else the one with the nearest edge.
        is_covered = reach.min(axis=1) <= _EDGE
        is_near = outside_by.min(axis=1) < margin
        rows = np.arange(len(positions))
        best = np.where(is_covered, reach.argmin(axis=1), outside_by.argmin(axis=1))
        patch = near[rows, best]
        inside = natural.reshape(-1, count, 2)[rows, best]
        on_edge = on_patch.reshape(-1, count, 2)[rows, best]
        weights = face_functions("quad8", np.where(is_covered[:, None], inside, on_edge))
        level = (weights * self.places[patch, :, self.axis]).sum(axis=1)
        return np.where(is_covered | is_near, patch, -1), weights, level


def _patches(model: FEModel, faces: Faces) -> tuple[Ints, Floats]:
    block = model.blocks[faces.block]
    cells, is_positive = block.nodes[faces.elements], faces.side == "positive"
    if block.shape == "hex20":
        cells = cells[:, SECOND_FACE if is_positive else FIRST_FACE]
        return cells, model.nodes[cells]
    offset = block.thickness / 2 * (1 if is_positive else -1)
    places = model.nodes[cells] + offset * node_normals(block.shape, model.nodes[cells])
    order = _TRIANGLE_AS_QUAD if block.shape == "tri6" else slice(None)
    return cells[:, order], places[:, order]


def _springs(
    own: _Surface, other: _Surface, chosen: Ints, sign: int, opening: int, stiffness: float, margin: float = 0.0
) -> ContactPoints:
    """Return a spring for the covered part of each chosen side. `sign` is 1 if `own` is the slave, and else -1."""
    along, weights = np.polynomial.legendre.leggauss(3)
    functions = np.column_stack([1 - along**2, along * (along - 1) / 2, along * (along + 1) / 2])
    samples = functions @ own.side_places[chosen]
    patch, opposite, level = other.opposite(samples.reshape(-1, 3), margin)
    covered = (patch >= 0).reshape(-1, 3) * weights / 2
    shares = covered / np.maximum(covered.sum(axis=1, keepdims=True), 1e-9)
    pulls = -opposite.reshape(-1, 3, 8) * shares[:, :, None]
    gaps = (shares * (samples[:, :, own.axis] - level.reshape(-1, 3))).sum(axis=1)
    areas = own.side_areas[chosen] * covered.sum(axis=1)
    return ContactPoints(
        nodes=np.hstack([own.sides[chosen], other.cells[patch].reshape(-1, 24)]),
        factors=np.round(sign * np.hstack([shares @ functions, pulls.reshape(-1, 24)]), 9),
        gaps=np.round(sign * opening * gaps, 6).clip(0),
        centres=(shares[:, :, None] * samples).sum(axis=1),
        areas=areas,
        stiffnesses=stiffness * areas,
        axis=own.axis,
        opening=opening,
    ).chosen(covered.sum(axis=1) > 0)


def contact_points(
    model: FEModel,
    slave: list[Faces],
    master: list[Faces],
    stiffness: float,
    axis: int,
    opening: int,
    *,
    master_edges: bool = False,
    margin: float = 0.0,
) -> ContactPoints:
    """Pair two surfaces along an axis. `opening` is +1 or -1: the way in which the slave moves to leave the master.

    `master_edges` lets the master's outline bear between the slave's sides, as the tip of a prying plate does.
    `margin` also pairs what lies up to so many mm outside that outline, and may slide under it.
    """
    own, other = _Surface(model, slave, axis), _Surface(model, master, axis)
    points = _springs(own, other, np.arange(len(own.sides)), 1, opening, stiffness, margin)
    if not master_edges:
        return points
    return points.joined(_springs(other, own, np.flatnonzero(other.is_outline), -1, opening, stiffness))


def plane_contact_points(model: FEModel, slave: list[Faces], stiffness: float, axis: int) -> ContactPoints:
    """Keep a surface on the positive side of the plane of symmetry normal to `axis`, where its mirror image lies."""
    own = _Surface(model, slave, axis)
    shares = np.tile([2 / 3, 1 / 6, 1 / 6], (len(own.sides), 1))
    centres = (shares[:, :, None] * own.side_places).sum(axis=1)
    gaps = np.round(centres[:, axis], 6).clip(0)
    return ContactPoints(own.sides, shares, gaps, centres, own.side_areas, stiffness * own.side_areas, axis, 1)


def opened(points: ContactPoints, will_lift: NDArray[np.bool_]) -> ContactPoints:
    """Give a negligible gap to the springs that will lift off. The solver starts them open, and saves iterations."""
    return replace(points, gaps=points.gaps + HAIR * will_lift)
