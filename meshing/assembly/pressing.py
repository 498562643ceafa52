"""Faces that press on one another or on concrete, and part freely.

Each side of an element gets a one-sided spring on its mean gap, which holds while the faces slide little.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shelljoint.meshing.assembly.bricks import WallMesh
from shelljoint.meshing.ties import followers_of
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import Contact, ContactPoints, Faces, FEModel, Floats, Ints

_UNDER_A_LAP, _BOLTED = 0.1, 1.0  # of E over the plate's thickness; a prying edge bears on a line, so it needs more
_SIMPSON = np.array([4, 1, 1]) / 6  # of a side's middle and its ends


@dataclass(frozen=True, eq=False)
class Face:
    """One of a wall's two faces."""

    mesh: WallMesh
    side: int  # 1 for the one to which the wall's normal points

    @property
    def level(self) -> int:
        return -1 if self.side > 0 else 0

    @cached_property
    def _sides_and_areas(self) -> tuple[Ints, Floats]:
        cells = self.mesh.cells
        sides = np.vstack([cells[:, [4 + side, side, (side + 1) % 4]] for side in range(4)])
        a, b, c, d = self.mesh.places[cells[:, :4], self.level].swapaxes(0, 1)
        is_a_side = sides[:, 1] != sides[:, 2]
        count = is_a_side.reshape(4, -1).sum(axis=0)
        areas = np.tile(np.linalg.norm(np.cross(c - a, d - b), axis=1) / 2 / count, 4)
        _, first, side = np.unique(sides[is_a_side, 0], return_index=True, return_inverse=True)
        return sides[is_a_side][first], np.bincount(side, areas[is_a_side]).astype(float)

    @property
    def sides(self) -> Ints:
        """The element sides of this face: the middle node and both ends of each, in the flat mesh."""
        return self._sides_and_areas[0]

    def lies_over(self, other: WallMesh) -> np.ndarray:
        touches = other.wall.to_steel(self.mesh.places[:, self.level]) < TOUCHING
        return np.asarray(touches[self.sides].all(axis=1))

    def springs(self, model: FEModel, chosen: np.ndarray, stiffness: float, other: WallMesh | None) -> ContactPoints:
        """Return a contact spring for each chosen side. Without another wall, they bear on the ground."""
        sides, areas = (values[chosen] for values in self._sides_and_areas)
        own = nodes = self.mesh.numbers[sides, self.level]
        factors = np.tile(_SIMPSON, (len(own), 1))
        if other:
            under = followers_of(model.nodes, model.nodes[own.ravel()], other.bricks)
            pulls = -under.weights.reshape(-1, 3, 20) * _SIMPSON[:, None]
            nodes = np.hstack([own, under.masters.reshape(-1, 60)])
            factors = np.hstack([factors, pulls.reshape(-1, 60)])
        normals = (-self.side * self.mesh.wall.normal(self.mesh.uv[sides[:, 0]])).round(12)
        centres, gaps = model.nodes[own[:, 0]], np.zeros(len(own))
        return ContactPoints(nodes, factors.round(9), gaps, centres, areas, stiffness * areas, 0, 1, normals)

    def elements(self, model: FEModel) -> list[Faces]:
        """Return the face where its steel may yield."""
        on_it = self.mesh.numbers[:, self.level]
        corner = 4 if self.side > 0 else 0  # a brick's first node on that face
        blocks = [(i, b) for i, b in enumerate(model.blocks) if b.part == self.mesh.part and b.steel.plastic]
        found = [(index, np.flatnonzero(np.isin(block.nodes[:, corner], on_it))) for index, block in blocks]
        return [Faces(index, own, "positive" if self.side > 0 else "negative") for index, own in found if len(own)]

    def facing(self, other: WallMesh) -> "Face":
        """Return the face of another wall on which this one lies."""
        points = self.mesh.places[self.sides[:, 0], self.level]
        nearest = points[[np.abs(other.wall.to_steel(points)).argmin()]]
        return Face(other, 1 if other.wall.locate(nearest)[1][0] > 0 else -1)


def _penalty(model: FEModel, face: Face, share: float) -> float:
    return share * model.blocks[face.elements(model)[0].block].steel.E / face.mesh.wall.thickness


def lap_contact(model: FEModel, plate: WallMesh, walls: dict[str, dict[int, WallMesh]]) -> Contact:
    """Return the contact under a doubler or a lapped plate, except along its welded edge."""
    assert plate.wall.lap
    face, welded = Face(plate, -1), plate.places[plate.welded[:, 1], 0]
    host = min(walls[plate.wall.lap.host].values(), key=lambda mesh: np.abs(mesh.wall.to_steel(welded)).max())
    stiffness = _penalty(model, face, _UNDER_A_LAP)
    is_welded = np.isin(face.sides[:, 0], plate.welded[:, 1])
    points = face.springs(model, face.lies_over(host) & ~is_welded, stiffness, host)
    return Contact(face.elements(model), face.facing(host).elements(model), stiffness, name=plate.part, points=points)


def plate_contact(model: FEModel, face: Face, other: WallMesh, name: str) -> Contact:
    """Return the contact between a plate and another wall.

    Where the plate overhangs, the wall's edge may bear between the plate's springs, so that edge gets springs too.
    """
    stiffness, opposite = _penalty(model, face, _BOLTED), face.facing(other)
    points = face.springs(model, face.lies_over(other), stiffness, other)
    uv, _ = face.mesh.wall.locate(other.places[opposite.sides[:, 0], opposite.level])
    is_an_edge = np.isin(opposite.sides[:, 0], other.outline[:, 1]) & (face.mesh.wall.within(uv) < -TOUCHING)
    chosen = is_an_edge & opposite.lies_over(face.mesh)
    if chosen.any():
        points = points.joined(opposite.springs(model, chosen, stiffness, face.mesh))
    return Contact(face.elements(model), opposite.elements(model), stiffness, name=name, points=points)


def bed_contact(model: FEModel, face: Face, stiffness: float, name: str) -> Contact:
    """Return the concrete under a plate, as springs of this stiffness in N/mm³."""
    points = face.springs(model, np.ones(len(face.sides), dtype=bool), stiffness, None)
    return Contact(face.elements(model), [], stiffness, name=name, points=points)
