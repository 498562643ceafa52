"""Shape functions of the quadratic shells and bricks."""

import numpy as np

from shelljoint.model.fe import Floats, Ints, Shape

SMOOTH = np.cos(np.radians(20))  # CalculiX averages normals that differ by less
_QUAD = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0]], dtype=float)
_TRIANGLE = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]])
_BRICK_RINGS = [(slice(4), -1), (slice(4), 1), (slice(4, 8), -1), (slice(4, 8), 1), (slice(4), 0)]
BRICK_NODES = np.vstack([np.column_stack([_QUAD[rows], [depth] * 4]) for rows, depth in _BRICK_RINGS])
# The node order that turns an element's mirror image right-handed again, or keeps a shell's positive face outside.
REVERSED: dict[Shape, list[int]] = {
    "tri6": [0, 2, 1, 5, 4, 3],
    "quad8": [0, 3, 2, 1, 7, 6, 5, 4],
    "hex20": [0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17],
}


def face_functions(shape: Shape, points: Floats) -> Floats:
    """Return each node's shape function at natural coordinates (points, 2), as (points, nodes)."""
    r, s = points[:, :1], points[:, 1:]
    if shape == "tri6":
        q = 1 - r - s
        return np.hstack([q * (2 * q - 1), r * (2 * r - 1), s * (2 * s - 1), 4 * q * r, 4 * r * s, 4 * s * q])
    a, b = r * _QUAD[:, 0], s * _QUAD[:, 1]
    middle = np.where(_QUAD[:, 0] == 0, (1 - r**2) * (1 + b), (1 - s**2) * (1 + a)) / 2
    return np.where(np.arange(8) < 4, (1 + a) * (1 + b) * (a + b - 1) / 4, middle)


def face_gradients(shape: Shape, points: Floats) -> Floats:
    """Return the derivatives as (points, nodes, 2). Central differences are exact for quadratics."""
    steps = np.eye(2) / 2
    return np.stack([face_functions(shape, points + d) - face_functions(shape, points - d) for d in steps], axis=2)


def gauss_points(shape: Shape, order: int = 2) -> tuple[Floats, Floats]:
    """Return natural coordinates and weights; `order` applies to quadrilaterals."""
    if shape == "tri6":
        return np.array([[1, 1], [4, 1], [1, 4]]) / 6, np.full(3, 1 / 6)
    line, weights = np.polynomial.legendre.leggauss(order)
    return np.stack(np.meshgrid(line, line), axis=2).reshape(-1, 2), np.outer(weights, weights).ravel()


def node_normals(shape: Shape, corners: Floats) -> Floats:
    """Return the unit normals at the nodes of shells with the coordinates (elements, nodes, 3)."""
    tangents = np.einsum("pna,end->epad", face_gradients(shape, _TRIANGLE if shape == "tri6" else _QUAD), corners)
    normals = np.cross(tangents[:, :, 0], tangents[:, :, 1])
    return normals / np.linalg.norm(normals, axis=2, keepdims=True)


def edge_weights(nodes: Floats, cells: Ints, on_edge: Ints) -> Floats:
    """Return the length of shell edge that each node of `on_edge` carries under a uniform line load."""
    corners = cells.shape[1] // 2
    sides = np.vstack([cells[:, [i, corners + i, (i + 1) % corners]] for i in range(corners)])
    sides = sides[np.isin(sides, on_edge).all(axis=1)]
    lengths = np.linalg.norm(np.diff(nodes[sides], axis=1), axis=2).sum(axis=1)
    weights = np.bincount(sides.ravel(), np.outer(lengths, [1 / 6, 2 / 3, 1 / 6]).ravel(), len(nodes))
    return weights[on_edge].astype(float)


def brick_functions(points: Floats) -> Floats:
    """Return a 20-node brick's shape functions at natural coordinates (points, 3), as (points, 20)."""
    along = points[:, None] * BRICK_NODES
    factors = np.where(BRICK_NODES == 0, 1 - points[:, None] ** 2, 1 + along).prod(axis=2)
    return np.where(np.arange(20) < 8, factors * (along.sum(axis=2) - 2) / 8, factors / 4)


def brick_points(order: int) -> tuple[Floats, Floats]:
    """Return natural coordinates and weights: `order` by `order` in a brick's faces, at each of two depths."""
    points, weights = gauss_points("quad8", order)
    depths = np.repeat([-(3**-0.5), 3**-0.5], len(points))
    return np.column_stack([np.tile(points, (2, 1)), depths]), np.tile(weights, 2)


def brick_gradients(points: Floats) -> Floats:
    """Return the derivatives as (points, 3, 20)."""
    return np.stack([brick_functions(points + d) - brick_functions(points - d) for d in np.eye(3) / 2], axis=1)


def brick_jacobians(bricks: Floats, points: Floats) -> Floats:
    """Return the determinants (bricks, points) of bricks with the coordinates (bricks, 20, 3)."""
    return np.linalg.det(brick_gradients(points) @ bricks[:, None])
