"""How near each member of a tubular joint is to failing by itself, from the reactions of the shell model."""

import math
from dataclasses import dataclass

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.planar.description import HollowJoint, Member
from shelljoint.model.sections.buckling_curves import CURVE_A, european_strut_factor
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.common import curve_times
from shelljoint.postproc.criteria.readings import Reading, record
from shelljoint.postproc.criteria.tube_stability import TubeFrame

_MECHANISM = 2.0  # times the elastic displacement: the twice-elastic-slope rule for a plastic collapse load
_MOSTLY = 0.9  # a failure is called axial if the axial force alone uses this share of the member


@dataclass(frozen=True)
class MemberState:
    utilisation: float  # 1 at failure, and in proportion to the forces
    failure: str  # such as "chord yields in bending"


def worst_members(
    joint: HollowJoint,
    model: FEModel,
    history: History,
    softening: Floats | None = None,
    frame: TubeFrame | None = None,
) -> list[MemberState]:
    """Return the state of the most utilised member at each increment.

    `softening` is the elastic stiffness over the secant one. Without it, the braces' bending is left out.
    """
    frame = frame or TubeFrame(joint)
    tension = _tensions(joint, model, history)
    moments = {end: _chord_moments(joint, model, history, end, tension) for end in ("chord_left", "chord_right")}
    sideways = {end: _chord_out_of_plane(model, history, end) for end in moments}
    brace_moments = {name: _brace_moments(joint, model, history, name) for name in joint.braces}
    per_newton = {name: frame.critical_factor({name: 1.0}) for name in joint.braces}
    couples = _end_couples(model, history) if joint.is_bent else None
    worst = []
    for i in range(len(history.times)):
        states = [section_state(joint, "chord", tension[end][i], moments[end][i], *sideways[end][i]) for end in moments]
        spans = {end: -tension[end][i] for end in moments}
        if (most := max(spans.values())) > 1:
            factor = frame.critical_factor(spans | {"gap": sum(spans.values()) / 2})
            states.append(_strut(joint, "chord", most, factor * most))
        for name in joint.braces:
            force = tension[name][i]
            axial = _strut(joint, name, -force, per_newton[name]) if force < 0 else section_state(joint, name, force)
            states.append(axial)
            if softening is not None:
                states.append(_bent_brace(joint, name, force, brace_moments[name][i], softening[i]))
        if couples is not None:
            states.append(section_state(joint, "brace1", 0.0, *couples[i]))
        worst.append(max(states, key=lambda state: state.utilisation))
    return worst


def failure_at(reading: Reading, curve: Curve, solved: Solved, states: list[MemberState]) -> str:
    """Return how the most utilised member fails in the increment that holds a reading."""
    history = solved.raw.history
    time = np.interp(reading.x, curve.x, curve_times(solved.model, history))
    return states[min(int(np.searchsorted(history.times, time - 1e-9)), len(history.times) - 1)].failure


def record_member_failure(outcome: Outcome, name: str, failure: str, at: Reading | None) -> None:
    """Store the load at which a member fails, unless it does so only as the load falls from the joint's own peak."""
    curve = outcome.curve
    reason = f"no member was utilised more than {100 * curve.columns['member_utilisation'].max():.0f} %"
    if at and curve.up_to(at.x).first_peak():
        at, reason = None, f"the {failure} only after the joint's peak, as the load falls"
    record(outcome, name, failure, at, reason)


def member_warning(failure: str, load: float, unit: str, name: str) -> Notice:
    if load <= 0:
        text = f"The {failure} under load.chord_preload alone, so {name} is zero."
    else:
        text = (
            f"The {failure} at {load:.4g} {unit}, before the joint gives way, so {name} is that member's resistance. "
            "To find the resistance of the joint itself, make the member shorter or stronger."
        )
    return Notice(text, code="member-governs", quantities=[name])


def _tube(joint: HollowJoint, part: str) -> tuple[Member, float]:
    tube = joint.members[part]
    return tube, tube.steel.yield_stress


def section_state(
    joint: HollowJoint,
    part: str,
    tension: float,
    moment: float = 0.0,
    sideways: float = 0.0,
    torque: float = 0.0,
    shear: float = 0.0,
) -> MemberState:
    return tube_state(part, *_tube(joint, part), tension, moment, sideways, torque, shear)


def tube_state(
    part: str,
    tube: HollowSection,
    fy: float,
    tension: float,
    moment: float,
    sideways: float,
    torque: float,
    shear: float,
) -> MemberState:
    sheared_share = 2 / math.pi if tube.circular else tube.h / (tube.b + tube.h)
    in_shear = abs(shear) / (sheared_share * tube.A * fy / math.sqrt(3))
    utilisation = _with_shear(tube.plastic_share(fy, tension, moment, sideways, torque), in_shear, sheared_share)
    if in_shear > _MOSTLY * utilisation:
        return MemberState(utilisation, f"{part} yields in shear")
    if tube.plastic_share(fy, 0.0, T=torque) > _MOSTLY * utilisation:
        return MemberState(utilisation, f"{part} yields in torsion")
    if abs(tension) / (tube.A * fy) < _MOSTLY * utilisation:
        return MemberState(utilisation, f"{part} yields in bending")
    return MemberState(utilisation, f"{part} yields in tension" if tension > 0 else f"{part} squashes")


def _with_shear(bending: float, shear: float, sheared_share: float) -> float:
    """Return the utilisation u at which the sheared walls keep 1 - (2 shear / u - 1)² of fy (EN 1993-1-1, 6.2.10)."""
    if shear <= bending / 2:
        return bending
    # This is the root of bending / u = 1 - sheared_share (2 shear / u - 1)², a quadratic in 1 / u.
    a, b, c = 4 * sheared_share * shear**2, bending - 4 * sheared_share * shear, sheared_share - 1
    return max(shear, 2 * a / (math.sqrt(b**2 - 4 * a * c) - b))


def _bent_brace(joint: HollowJoint, name: str, tension: float, moment: float, softening: float) -> MemberState:
    """Return a brace's state in bending. A hinge is a failure only if it makes a mechanism.

    There is no mechanism while the joint stays stiff. Nor is there one if the moment uses less of the section than the
    axial force does: the brace then sheds the moment as it yields, and goes on carrying its force.
    """
    tube, _ = _tube(joint, name)
    n, m = abs(tension) / tube.A, abs(moment) / tube.Wpl
    share = m / n if m < n else 1.0
    hinge = share * section_state(joint, name, tension, moment).utilisation
    return MemberState(min(hinge, softening / _MECHANISM), f"{name} yields in bending")


def _strut(joint: HollowJoint, part: str, compression: float, critical: float) -> MemberState:
    """Return a member's state against the buckling load of a real, bowed tube (EN 1993-1-1, 6.3.1.2)."""
    tube, fy = _tube(joint, part)
    squash = tube.A * fy
    slenderness = math.sqrt(squash / critical)
    chi = european_strut_factor(slenderness, CURVE_A)  # the curve of hot-finished tubes
    return MemberState(compression / (chi * squash), f"{part} squashes" if chi >= _MOSTLY else f"{part} buckles")


def _reactions(model: FEModel, history: History, end: str) -> Floats:
    """Return the in-plane forces on an end's nodes, for the whole joint, as (increments, nodes, 2)."""
    return 2 ** len(model.mirrors) * history.forces[end][:, :, :2]


def _tensions(joint: HollowJoint, model: FEModel, history: History) -> dict[str, Floats]:
    """Return the axial force in N at each end."""
    ends = ("chord_left", "chord_right", *joint.braces)
    return {end: _reactions(model, history, end).sum(axis=1) @ _outwards(joint, end) for end in ends}


def _outwards(joint: HollowJoint, end: str) -> Floats:
    """Return the direction from the joint to an end."""
    angle = math.radians(joint.braces[end].angle) if end in joint.braces else 0.0
    return np.array([-math.cos(angle) if end in ("chord_left", "brace1") else math.cos(angle), math.sin(angle)])


def _moment_vectors(model: FEModel, history: History, end: str, centres: Floats) -> Floats:
    """Return the moment in N·mm of an end's reactions about one point of the plane for each increment."""
    arms = model.nodes[model.sets[end]] + history.displacements[end]
    arms[:, :, :2] -= centres[:, None]
    moments = np.cross(arms, history.forces[end]).sum(axis=1)
    return moments * [0, 0, 2] if model.mirrors else moments


def _moments_about(model: FEModel, history: History, end: str, centres: Floats) -> Floats:
    return _moment_vectors(model, history, end, centres)[:, 2]


def _end_couples(model: FEModel, history: History) -> Floats:
    """Return the moments in and out of the plane on brace 1's loaded end, as (increments, 2)."""
    moments = _moment_vectors(model, history, TubeSet.LOADED_END, np.zeros((len(history.times), 2)))
    return np.column_stack([moments[:, 2], np.hypot(moments[:, 0], moments[:, 1])])


def _chord_out_of_plane(model: FEModel, history: History, end: str) -> Floats:
    """Return the chord's sideways moment and torque at the origin, on the side of `end`, as (increments, 2)."""
    return _moment_vectors(model, history, end, _chord_movement(model, history, 0.0))[:, [1, 0]]


def _chord_movement(model: FEModel, history: History, x: float) -> Floats:
    """Return the in-plane movement of the chord's underside at x, for each increment."""
    stations, moves = model.nodes[model.sets[TubeSet.UNDERSIDE], 0], history.displacements[TubeSet.UNDERSIDE]
    return np.array([[np.interp(x, stations, move[:, dof]) for dof in (0, 1)] for move in moves])


def _brace_moments(joint: HollowJoint, model: FEModel, history: History, name: str) -> Floats:
    """Return the larger of a brace's moments in N·mm, at its far end and where its axis leaves the chord."""
    direction, radius = _outwards(joint, name), joint.chord.radius
    root = np.array([joint.spacing.offset if name == "brace2" else 0.0, 0.0])
    end = root + joint.braces[name].length * direction + history.displacements[name][:, :, :2].mean(axis=1)
    foot = root + radius / direction[1] * direction
    left, below, right = (_chord_movement(model, history, foot[0] + dx) for dx in (-2 * radius, 0, 2 * radius))
    slope = (right - left)[:, 1] / (4 * radius)
    moved_foot = foot + below - np.outer(2 * radius * slope, [1, 0])
    return np.abs([_moments_about(model, history, name, centres) for centres in (end, moved_foot)]).max(axis=0)


def _chord_moments(
    joint: HollowJoint, model: FEModel, history: History, end: str, tension: dict[str, Floats]
) -> Floats:
    """Return the chord's moment in N·mm just outside the braces' feet, on the side of `end`.

    A chord that is restrained axially at both ends carries load by catenary action once it sags. That help is not
    counted, since it needs abutments that no real chord has.
    """
    side = 1 if end == "chord_right" else -1
    feet = np.intersect1d(model.part_nodes("chord"), np.concatenate([model.part_nodes(b) for b in joint.braces]))
    if not len(feet):  # solids are tied, and share no nodes
        feet = np.concatenate([model.sets[TubeSet.foot(name)] for name in joint.braces])
    x = side * (side * model.nodes[feet, 0]).max()
    centre = np.array([x, 0.0]) + _chord_movement(model, history, x)
    moment = _moments_about(model, history, end, centre)
    if joint.sliding_chord_ends:
        return np.abs(moment)
    cable = np.minimum(tension["chord_left"], tension["chord_right"]).clip(0)
    sag = history.displacements[end][:, :, 1].mean(axis=1) - centre[:, 1]
    return np.maximum(np.abs(moment), np.abs(moment + side * cable * sag))
