"""A linear space frame of Euler-Bernoulli beams that lie in one plane, for a joint's forces and its buckling load.

A node moves along its own axis, across it and out of the plane, and then turns about the same three axes. A new node
takes the axes of the beam that ends at it, so that a support there acts along and across that member.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shelljoint.model.fe import Floats, Ints
from shelljoint.model.planar.description import HollowJoint, Member

FREEDOMS = 6  # of a node
ALONG, ACROSS, TURNING = 0, 1, 5  # the freedoms in the plane

_STRETCHING = np.array([[1, -1], [-1, 1]])
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
# Of a beam's twelve freedoms.
_AXIAL, _TWIST = np.ix_([0, 6], [0, 6]), np.ix_([3, 9], [3, 9])
_IN_PLANE, _OUT_OF_PLANE = np.ix_([1, 5, 7, 11], [1, 5, 7, 11]), np.ix_([2, 4, 8, 10], [2, 4, 8, 10])
_SHORTEST_BEAM = 1.0  # mm; a shorter beam would make the stiffness matrix ill-conditioned


class Rigidities(NamedTuple):
    EA: float
    GJ: float
    EI_in_plane: float
    EI_out_of_plane: float

    @classmethod
    def of(cls, tube: Member) -> "Rigidities":
        E = tube.steel.E
        G = E / (2 + 2 * tube.steel.nu)
        return cls(E * tube.A, G * tube.J, E * tube.I, E * tube.turned.I)


@dataclass(frozen=True)
class Beam:
    end: int  # its second node
    freedoms: Ints  # of both nodes
    turn: Floats  # from the nodes' axes to its own
    stiffness: Floats  # in its own axes
    geometric: Floats  # the loss of stiffness under 1 N of compression

    def end_forces(self, movements: Floats) -> Floats:
        """Return the forces on its two ends, in its own axes, as (2, 6, load cases)."""
        forces = self.stiffness @ self.turn @ movements[self.freedoms]
        return forces.reshape(2, FREEDOMS, -1)


class BeamFrame:
    """A frame that starts as node 0, whose axis is x, and grows by one node for each beam."""

    def __init__(self) -> None:
        self.beams: list[Beam] = []
        self._directions = [0.0]  # of each node's axis, in radians from +x
        self._springs = [np.zeros(FREEDOMS)]

    @property
    def node_count(self) -> int:
        return len(self._directions)

    @property
    def free(self) -> Ints:
        """The freedoms that are not held rigidly."""
        return np.flatnonzero(np.isfinite(np.concatenate(self._springs)))

    def add_beam(self, start: int, direction: float, length: float, rigidities: Rigidities) -> Beam:
        """Add a beam from a node, in a direction in radians from +x."""
        end = self.node_count
        self._directions.append(direction)
        self._springs.append(np.zeros(FREEDOMS))
        angle = direction - self._directions[start]
        turn = np.eye(2 * FREEDOMS)
        turn[0:2, 0:2] = turn[3:5, 3:5] = [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
        freedoms = np.concatenate([FREEDOMS * node + np.arange(FREEDOMS) for node in (start, end)])
        self.beams.append(Beam(end, freedoms, turn, *_matrices(length, rigidities)))
        return self.beams[-1]

    def support(self, node: int, springs: Sequence[float]) -> None:
        """Give a node a spring for each of its freedoms. An infinite one holds it rigidly."""
        self._springs[node] = np.array(springs, dtype=float)

    def stiffness(self) -> Floats:
        """Return the stiffness matrix of the free freedoms."""
        springs = np.concatenate(self._springs)[self.free]
        return self._assembled((beam, beam.stiffness) for beam in self.beams) + np.diag(springs)

    def geometric_stiffness(self, beams: Iterable[Beam]) -> Floats:
        """Return the frame's loss of stiffness under 1 N of compression in each of these beams."""
        return self._assembled((beam, beam.geometric) for beam in beams)

    def movements(self, loads: Floats) -> Floats:
        """Return the movements (freedoms, load cases) under loads of the shape (nodes, 6, load cases)."""
        forces = loads.reshape(FREEDOMS * self.node_count, -1)
        movements = np.zeros_like(forces)
        movements[self.free] = np.linalg.solve(self.stiffness(), forces[self.free])
        return movements

    def _assembled(self, matrices: Iterable[tuple[Beam, Floats]]) -> Floats:
        size = FREEDOMS * self.node_count
        total = np.zeros((size, size))
        for beam, matrix in matrices:
            total[np.ix_(beam.freedoms, beam.freedoms)] += beam.turn.T @ matrix @ beam.turn
        return total[np.ix_(self.free, self.free)]


def brace_crossings(joint: HollowJoint) -> dict[str, float]:
    """Return the x at which each brace's axis crosses the chord's."""
    if joint.layout != "K":
        return {"brace1": 0.0}
    offset = joint.spacing.offset
    return {"brace1": 0.0, "brace2": offset if abs(offset) >= _SHORTEST_BEAM else 0.0}


def chord_stations(joint: HollowJoint) -> list[float]:
    """Return the x of the chord's ends and of those crossings, from the left."""
    half_length = joint.chord.length / 2
    return sorted({-half_length, *brace_crossings(joint).values(), half_length})


def brace_direction(joint: HollowJoint, name: str) -> float:
    """Return the direction of a brace's axis in radians from +x. Brace 1 leans to the left."""
    angle = math.radians(joint.braces[name].angle)
    return math.pi - angle if name == "brace1" else angle


def _matrices(L: float, rigidities: Rigidities) -> tuple[Floats, Floats]:
    stiffness, geometric = np.zeros((12, 12)), np.zeros((12, 12))
    stiffness[_AXIAL] = rigidities.EA / L * _STRETCHING
    stiffness[_TWIST] = rigidities.GJ / L * _STRETCHING
    for freedoms, EI, arm in ((_IN_PLANE, rigidities.EI_in_plane, L), (_OUT_OF_PLANE, rigidities.EI_out_of_plane, -L)):
        arms = np.outer([1, arm, 1, arm], [1, arm, 1, arm])
        stiffness[freedoms] = EI / L**3 * arms * _BENDING
        geometric[freedoms] = arms * _GEOMETRIC / L
    return stiffness, geometric
