"""Displacement, strain and stress at the nodes of each face of the walls, in the walls' own axes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import get_args

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.model.fe.shapes import face_functions, face_gradients
from shelljoint.postproc.fields.recovery import GAUSS_POINTS, Recovery
from shelljoint.postproc.fields.surfaces import Level, Surfaces
from shelljoint.postproc.report.frames import mirror_values
from shelljoint.postproc.report.stresses import carried, flow_stresses

IN_PLANE = [0, 1, 3]  # among a tensor's six components: along, across and the shear between them

_TENSOR = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]
_FUNCTIONS = face_functions("quad8", GAUSS_POINTS)
_GRADIENTS = face_gradients("quad8", GAUSS_POINTS).transpose(0, 2, 1)


@dataclass(frozen=True)
class FaceValues:
    """Each is (places, components)."""

    displacement: Floats  # in the joint's axes
    strain: Floats  # engineering strains: along, across, and the change of the angle between those directions
    extrapolated_stress: Floats  # true stress, in the wall's axes as they have turned: the six components of a Frame
    plastic_strain: Floats
    flow_stress: Floats

    @property
    def stress(self) -> Floats:
        return carried(self.extrapolated_stress, self.flow_stress[:, 0])

    def weighted(self, weights: Floats) -> "FaceValues":
        """Return sums of the places, with weights (sums, places)."""
        return FaceValues(*(weights @ getattr(self, field.name) for field in fields(self)))

    @staticmethod
    def total(terms: Sequence["FaceValues"]) -> "FaceValues":
        names = [field.name for field in fields(FaceValues)]
        return FaceValues(*(np.sum([getattr(term, name) for term in terms], axis=0) for name in names))

    def towards(self, other: "FaceValues", share: float) -> "FaceValues":
        pairs = ((getattr(self, field.name), getattr(other, field.name)) for field in fields(self))
        return FaceValues(*(own + share * (others - own) for own, others in pairs))


class FaceReader:
    """Reads frames of one solve on some of its surfaces. Its nodes are those that `surfaces.cells` number."""

    def __init__(self, model: FEModel, solved: Fields, surfaces: Surfaces) -> None:
        self._model, self._fields, self._surfaces = model, solved, surfaces
        self._recovery = Recovery(surfaces.cells, surfaces.places("middle"))
        tangents = _GRADIENTS @ surfaces.structure.points[surfaces.nodes][:, :, None]  # (cells, levels, 4, 2, 3)
        self._axes = surfaces.local_axes(tangents)
        in_plane = tangents @ self._axes[..., :2, :].swapaxes(-1, -2)
        self._gradients = np.linalg.inv(in_plane) @ _GRADIENTS  # of the shape functions, along and across

    @property
    def places(self) -> Floats:
        """The coordinates of the mid-surface's nodes."""
        return self._recovery.averaged(self._surfaces.places("middle"))

    @property
    def axes(self) -> Floats:
        """The axes of the unloaded wall at each node, as (nodes, 3, 3)."""
        at_gauss_points = self._surfaces.on_face("middle", self._axes).reshape(-1, len(GAUSS_POINTS), 9)
        axes = self._recovery.at_nodes(at_gauss_points).reshape(-1, 3, 3)
        return axes / np.linalg.norm(axes, axis=2, keepdims=True)

    def at(self, position: float) -> dict[Level, FaceValues]:
        """Return the values at a place among the frames, as in a State.

        Interpolating the displacements would shorten a wall that rotates, so the readings are interpolated instead.
        """
        below = int(np.floor(position))
        lower = self._read(self._frame(below))
        if position == below:
            return lower
        upper = self._read(self._frame(below + 1))
        return {level: lower[level].towards(upper[level], position - below) for level in lower}

    def _frame(self, index: int) -> Frame:
        points = len(self._fields.points)
        return self._fields.frames[index] if index >= 0 else Frame(0.0, np.zeros((points, 3)), np.zeros((points, 6)))

    def _gathered(self, values: Floats) -> Floats:
        """Return a frame's values as (cells, levels, 8, components)."""
        whole = mirror_values(values, self._model.mirrors)
        return whole.reshape(len(whole), -1)[self._surfaces.nodes]

    def _read(self, frame: Frame) -> dict[Level, FaceValues]:
        assert frame.stress is not None
        plastic = np.zeros(len(frame.stress)) if frame.plastic_strain is None else frame.plastic_strain
        moves = self._gathered(frame.displacement)
        limits = flow_stresses(self._model, self._fields, plastic)
        strain, turned = self._deformation(moves)
        tensors = (_FUNCTIONS @ self._gathered(frame.stress))[..., _TENSOR]
        stress = (turned @ tensors @ turned.swapaxes(-1, -2))[..., _ROWS, _COLUMNS]
        at_gauss_points = np.concatenate([strain, stress], axis=-1)
        at_nodes = np.concatenate([moves, self._gathered(plastic), self._gathered(limits)], axis=-1)

        def on(level: Level) -> FaceValues:
            recovered = self._recovery.at_nodes(self._surfaces.on_face(level, at_gauss_points))
            own = self._recovery.averaged(self._surfaces.on_face(level, at_nodes))
            return FaceValues(own[:, :3], recovered[:, :3], recovered[:, 3:], own[:, 3:4], own[:, 4:])

        return {level: on(level) for level in get_args(Level)}

    def _deformation(self, moves: Floats) -> tuple[Floats, Floats]:
        """Return the strains at the Gauss points, and the wall's axes there once it has turned."""
        slopes, plane = self._gradients @ moves[:, :, None], self._axes[..., :2, :]
        if self._model.steps[-1].kind == "linear" or not moves.any():
            shift = slopes @ plane.swapaxes(-1, -2)
            return np.stack([shift[..., 0, 0], shift[..., 1, 1], shift[..., 0, 1] + shift[..., 1, 0]], -1), self._axes
        along, across = np.moveaxis(plane + slopes, -2, 0)  # what the two unit vectors have become
        c11 = (along * along).sum(axis=-1)
        c22 = (across * across).sum(axis=-1)
        c12 = (along * across).sum(axis=-1)
        # That is the right Cauchy-Green tensor C in the wall's plane. The stretch U is its square root.
        area = np.sqrt((c11 * c22 - c12**2).clip(1e-30))
        trace = np.sqrt(c11 + c22 + 2 * area)
        u11, u22, u12 = (value[..., None] for value in ((c11 + area) / trace, (c22 + area) / trace, c12 / trace))
        # Taking the stretch out of the deformed vectors leaves the rotated axes.
        first = (u22 * along - u12 * across) / area[..., None]
        second = (u11 * across - u12 * along) / area[..., None]
        turned = np.stack([first, second, np.cross(first, second)], axis=-2)
        return np.concatenate([u11 - 1, u22 - 1, 2 * u12], axis=-1), turned
