"""The moment-rotation curve of a hollow-section joint in a test rig, and what is read from it."""

import math

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.planar.description import HollowJoint
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.common import after_preload, curve_times
from shelljoint.postproc.criteria.moment_rotation import stiffness_class, strength_class
from shelljoint.postproc.criteria.readings import Reading, crossing, record, record_resistance
from shelljoint.postproc.criteria.springs import STIFFEST, record_spring
from shelljoint.postproc.criteria.tube_flexibility import members_movement
from shelljoint.postproc.criteria.tube_limits import (
    MEMBERS,
    deformation_limit,
    record_highest,
    record_strain_limit,
    settling_travel,
)
from shelljoint.postproc.criteria.tube_members import failure_at, member_warning, record_member_failure, worst_members

_ROTATED = "rotation limit"


def _bent_section(joint: HollowJoint) -> HollowSection:
    return joint.brace1 if joint.action == "moment" else joint.brace1.turned


def limit_mrad(joint: HollowJoint) -> float:
    return 1000 * joint.limits.foot_rotation(joint.chord.b, _bent_section(joint).h)


def _end_state(joint: HollowJoint, model: FEModel, history: History, *, is_linear: bool) -> tuple[Floats, Floats]:
    """Return the loaded end's rotation in radians and its moment in N·mm. An X joint's is the mean of both."""
    ends = [name for name in (TubeSet.LOADED_END, TubeSet.FAR_BRACE) if name in model.sets]
    dof = 2 if joint.action == "moment" else 1
    arm = joint.brace1.radius
    signs = [1 if dof == 2 and end == TubeSet.LOADED_END else -1 for end in ends]
    turns = [sign * history.displacements[TubeSet.turning(e)][:, 0, dof] for e, sign in zip(ends, signs, strict=True)]
    sine = np.mean(turns, axis=0) / arm
    couple = -history.spring_forces[TubeSet.DRIVE] * arm * 2 ** len(model.mirrors)
    # The end's forces keep their direction, so their arm shortens as it turns.
    return (sine, couple) if is_linear else (np.arcsin(sine), couple * np.sqrt(1 - sine**2))


def flexibilities(case: TubularJoint, elastic: Solved) -> tuple[float, float]:
    """Return the flexibility of the members and that of the joint itself, in rad/(N·mm)."""
    joint = case.description
    rotation, moment = (float(v[-1]) for v in _end_state(joint, elastic.model, elastic.raw.history, is_linear=True))
    members = members_movement(joint, elastic, moment)
    own = max(rotation - members, STIFFEST * rotation)
    return (rotation - own) / moment, own / moment


def curve_of(case: TubularJoint, model: FEModel, members_flexibility: float, history: History) -> Curve:
    """Return the curve under monotonic loading, where the rotation is never allowed to decrease."""
    curve = unsmoothed_curve(case, model, members_flexibility, history)
    np.maximum.accumulate(curve.x, out=curve.x)
    return curve


def unsmoothed_curve(case: TubularJoint, model: FEModel, members_flexibility: float, history: History) -> Curve:
    """Return the moment at the chord's face against the joint's own rotation, from the state after any preload."""
    joint = case.description
    rotation, moment = _end_state(joint, model, history, is_linear=False)
    moments = after_preload(model, history, moment, relative=False)
    # Under a chord preload the end's rotation is prescribed from a linear estimate, which leaves a small moment there.
    # That moment counts at every later point, but the curve starts from zero.
    moments[0] = 0.0
    end = after_preload(model, history, rotation)
    used = np.array([state.utilisation for state in worst_members(joint, model, history)])
    own = end - members_flexibility * after_preload(model, history, moment)
    return Curve(
        {
            "rotation_mrad": 1000 * own,
            "moment_kNm": moments / 1e6,
            "end_rotation_mrad": 1000 * end,
            MEMBERS: after_preload(model, history, used, relative=False),
        }
    )


def _last_rotation(case: TubularJoint, curve: Curve) -> float:
    return case.load.rotation or settling_travel(curve, curve.x / limit_mrad(case.description))


def is_settled(case: TubularJoint, curve: Curve) -> bool:
    return len(curve.x) > 1 and bool(curve.x[-1] >= _last_rotation(case, curve))


def deformation_share(case: TubularJoint, elastic: Solved) -> float:
    """Return how much of the rotation limit the linear solve uses."""
    joint = case.description
    moment = _end_state(joint, elastic.model, elastic.raw.history, is_linear=True)[1][-1]
    return float(1000 * flexibilities(case, elastic)[1] * moment / limit_mrad(joint))


def extract(case: TubularJoint, elastic: Solved, solved: Solved) -> Outcome:
    joint, model, history = case.description, solved.model, solved.raw.history
    members, own = flexibilities(case, elastic)
    curve = curve_of(case, model, members, history)
    outcome = Outcome(curve, np.interp(history.times, curve_times(model, history), curve.y).tolist())
    stiffness = 1e-6 / own
    end = _last_rotation(case, curve)
    limit = limit_mrad(joint)
    outcome.end = case.load.rotation or math.inf
    outcome.quantities |= {"initial_stiffness_kNm_per_rad": stiffness, "rotation_limit_mrad": limit}
    if math.isclose(own / (own + members), STIFFEST):
        outcome.warnings.append(
            Notice(
                "initial_stiffness_kNm_per_rad is a lower bound: the joint is too stiff to tell from its members.",
                code="stiffness-bound",
                quantities=["initial_stiffness_kNm_per_rad"],
            )
        )
    assert case.frame.span
    EI = joint.brace1.steel.E * _bent_section(joint).I / 1e9
    outcome.findings["stiffness_class"] = stiffness_class(stiffness, EI, case.frame.span / 1000, case.frame.braced)

    rotated = crossing(curve, curve.x, limit) if end >= limit else None
    deformation, at_foot = deformation_limit(joint, solved, curve, end)
    if deformation == f"{_ROTATED} at brace1":
        # Out of the plane, the foot's rotation includes the chord's twist, which is not part of the joint's rotation.
        # So the foot's own reading counts only in the plane.
        in_plane = at_foot if joint.action == "moment" else None
        readings = [reading for reading in (rotated, in_plane) if reading]
        rotated = min(readings, key=lambda reading: reading.x, default=None)
        at_foot = None
    record(outcome, "rotation_limit_moment_kNm", _ROTATED, rotated, f"the run ended before {limit:.3g} mrad")
    strained = record_strain_limit(joint, solved, outcome, "strain_limit_moment_kNm", end)
    record_highest(outcome, "peak_moment_kNm", "max_moment_kNm", end)
    member = crossing(curve, curve.columns[MEMBERS], 1.0)
    failure = failure_at(member, curve, solved, worst_members(joint, model, history)) if member else ""
    record_member_failure(outcome, "member_failure_moment_kNm", failure, member)
    limits = {_ROTATED: rotated, deformation: at_foot, joint.limits.strain_words: strained, failure: member}
    _resistance(joint, outcome, limits, failure)
    record_spring(outcome, "moment_resistance_kNm", end)
    outcome.answered = outcome.quantities["moment_resistance_kNm"] is not None and not case.load.rotation
    return outcome


def _resistance(joint: HollowJoint, outcome: Outcome, limits: dict[str, Reading | None], failure: str) -> None:
    reason = "the run reached neither a peak, nor the rotation or strain limit, nor a member's failure"
    governing = record_resistance(outcome, "moment_resistance_kNm", limits, reason)
    outcome.quantities["secant_stiffness_kNm_per_rad"] = None
    outcome.findings["strength_class"] = "unknown"
    if not governing:
        return
    label, reading = governing
    service = outcome.curve.crossing(outcome.curve.y, 2 / 3 * reading.y)
    if service and service[0] > 0:
        outcome.quantities["secant_stiffness_kNm_per_rad"] = 1000 * service[1] / service[0]
    plastic = _bent_section(joint).Wpl * joint.brace1.steel.yield_stress / 1e6
    outcome.findings["strength_class"] = strength_class(round(reading.y / plastic, 3), 1.0)
    if label == failure:
        outcome.warnings.insert(0, member_warning(label, reading.y, "kNm", "moment_resistance_kNm"))
