"""A hollow-section joint in a test rig to its FE model and steps."""

from dataclasses import replace

from shelljoint.meshing.drives import add_drive, increments_for, pushed_by, stops
from shelljoint.meshing.hollow.assumptions import describe
from shelljoint.meshing.hollow.body import body_of
from shelljoint.meshing.hollow.supports import add_ends
from shelljoint.meshing.steel import elastic_copy
from shelljoint.model.fe import FEModel, Force, Step, Term
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.description import HollowJoint

_LEAD_IN = 0.5  # of the step's time, for a preload; so long that CalculiX does not extrapolate it far
_FURTHEST_TURN = 0.55  # the sine of the loaded end's rotation
_TURNING_SIZE = 0.7  # of the arm, in place of d0 for the longest increment, which is then 16 mrad


def build(joint: TubularJoint) -> FEModel:
    """Return the supported mesh of a resolved joint, without steps."""
    model = supported_mesh(joint.description, joint.mesh, is_half=joint.is_half)
    model.title = joint.name
    model.assumptions.append(_supports_in_words(joint))
    return model


def supported_mesh(joint: HollowJoint, options: MeshOptions, *, is_half: bool) -> FEModel:
    loaded = [TubeSet.LOADED_END, TubeSet.FAR_BRACE] if joint.layout == "X" else [TubeSet.LOADED_END]
    # A brace that yields along its whole length would hide the joint's rotation. So a brace in bending stays elastic
    # away from the joint, and its resistance is checked by formula.
    model, tubes = body_of(joint, options, lambda part, *_: joint.is_bent and part in loaded, is_half=is_half)
    add_ends(model, joint, tubes, loaded)
    if joint.action != "compression" or joint.layout == "X":
        add_drive(model, [_load(model, joint, end) for end in loaded])
    describe(model, joint, tubes, options)
    return model


def _load(model: FEModel, joint: HollowJoint, end: str) -> Term:
    """Return the action on one end. An X joint's two moments balance one another."""
    (shift,), (turn,) = (model.sets[name].tolist() for name in (TubeSet.control(end), TubeSet.turning(end)))
    return {
        "compression": (shift, 0, -1.0),
        "tension": (shift, 0, 1.0),
        "moment": (turn, 2, -1.0 if end == TubeSet.FAR_BRACE else 1.0),
        "out-of-plane-moment": (turn, 1, -1.0),
    }[joint.action]


def _supports_in_words(joint: TubularJoint) -> str:
    ends = {end: s for end, s in joint.supports if end != "brace1" and (end != "brace2" or joint.brace2)}
    held = {end: s.type + " and sliding" * (joint.slides(end) and s.type != "roller") for end, s in ends.items()}
    listed = ", ".join(f"{end} {kind}" for end, kind in held.items())
    return f"Supports: {listed}; loaded end {'free, under a pure couple' if joint.is_bent else joint.supports.brace1}."


def _steps(model: FEModel, joint: HollowJoint, push: Step, travel: float) -> list[Step]:
    push.restraints = pushed_by(model, travel)
    if not joint.chord_preload:
        return [push]
    force = joint.chord_preload / 2 ** len(model.mirrors)
    controls = [model.sets[TubeSet.control(end)] for end in joint.sliding_chord_ends]
    return [Step(push.kind, forces=[Force(int(node), 0, force) for (node,) in controls]), push]


def elastic_model(model: FEModel, joint: TubularJoint) -> FEModel:
    """Return the linear analysis of a 1 mm push, after the preload if there is one."""
    return replace(elastic_copy(model), steps=_steps(model, joint.description, Step("linear"), 1.0))


def collapse_model(model: FEModel, joint: TubularJoint, yield_travel: float, start: float = 0.0) -> FEModel:
    """Return the nonlinear analysis, with increments that are finest near `yield_travel`.

    `start` is how far the preload alone moves the loaded end towards the chord.
    """
    ends = 2 if joint.brace1.through else 1
    size = joint.chord.section.b
    travel = joint.load.displacement or max(ends * size / 2, 8 * yield_travel)
    if joint.is_bent:
        arm = joint.brace1.section.radius
        travel, size = ends * _FURTHEST_TURN * arm, _TURNING_SIZE * arm
    times = stops(increments_for(joint.mesh), yield_travel, travel, ends * size)
    *preload, push = _steps(model, joint.description, Step("nonlinear", times=times), start + travel)
    if preload:
        # In a second step CalculiX would clamp the symmetry plane of an inclined brace, so the preload is applied in
        # the first part of the same step. Meanwhile the loaded end is moved to where the preload alone would take it.
        push.forces = preload[0].forces
        push.lead_in = _LEAD_IN, start / (start + travel)
        push.times = (_LEAD_IN, *(_LEAD_IN + (1 - _LEAD_IN) * time for time in times[:-1]), 1.0)
    return replace(model, steps=[push])
