"""The member forces of a joint in a test rig, from a linear frame of beams on the tubes' axes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.kinds.rig_joint import Support, Supports, TubularJoint
from shelljoint.model.planar.beams import (
    ACROSS,
    ALONG,
    FREEDOMS,
    TURNING,
    Beam,
    BeamFrame,
    Rigidities,
    brace_crossings,
    brace_direction,
    chord_stations,
)
from shelljoint.model.planar.description import RIGID, HeldEnd, HollowJoint, Springs

Matrix = NDArray[np.float64]

_HELD_ENDS = ("chord_left", "chord_right", "brace2")
_START, _END = 0, 1  # of a beam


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


def frame_forces(joint: TubularJoint) -> tuple[Forces, Forces]:
    """Return the forces from the chord's preload, and those from 1 N or 1 N·mm of the action on brace 1."""
    frame = _frame_of(joint)
    alone = Forces(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, M1=1.0)
    if frame.action in ("compression", "tension"):
        alone = replace(alone, brace1=1.0 if frame.action == "tension" else -1.0, M1=0.0)
    else:
        frame = _with_free_loaded_end(frame)
    if frame.layout == "X":  # the far brace balances the near one, so the chord carries only its preload
        return Forces(0.0, 0.0, frame.chord_preload, 0.0, frame.chord_preload, 0.0), alone
    preload, per_load = _solve(frame, alone)
    return preload, alone if frame.action == "out-of-plane-moment" else per_load


def _with_free_loaded_end(joint: HollowJoint) -> HollowJoint:
    ends = joint.ends | {"brace1": HeldEnd(0.0, 0.0, 0.0)}
    if joint.layout != "K" and len(joint.sliding_chord_ends) == 2:  # or the stiffness matrix would be singular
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
    """Return the forces from the preload, and those from the action."""
    frame, chord, braces = _beams_of(joint)
    loads = np.zeros((frame.node_count, FREEDOMS, 2))  # load case 0 is the preload, and 1 the action
    loads[0, ALONG, 0] = -joint.chord_preload * joint.ends["chord_left"].slides
    loads[chord[-1].end, ALONG, 0] = joint.chord_preload * joint.ends["chord_right"].slides
    loads[braces["brace1"].end, [ALONG, TURNING], 1] = action.brace1, action.M1
    movements = frame.movements(loads)
    left, right = chord[0].end_forces(movements), chord[-1].end_forces(movements)
    brace2 = braces["brace2"].end_forces(movements) if "brace2" in braces else np.zeros_like(left)
    preload, per_load = (_forces(left[..., case], right[..., case], brace2[..., case]) for case in (0, 1))
    per_load = replace(per_load, brace1=action.brace1, M1=action.M1)
    if "brace2" in braces and action.M1:
        shear, moment_at_axis = brace2[_START, [ACROSS, TURNING], 1].tolist()
        to_face = joint.chord.h / (2 * joint.brace2.sin)
        per_load = replace(per_load, M2=shear * to_face - moment_at_axis)
    return preload, per_load


def _beams_of(joint: HollowJoint) -> tuple[BeamFrame, list[Beam], dict[str, Beam]]:
    """Return the supported frame, the chord's beams from the left, and each brace's beam."""
    frame = BeamFrame()
    stations = chord_stations(joint)
    rigidities = Rigidities.of(joint.chord)
    lengths = np.diff(stations).tolist()
    chord = [frame.add_beam(node, 0.0, length, rigidities) for node, length in enumerate(lengths)]
    braces = {}
    for name, x in brace_crossings(joint).items():
        tube = joint.braces[name]
        braces[name] = frame.add_beam(stations.index(x), brace_direction(joint, name), tube.length, Rigidities.of(tube))
    ends = {"chord_left": 0, "chord_right": chord[-1].end} | {name: beam.end for name, beam in braces.items()}
    springs: dict[int, Springs] = {node: joint.ends[name].springs for name, node in ends.items()}
    for node in range(frame.node_count):
        along, across, turning = springs.get(node, (0.0, 0.0, 0.0))
        frame.support(node, (along, across, RIGID, RIGID, RIGID, turning))  # the frame stays in its plane
    return frame, chord, braces


def _forces(left: Matrix, right: Matrix, brace2: Matrix) -> Forces:
    """Return the forces of one load case, from those on the ends of the chord's outer beams and of brace 2."""
    return Forces(
        brace1=0.0,
        brace2=float(brace2[_END, ALONG]),
        N_left=float(left[_END, ALONG]),
        M_left=float(left[_END, TURNING]),
        N_right=float(right[_END, ALONG]),
        M_right=-float(right[_START, TURNING]),
        V_left=float(left[_START, ACROSS]),
        V_right=float(right[_START, ACROSS]),
    )
