"""A bolt's hole in the mesh of one plate: its sides, and the ring on which a head presses."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh
from shelljoint.meshing.assembly.rigid_fits import rigid_fit
from shelljoint.meshing.assembly.spreading import face_shares
from shelljoint.meshing.assembly.weighted_nodes import Weights, along
from shelljoint.model.assembly.bolted_parts import BoltGroup
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import FEModel, Floats, Ints, Term

_SECTORS = 8  # of the ring under a head
# The shares of a hole's side, at its middle and at an end, on each level: two faces of 20-node bricks.
_MIDDLE_SHARES, _END_SHARES = np.array([1, 0, 2, 0, 1]) / 6, np.array([-1, 4, -2, 4, -1]) / 24


@dataclass(frozen=True, eq=False)
class Hole:
    model: FEModel
    mesh: WallMesh
    centre: Floats
    table: BoltGroup
    axis: Floats
    head: int  # -1 or 1 if a head or a nut is on that side along the axis, and else 0

    def _from_its_axis(self, uv: Floats) -> Floats:
        return np.linalg.norm(uv - self.mesh.wall.locate(self.centre)[0], axis=-1)

    def _under_the_head(self, covers: Callable[[Floats], np.ndarray]) -> Weights:
        """Return the nodes' areas in a part of the ring, which `covers` chooses by the offsets from the centre."""
        wall = self.mesh.wall
        normal = wall.normal(self.mesh.uv[self.sides[0, 1]])
        sense = round(float(normal @ self.axis))  # 1 if the wall's normal points along the bolt, and else -1
        level = MIDDLE + 2 * self.head * sense

        def is_pressed(uv: Floats) -> np.ndarray:
            chosen = self._from_its_axis(uv) < self.table.seat_radius
            chosen[chosen] = covers(wall.place(uv[chosen]) - self.centre)
            return chosen

        areas = face_shares(self.model, self.mesh, is_pressed, level)
        nodes = np.flatnonzero(np.abs(areas) > 1e-6)
        return nodes, areas[nodes]

    @cached_property
    def seat(self) -> Weights:
        """The ring under the head, with shares that sum to 1."""
        nodes, areas = self._under_the_head(lambda offsets: np.ones(len(offsets), dtype=bool))
        return nodes, areas / areas.sum()

    def sectors(self, first: Floats) -> list[Weights]:
        """Return the ring's sectors that are in the mesh, starting at the direction `first`. All shares sum to 1."""
        turned = first + 1j * np.cross(self.axis, first)

        def is_in(number: int, offsets: Floats) -> np.ndarray:
            return np.floor(np.angle(offsets @ turned) * _SECTORS / (2 * math.pi)) % _SECTORS == number

        found = [self._under_the_head(partial(is_in, number)) for number in range(_SECTORS)]
        whole = sum(areas.sum() for _, areas in found)
        return [(nodes, areas / whole) for nodes, areas in found if len(nodes)]

    @cached_property
    def sides(self) -> Ints:
        """The element sides round the hole: the first, middle and last node of each, in the flat mesh."""
        outline = self.mesh.outline
        is_on_it = self._from_its_axis(self.mesh.uv[outline]) < self.table.hole_diameter / 2 + TOUCHING
        return outline[is_on_it.all(axis=1)]

    def weights_of(self, side: Ints) -> Weights:
        nodes = self.mesh.numbers[side].ravel()
        shares = np.concatenate([_END_SHARES, _MIDDLE_SHARES, _END_SHARES])
        return nodes[nodes >= 0], shares[nodes >= 0]

    def mean(self, direction: Floats) -> list[Term]:
        """Return the terms of the hole's movement as a whole."""
        middles = self.mesh.numbers[self.sides[:, 1], MIDDLE]
        return along((middles, np.full(len(middles), 1 / len(middles))), direction)

    def turning(self, planes: list[int], lever: float, direction: Floats) -> list[Term]:
        """Return the terms of the movement that the seat's rotation gives a point this far along the axis."""
        fit = rigid_fit(self.model, *self.seat, self.centre, planes, along=self.axis)
        return fit.terms(np.append(np.zeros(3), lever * np.cross(self.axis, direction)))
