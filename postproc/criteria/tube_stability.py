"""The elastic buckling load of a tubular joint's members, in and out of its plane, from a space frame of beams.

The shell model cannot give that load. Its tubes are perfectly straight, so it may pass the load without buckling, and
a half model cannot move out of its plane.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

from shelljoint.model.planar.beams import Beam, BeamFrame, Rigidities, brace_crossings, brace_direction, chord_stations
from shelljoint.model.planar.description import RIGID, BraceMember, HollowJoint, Member

_BEAMS = 4  # in each span, which gives a clamped strut's load within 1 %


class TubeFrame:
    """The spans are chord_left, gap (if the braces' axes are apart), chord_right, brace1 and brace2."""

    def __init__(self, joint: HollowJoint) -> None:
        self._joint = joint
        self._frame = BeamFrame()
        self._spans: dict[str, list[Beam]] = {}
        self._factors: dict[tuple[tuple[str, float], ...], float] = {}  # a solve's watcher asks for each many times
        for name, root in self._add_chord().items():
            self._add_brace(name, root, brace_direction(joint, name))
            if joint.layout == "X":
                self._add_brace(name, root, math.pi + brace_direction(joint, name))
        self._stiffness = self._frame.stiffness()
        self._geometric = {span: self._frame.geometric_stiffness(beams) for span, beams in self._spans.items()}

    def critical_factor(self, compression: Mapping[str, float]) -> float:
        """Return the factor on these spans' forces in N at which the frame buckles, or infinity."""
        if (key := tuple(compression.items())) not in self._factors:
            self._factors[key] = self._buckling_factor(compression)
        return self._factors[key]

    def _buckling_factor(self, compression: Mapping[str, float]) -> float:
        geometric = np.sum([self._geometric[span] * compression.get(span, 0.0) for span in self._geometric], axis=0)
        last = len(self._stiffness) - 1
        (inverse,) = eigh(geometric, self._stiffness, eigvals_only=True, subset_by_index=[last, last])
        return 1 / inverse if inverse > 1e-12 else math.inf

    def _add_chord(self) -> dict[str, int]:
        """Return the node at which each brace's axis crosses the chord's."""
        joint = self._joint
        stations = chord_stations(joint)
        spans = ["chord_left", *["gap"] * (len(stations) - 3), "chord_right"]
        nodes = [0]
        for span, (left, right) in zip(spans, pairwise(stations), strict=True):
            nodes.append(self._add_span(span, nodes[-1], 0.0, right - left, Rigidities.of(joint.chord), _BEAMS))
        self._support("chord_left", nodes[0])
        self._support("chord_right", nodes[-1])
        return {name: nodes[stations.index(x)] for name, x in brace_crossings(joint).items()}

    def _add_brace(self, name: str, root: int, direction: float) -> None:
        brace = self._joint.braces[name]
        inside = self._joint.chord.radius / math.sin(math.radians(brace.angle))
        # The length inside the chord is given the flexibility of the chord's wall.
        of_brace = Rigidities.of(brace)
        axial, in_plane, out_of_plane = (inside / flexibility for flexibility in self._wall_flexibilities(brace))
        of_wall = Rigidities(axial, of_brace.GJ, in_plane, out_of_plane)
        foot = self._add_span(name, root, direction, inside, of_wall, 1)
        self._support(name, self._add_span(name, foot, direction, brace.length - inside, of_brace, _BEAMS))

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

    def _support(self, end: str, node: int) -> None:
        held = self._joint.ends[end]
        along, across, turning = held.springs
        if end == "brace1":  # the loaded end has the same restraint in both planes
            springs = along, across, across, turning, turning, turning
        else:
            springs = along, across, RIGID, RIGID, turning if held.plate else RIGID, turning
        self._frame.support(node, springs)

    def _add_span(self, span: str, start: int, direction: float, length: float, rigid: Rigidities, count: int) -> int:
        """Add `count` beams from a node, and return the last one's end."""
        for _ in range(count):
            beam = self._frame.add_beam(start, direction, length / count, rigid)
            self._spans.setdefault(span, []).append(beam)
            start = beam.end
        return start


def chord_buckling_load(joint: HollowJoint) -> float:
    """Return the compression in N along the whole chord at which the frame buckles."""
    return TubeFrame(joint).critical_factor(dict.fromkeys(("chord_left", "gap", "chord_right"), 1.0))


def _face_flexibilities(chord: Member, brace: BraceMember) -> tuple[float, float, float]:
    """Estimate a flat face's flexibilities, as two half-clamped strips that span from the brace to the side walls."""
    span = max(chord.b - brace.b, 0.15 * chord.b) / 2
    rigidity = chord.steel.E * chord.thickness**3 / (12 * (1 - chord.steel.nu**2))
    stiffness = 2 * 6 * rigidity * (brace.footprint + 1.5 * span) / span**3
    side_walls = 1 / (chord.steel.E * chord.thickness)
    across = 1 / stiffness + side_walls
    return across * brace.sin**2, across * 6 / brace.footprint**2, across * 4 / (brace.b * brace.sin) ** 2
