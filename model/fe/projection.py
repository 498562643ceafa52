"""Finds the point of an element that is nearest to a given point."""

from functools import partial

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.fe.shapes import brick_functions, brick_gradients, face_functions, face_gradients

_FACE_NODES = 8
_DAMPING = 1e-8  # keeps the equations solvable where a coordinate is held, or a side has collapsed


def nearest_coordinates(
    elements: Floats, targets: Floats, start: Floats | None = None, *, reach: float = 1.0, iterations: int = 12
) -> Floats:
    """Return the natural coordinates of each element's nearest point to its target, by the Gauss-Newton method.

    Args:
        elements: the nodes' positions (elements, nodes, axes) of eight-node faces or of twenty-node bricks.
        targets: one point for each element, or one for all.
        start: the first guess; each element's centre by default.
        reach: the largest natural coordinate. Above 1, the point may lie on the element's extension.
    """
    is_face = elements.shape[1] == _FACE_NODES
    gradients = _face_gradients if is_face else brick_gradients
    count = 2 if is_face else 3
    natural = np.zeros((len(elements), count)) if start is None else start
    for _ in range(iterations if len(elements) else 0):
        miss = targets - position_at(elements, natural)
        tangents = gradients(natural) @ elements
        pulls = np.einsum("pad,pd->pa", tangents, miss)
        # A point on the element's edge only slides along it, unless the target draws it back inside.
        is_free = (reach > 1) | (np.abs(natural) < 1) | (natural * pulls < 0)
        tangents *= is_free[..., None]
        matrices = tangents @ tangents.swapaxes(1, 2) + _DAMPING * np.eye(count)
        steps = np.linalg.solve(matrices, (pulls * is_free)[..., None])[..., 0]
        natural = (natural + steps.clip(-1, 1)).clip(-reach, reach)
    return natural


def position_at(elements: Floats, natural: Floats) -> Floats:
    """Return the point of each element that has these natural coordinates."""
    functions = partial(face_functions, "quad8") if elements.shape[1] == _FACE_NODES else brick_functions
    return np.einsum("pn,pnd->pd", functions(natural), elements)


def _face_gradients(natural: Floats) -> Floats:
    return face_gradients("quad8", natural).swapaxes(1, 2)
