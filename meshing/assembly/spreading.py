"""The shares that nodes take of a load that is spread evenly over a face or an edge."""

from collections.abc import Callable

import numpy as np

from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.shapes import face_functions, face_gradients, gauss_points

_ORDER = 8  # of the quadrature; so high because a patch may end within an element

Cover = Callable[[Floats], np.ndarray]  # tells which u and v are loaded


def face_shares(model: FEModel, mesh: WallMesh, covers: Cover, level: int = MIDDLE) -> Floats:
    """Return the area that each of the model's nodes carries."""
    return _shares(model, mesh, mesh.numbers[mesh.cells, level], covers)


def patch_shares(model: FEModel, mesh: WallMesh, patch: Patch, level: int = MIDDLE) -> Floats:
    if not patch.is_edge:
        return face_shares(model, mesh, patch.covers, level)
    # Each side of the outline has one eight-node face in each of the two layers of bricks.
    flat = mesh.outline[:, [0, 2, 2, 0, 1, 2, 1, 0]]
    levels = np.array([0, 0, 2, 2, 0, 1, 2, 1])  # of those nodes, above the layer's lowest
    faces = np.vstack([mesh.numbers[flat, lowest + levels] for lowest in (0, 2)])
    return _shares(model, mesh, faces, patch.covers)


def _shares(model: FEModel, mesh: WallMesh, faces: Ints, covers: Cover) -> Floats:
    points, weights = gauss_points("quad8", _ORDER)
    functions, corners = face_functions("quad8", points), model.nodes[faces]
    along, across = np.einsum("pnk,enc->kepc", face_gradients("quad8", points), corners)
    areas = weights * np.linalg.norm(np.cross(along, across), axis=2)
    uv, _ = mesh.wall.locate(functions @ corners)
    profile = mesh.wall.profile
    turns = (-1, 0, 1) if profile.is_closed else (0,)  # a patch may lie across the line from which u is measured
    is_covered = np.any([covers(uv + np.array([turn * profile.length, 0])) for turn in turns], axis=0)
    nodal_areas = (areas * is_covered) @ functions
    return np.bincount(faces.ravel(), nodal_areas.ravel(), len(model.nodes)).astype(float)
