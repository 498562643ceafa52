"""Ties nodes to bricks whose mesh they do not match."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.links import collect
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.projection import nearest_coordinates, position_at
from shelljoint.model.fe.shapes import brick_functions, brick_gradients

_SAMPLES = np.array([(r, s, t) for r in (-0.7, 0, 0.7) for s in (-0.7, 0, 0.7) for t in (-0.8, 0.8)])
_CANDIDATES = 12  # samples tried for a point that is not in the brick of the nearest one
_ITERATIONS = 7  # enough from the nearest sample
_FOUND = 0.05  # mm
_ON_A_FACE = np.array([0.995, 0.995, 0.8])  # natural coordinates beyond which a node is moved on to that face
_NEAR = 0.1  # of a brick's depth; a nearer node is moved on to it, which more than halves its equation
_ADRIFT = 1.0  # of a brick's longest diagonal


@dataclass(frozen=True)
class Followers:
    """Points that move as weighted sums of nodes."""

    masters: Ints  # (points, 20)
    weights: Floats


def followers_of(nodes: Floats, points: Floats, bricks: Ints, hair: float = np.inf) -> Followers:
    """Return how points follow the nearest of the bricks.

    A point that is close to a face, and within `hair` mm of it, counts as lying on that face. Any other point follows
    the nearest point of its brick, and turns with the brick. Rigid motions and uniform strains are followed exactly.

    Raises:
        AnalysisError: a point is far from all of the bricks.
    """
    bricks = _near(nodes, points, bricks)
    chosen, natural = _nearest(nodes[bricks], points)
    corners = nodes[bricks[chosen]]
    depths = np.linalg.norm(corners[:, 4:8] - corners[:, :4], axis=2).min(axis=1)
    snapped = brick_functions(np.where(np.abs(natural) > _ON_A_FACE, np.sign(natural), natural))
    snapped_by = np.linalg.norm(points - np.einsum("pn,pnd->pd", snapped, corners), axis=1)
    is_on_it = snapped_by <= np.minimum(_NEAR * depths, hair)
    functions = brick_functions(natural)
    slopes = brick_gradients(np.zeros((1, 3)))[0]  # at the brick's centre
    off = points - np.einsum("pn,pnd->pd", functions, corners)
    is_adrift = np.linalg.norm(off, axis=1) > _ADRIFT * np.linalg.norm(np.ptp(corners, axis=1), axis=1)
    if is_adrift.any():
        place = points[is_adrift][0].round().tolist()
        raise AnalysisError(f"The mesh has a weld that does not reach the part to which it is welded, near {place}.")
    steps = np.linalg.solve((slopes @ corners).swapaxes(1, 2), off[..., None])[..., 0]
    return Followers(bricks[chosen], np.where(is_on_it[:, None], snapped, functions + steps @ slopes))


def tie(model: FEModel, nodes: Ints, bricks: Ints, hair: float = np.inf) -> Followers:
    """Make each node follow the nearest of the bricks, and return how. None is moved by more than `hair` in mm."""
    if not len(nodes):
        return Followers(np.zeros((0, 20), dtype=np.int64), np.zeros((0, 20)))
    found = followers_of(model.nodes, model.nodes[nodes], bricks, hair)
    for node, masters, weights in zip(nodes.tolist(), found.masters, found.weights, strict=True):
        free = model.unmirrored_dofs(node)
        model.nodes[node, free] = (weights @ model.nodes[masters])[free]  # so that a rigid turn strains nothing
        terms = collect((master, 0, weight) for master, weight in zip(masters.tolist(), weights.tolist(), strict=True))
        model.equations += [[(node, dof, -1.0), *((master, dof, w) for master, _, w in terms)] for dof in free]
    return found


def _near(nodes: Floats, points: Floats, bricks: Ints) -> Ints:
    """Return the bricks that could be the nearest to any of the points."""
    corners = nodes[bricks[:, :8]]
    centres = corners.mean(axis=1)
    radii = 1.2 * np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    is_near = KDTree(points).query(centres)[0] < radii + _FOUND
    _, nearest_few = KDTree(centres).query(points, list(range(1, min(4, len(centres)) + 1)))
    is_near[nearest_few] = True
    return bricks[is_near]


def _nearest(bricks: Floats, points: Floats) -> tuple[Ints, Floats]:
    """Return the nearest brick to each point, and the natural coordinates of its nearest point."""
    tree = KDTree((brick_functions(_SAMPLES) @ bricks).reshape(-1, 3))
    candidates, starts = np.divmod(tree.query(points, _CANDIDATES)[1], len(_SAMPLES))
    chosen = candidates[:, 0].copy()
    natural = np.zeros_like(points)
    misses = np.full(len(points), np.inf)
    for column in range(_CANDIDATES):
        is_new = (candidates[:, :column] != candidates[:, [column]]).all(axis=1)
        rows = np.flatnonzero(is_new & (misses > _FOUND))
        tried = candidates[rows, column]
        start = _SAMPLES[starts[rows, column]]
        places = nearest_coordinates(bricks[tried], points[rows], start, iterations=_ITERATIONS)
        miss = np.linalg.norm(points[rows] - position_at(bricks[tried], places), axis=1)
        is_better = miss < misses[rows]
        improved = rows[is_better]
        chosen[improved] = tried[is_better]
        natural[improved] = places[is_better]
        misses[improved] = miss[is_better]
    return chosen, natural
