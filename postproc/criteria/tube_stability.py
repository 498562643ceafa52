"""The elastic buckling load of a tubular joint's members, in and out of its plane, from a space frame of beams.

The shell model cannot give it: its tubes are straight, so it may pass that load unharmed, and a half model cannot
leave its plane.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

from shelljoint.model.fe import Floats
from shelljoint.model.planar.description import RIGID, BraceMember, HollowJoint, Member

_BEAMS = 4  # in each span, which gives a clamped strut's load within 1 %
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
# A node moves along its tube, across it and out of the plane, and then turns about the same three axes.
_IN_PLANE, _OUT_OF_PLANE = [1, 5, 7, 11], [2, 4, 8, 10]

Rigidities = tuple[float, float, float, float]  # EA, GJ, and EI in and out of the plane


class TubeFrame:
    """The spans are chord_left, gap (if the braces' axes are apart), chord_right, brace1 and brace2."""

    def __init__(self, joint: HollowJoint) -> None:
        self._joint = joint
        size = 6 * (1 + 3 * _BEAMS + 2 * (_BEAMS + 1))
        self._stiffness = np.zeros((size, size))
        self._geometric: dict[str, Floats] = {}
        self._factors: dict[tuple[tuple[str, float], ...], float] = {}  # a solve's watcher asks for each many times
        self._springs = np.zeros(size)
        self._axes = [0.0]  # of each node's freedoms, in radians from +x
        roots = self._add_chord()
        for name, brace in joint.braces.items():
            self._add_brace(name, brace, roots[name])
        if joint.layout == "X":
            self._add_brace("brace1", joint.brace1, roots["brace1"], math.pi)
        free = np.flatnonzero(np.isfinite(self._springs[: 6 * len(self._axes)]))
        self._free = np.ix_(free, free)
        self._stiffness = self._stiffness[self._free] + np.diag(self._springs[free])

    def critical_factor(self, compression: Mapping[str, float]) -> float:
        """Return the factor on these spans' forces in N at which the frame buckles, or infinity."""
        if (key := tuple(compression.items())) not in self._factors:
            self._factors[key] = self._buckling_factor(compression)
        return self._factors[key]

    def _buckling_factor(self, compression: Mapping[str, float]) -> float:
        geometric = np.sum([self._geometric[span] * compression.get(span, 0.0) for span in self._geometric], axis=0)
        last = len(self._stiffness) - 1
        (inverse,) = eigh(geometric[self._free], self._stiffness, eigvals_only=True, subset_by_index=[last, last])
        return 1 / inverse if inverse > 1e-12 else math.inf

    def _add_chord(self) -> dict[str, int]:
        """Return the node at which each brace's axis crosses the chord's."""
        joint = self._joint
        crossings = {"brace1": 0.0}
        if joint.layout == "K":  # a beam of under a millimetre would only spoil the matrix
            crossings["brace2"] = joint.spacing.offset if abs(joint.spacing.offset) >= 1 else 0.0
        places = sorted({-joint.chord.length / 2, *crossings.values(), joint.chord.length / 2})
        spans = ["chord_left", *["gap"] * (len(places) - 3), "chord_right"]
        nodes = [0]
        for span, (left, right) in zip(spans, pairwise(places), strict=True):
            nodes.append(self._add_span(span, nodes[-1], 0.0, right - left, self._rigidities(joint.chord), _BEAMS))
        self._support("chord_left", nodes[0])
        self._support("chord_right", nodes[-1])
        return {name: nodes[places.index(x)] for name, x in crossings.items()}

    def _add_brace(self, name: str, brace: BraceMember, root: int, turned: float = 0.0) -> None:
        angle = math.radians(brace.angle)
        inside = self._joint.chord.radius / math.sin(angle)
        direction = turned + (math.pi - angle if name == "brace1" else angle)
        # The length inside the chord is given the flexibility of the chord's wall.
        rigidities = self._rigidities(brace)
        axial, in_plane, out_of_plane = (inside / flexibility for flexibility in self._wall_flexibilities(brace))
        foot = self._add_span(name, root, direction, inside, (axial, rigidities[1], in_plane, out_of_plane), 1)
        self._support(name, self._add_span(name, foot, direction, brace.length - inside, rigidities, _BEAMS))

    def _wall_flexibilities(self, brace: BraceMember) -> tuple[float, float, float]:
        """Return mm/N along the brace, and rad/(N·mm) in and out of the plane (Fessler and others, 1986)."""
        chord = self._joint.chord
        if not chord.circular:
            return _face_flexibilities(chord, brace)
        E, d0 = chord.steel.E, chord.b
        gamma, sin = d0 / (2 * chord.thickness), math.sin(math.radians(brace.angle))
        beta = min(brace.b / d0, 0.8)  # the formulas end there, and a wider brace is stiffer
        return (
            1.95 * gamma**2.15 * (1 - beta) ** 1.3 * sin**2.19 / (E * d0),
            134 * gamma**1.73 * math.exp(-4.52 * beta) * sin**1.22 / (E * d0**3),
            85.5 * gamma**2.2 * math.exp(-3.85 * beta) * sin**2.16 / (E * d0**3),
        )

    def _rigidities(self, tube: Member) -> Rigidities:
        E = tube.steel.E
        return E * tube.A, E / (2 + 2 * tube.steel.nu) * tube.J, E * tube.I, E * tube.turned.I

    def _support(self, end: str, node: int) -> None:
        held = self._joint.ends[end]
        along, across, turning = held.springs
        if end == "brace1":  # the loaded end is held alike in both planes
            springs = along, across, across, turning, turning, turning
        else:
            springs = along, across, RIGID, RIGID, turning if held.plate else RIGID, turning
        self._springs[6 * node : 6 * node + 6] = springs

    def _add_span(self, span: str, start: int, direction: float, length: float, rigid: Rigidities, count: int) -> int:
        """Add `count` beams from a node, and return the last one's end."""
        stiffness, geometric = _beam(length / count, rigid)
        total = self._geometric.setdefault(span, np.zeros_like(self._stiffness))
        for _ in range(count):
            end = len(self._axes)
            self._axes.append(direction)
            cos, sin = math.cos(direction - self._axes[start]), math.sin(direction - self._axes[start])
            turn = np.eye(12)
            turn[0:2, 0:2] = turn[3:5, 3:5] = [[cos, sin], [-sin, cos]]
            freedoms = np.concatenate([6 * node + np.arange(6) for node in (start, end)])
            self._stiffness[np.ix_(freedoms, freedoms)] += turn.T @ stiffness @ turn
            total[np.ix_(freedoms, freedoms)] += turn.T @ geometric @ turn
            start = end
        return start


def chord_buckling_load(joint: HollowJoint) -> float:
    """Return the compression in N along the whole chord at which the frame buckles."""
    return TubeFrame(joint).critical_factor(dict.fromkeys(("chord_left", "gap", "chord_right"), 1.0))


def _face_flexibilities(chord: Member, brace: BraceMember) -> tuple[float, float, float]:
    """Estimate the same for a flat face, as two strips that span from the brace to the side walls, half clamped."""
    span = max(chord.b - brace.b, 0.15 * chord.b) / 2
    rigidity = chord.steel.E * chord.thickness**3 / (12 * (1 - chord.steel.nu**2))
    stiffness = 2 * 6 * rigidity * (brace.footprint + 1.5 * span) / span**3
    side_walls = 1 / (chord.steel.E * chord.thickness)
    across = 1 / stiffness + side_walls
    return across * brace.sin**2, across * 6 / brace.footprint**2, across * 4 / (brace.b * brace.sin) ** 2


def _beam(L: float, rigidities: Rigidities) -> tuple[Floats, Floats]:
    """Return a beam's stiffness, and the stiffness that 1 N of compression takes from it."""
    EA, GJ, *EI = rigidities
    stiffness, geometric = np.zeros((12, 12)), np.zeros((12, 12))
    for freedoms, rigidity in (([0, 6], EA), ([3, 9], GJ)):
        stiffness[np.ix_(freedoms, freedoms)] = rigidity / L * np.array([[1, -1], [-1, 1]])
    for freedoms, rigidity, slope in ((_IN_PLANE, EI[0], L), (_OUT_OF_PLANE, EI[1], -L)):
        arms = np.outer([1, slope, 1, slope], [1, slope, 1, slope])
        stiffness[np.ix_(freedoms, freedoms)] = rigidity / L**3 * arms * _BENDING
        geometric[np.ix_(freedoms, freedoms)] = arms * _GEOMETRIC / L
    return stiffness, geometric
