"""The member forces of a tubular joint, from a linear plane frame of Euler-Bernoulli beams on the tubes' axes."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.kinds.rig_joint import Support, Supports, TubularJoint
from shelljoint.model.planar.description import RIGID, HeldEnd, HollowJoint, Member, Springs

Matrix = NDArray[np.float64]

_HELD_ENDS = ("chord_left", "chord_right", "brace2")


@dataclass(frozen=True)
class Forces:
    """In N and N·mm; tension and sagging are positive. The chord's are those just outside the braces' axes."""

    brace1: float
    brace2: float
    N_left: float
    M_left: float
    N_right: float
    M_right: float
    M1: float = 0.0  # the braces' at the chord's face, under a moment alone; anticlockwise in the plane
    M2: float = 0.0
    V_left: float = 0.0  # the chord's shears
    V_right: float = 0.0

    def plus(self, other: "Forces", times: float) -> "Forces":
        return Forces(*(a + times * b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True)
class _Beam:
    start: int  # nodes
    end: int
    angle: float  # radians from +x
    stiffness: Matrix  # in its own axes

    @property
    def freedoms(self) -> list[int]:
        return [3 * node + dof for node in (self.start, self.end) for dof in range(3)]


def frame_forces(joint: TubularJoint) -> tuple[Forces, Forces]:
    """Return the forces from the chord's preload, and those from 1 N or 1 N·mm of the action on brace 1."""
    frame = _frame_of(joint)
    alone = Forces(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, M1=1.0)
    if frame.action in ("compression", "tension"):
        alone = replace(alone, brace1=1.0 if frame.action == "tension" else -1.0, M1=0.0)
    else:
        frame = _with_free_loaded_end(frame)
    if frame.layout == "X":  # the far brace takes all that the near one brings
        return Forces(0.0, 0.0, frame.chord_preload, 0.0, frame.chord_preload, 0.0), alone
    preload, per_load = _solve(frame, alone)
    return preload, alone if frame.action == "out-of-plane-moment" else per_load


def _with_free_loaded_end(joint: HollowJoint) -> HollowJoint:
    ends = joint.ends | {"brace1": HeldEnd(0.0, 0.0, 0.0)}
    if joint.layout != "K" and len(joint.sliding_chord_ends) == 2:  # a couple needs no hold, but the matrix does
        ends["chord_right"] = replace(ends["chord_right"], along=RIGID)
    return replace(joint, ends=ends)


def _frame_of(joint: TubularJoint) -> HollowJoint:
    if joint.design.supports == "case":
        return joint.description
    ends = {end: Support(slides=getattr(joint.supports, end).is_free_along) for end in _HELD_ENDS}
    is_held = joint.brace2 or not all(end.slides for name, end in ends.items() if name != "brace2")
    supports = Supports(**ends, brace1="free" if is_held else "pinned")
    # With no springs only the ratio of the moduli matters, and a designer's frame has one steel.
    one_steel = dict.fromkeys(joint.materials, joint.materials[joint.chord.material])
    return joint.model_copy(update={"supports": supports, "materials": one_steel}).description


def _solve(joint: HollowJoint, action: Forces) -> tuple[Forces, Forces]:
    has_brace2 = joint.layout == "K"
    # Axes that meet within a millimetre share a node; so short a beam would only spoil the matrix.
    offset = joint.spacing.offset if has_brace2 and abs(joint.spacing.offset) >= 1 else 0.0
    xs = sorted({-joint.chord.length / 2, 0.0, offset, joint.chord.length / 2})
    chord = [
        _Beam(i, i + 1, 0.0, _stiffness(joint.chord, right - left)) for i, (left, right) in enumerate(pairwise(xs))
    ]
    supported = {0: "chord_left", len(xs) - 1: "chord_right", len(xs): "brace1"}
    angle = math.pi - math.radians(joint.brace1.angle)
    braces = [_Beam(xs.index(0.0), len(xs), angle, _stiffness(joint.brace1, joint.brace1.length))]
    if has_brace2:
        angle = math.radians(joint.brace2.angle)
        braces.append(_Beam(xs.index(offset), len(xs) + 1, angle, _stiffness(joint.brace2, joint.brace2.length)))
        supported[len(xs) + 1] = "brace2"

    loads = np.zeros((3 * (len(xs) + len(braces)), 2))
    loads[0, 0] = -joint.chord_preload * joint.ends["chord_left"].slides
    loads[3 * (len(xs) - 1), 0] = joint.chord_preload * joint.ends["chord_right"].slides
    loads[3 * len(xs) : 3 * len(xs) + 3, 1] = action.brace1, 0.0, action.M1
    held = {node: joint.ends[end].springs for node, end in supported.items()}
    ends = _end_forces(chord + braces, held, loads, on_chord=len(xs))
    N2 = ends[-1][3] if has_brace2 else np.zeros(2)
    left, right = ends[0], ends[len(chord) - 1]
    table = np.array([(0.0, action.brace1), N2, left[3], left[5], right[3], -right[2]])
    preload, per_load = Forces(*table[:, 0].tolist()), replace(Forces(*table[:, 1].tolist()), M1=action.M1)
    preload = replace(preload, V_left=float(left[1, 0]), V_right=float(right[1, 0]))
    per_load = replace(per_load, V_left=float(left[1, 1]), V_right=float(right[1, 1]))
    if has_brace2 and action.M1:
        _, shear, at_axis, *_ = ends[-1][:, 1].tolist()
        per_load = replace(per_load, M2=shear * joint.chord.h / (2 * joint.brace2.sin) - at_axis)
    return preload, per_load


def _end_forces(beams: list[_Beam], held: dict[int, Springs], loads: Matrix, on_chord: int) -> list[Matrix]:
    """Solve the frame. A brace's far node keeps the brace's own axes, in which its supports and its load act."""
    K = np.zeros((len(loads), len(loads)))
    turns = []
    for beam in beams:
        c, s = math.cos(beam.angle), math.sin(beam.angle)
        turn = np.eye(6)
        if beam.end >= on_chord:
            turn[:2, :2] = [[c, s], [-s, c]]
        K[np.ix_(beam.freedoms, beam.freedoms)] += turn.T @ beam.stiffness @ turn
        turns.append(turn)
    springs = np.zeros(len(loads))
    for node, stiffnesses in held.items():
        springs[3 * node : 3 * node + 3] = stiffnesses
    free = springs < RIGID
    moves = np.zeros_like(loads)
    moves[free] = np.linalg.solve(K[np.ix_(free, free)] + np.diag(springs[free]), loads[free])
    return [beam.stiffness @ turn @ moves[beam.freedoms] for beam, turn in zip(beams, turns, strict=True)]


def _stiffness(tube: Member, L: float) -> Matrix:
    E = tube.steel.E
    k = np.zeros((6, 6))
    k[np.ix_([0, 3], [0, 3])] = E * tube.A / L * np.array([[1, -1], [-1, 1]])
    bending = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    arms = np.array([1, L, 1, L])
    k[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = E * tube.I / L**3 * np.outer(arms, arms) * bending
    return k
