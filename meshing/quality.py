"""Checks a mesh before it is solved."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import Block, FEModel, Floats
from shelljoint.model.fe.shapes import (
    SMOOTH,
    brick_jacobians,
    brick_points,
    face_functions,
    face_gradients,
    gauss_points,
    node_normals,
)
from shelljoint.model.notices import Notice

T = TypeVar("T")

# The smallest over the largest Jacobian among an element's integration points.
_INVALID, _POOR = 0.02, 0.1
_OPPOSED = -0.99  # cosine between normals; the toe of the flattest brace has -0.97


def jacobian_ratios(nodes: Floats, block: Block) -> Floats:
    """Return each shell's Jacobian ratio: 1 for a parallelogram, negative where it folds over."""
    normals = _area_vectors(block, nodes[block.nodes])
    mean = normals.mean(axis=1, keepdims=True)
    signed = np.linalg.norm(normals, axis=2) * np.sign((normals * mean).sum(axis=2))
    return signed.min(axis=1) / np.abs(signed).max(axis=1)


def check_mesh(model: FEModel) -> None:
    """Add a warning for distorted shells.

    Raises:
        AnalysisError: an element is folded or collapsed, or a shell faces the other way from its neighbour.
    """
    shells = [block for block in model.blocks if block.shape != "hex20"]
    for block in [block for block in model.blocks if block.shape == "hex20"]:
        volumes = brick_jacobians(model.nodes[block.nodes], brick_points(2)[0])
        ratios = volumes.min(axis=1) / np.abs(volumes).max(axis=1)
        if not ratios.min() > _INVALID:
            raise AnalysisError(f"The mesh has a folded element {_place(model, block, -ratios)}. Try a finer one.")
    for block in shells:
        ratios = jacobian_ratios(model.nodes, block)
        place = _place(model, block, -ratios)
        if not ratios.min() > _INVALID:
            raise AnalysisError(f"The mesh has a folded element {place}. Try a finer mesh.quality.")
        if ratios.min() < _POOR:
            model.warnings.append(
                Notice(f"An element {place} is badly distorted; distrust the stresses there.", code="distorted-element")
            )
    for part in {block.part for block in shells}:
        _check_thickness(model, [block for block in shells if block.part == part])


def first_sound(attempts: Iterable[T], model_of: Callable[[T], FEModel]) -> T:
    """Return the first mesh that passes without a warning, or else the last that passes at all.

    Raises:
        AnalysisError: none passes.
    """
    passed, faults = [], []
    for attempt in attempts:
        try:
            check_mesh(model_of(attempt))
        except AnalysisError as fault:
            faults.append(fault)
            continue
        if not model_of(attempt).warnings:
            return attempt
        passed.append(attempt)
    if not passed:
        raise faults[0]
    return passed[-1]


def _check_thickness(model: FEModel, shells: list[Block]) -> None:
    """Check the solids into which CalculiX expands one part's shells, along the mean normal at each node."""
    normals = [node_normals(block.shape, model.nodes[block.nodes]) for block in shells]
    any_one, mean = np.zeros_like(model.nodes), np.zeros_like(model.nodes)
    for block, own in zip(shells, normals, strict=True):
        any_one[block.nodes] = own
        np.add.at(mean, block.nodes, own)
    mean /= np.linalg.norm(mean, axis=1, keepdims=True).clip(1e-9)
    for block, own in zip(shells, normals, strict=True):
        # Where neighbours face opposite ways, CalculiX joins them with a knot (a rigid link) that diverges once they
        # yield. Contact would also use the wrong face.
        to_a_neighbour = (own * any_one[block.nodes]).sum(axis=2)  # cosines
        opposed = (to_a_neighbour < _OPPOSED).any(axis=1)
        if opposed.any():
            raise AnalysisError(f"The mesh has shells that face opposite ways {_place(model, block, opposed)}.")
        is_smooth = (own * mean[block.nodes]).sum(axis=2, keepdims=True) > SMOOTH
        used = np.where(is_smooth, mean[block.nodes], own)
        points, _ = gauss_points(block.shape)
        up = face_functions(block.shape, points) @ used
        for depth in (-0.45, 0.45):  # just past the outermost integration points
            face = _area_vectors(block, model.nodes[block.nodes] + depth * block.thickness * used)
            inverted = ((face * up).sum(axis=2) <= 0).any(axis=1)
            if inverted.any():
                raise AnalysisError(
                    f"The mesh has an element too narrow for its thickness {_place(model, block, inverted)}."
                )


def _area_vectors(block: Block, corners: Floats) -> Floats:
    tangents = np.einsum("pna,end->epad", face_gradients(block.shape, gauss_points(block.shape)[0]), corners)
    return np.cross(tangents[:, :, 0], tangents[:, :, 1])


def _place(model: FEModel, block: Block, badness: Floats) -> str:
    x, y, z = model.nodes[block.nodes[np.argmax(badness)]].mean(axis=0)
    return f"in the {block.part} near ({x:.0f}, {y:.0f}, {z:.0f})"
