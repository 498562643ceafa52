"""The curve and the loads of a tubular joint."""

import math

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import SECOND_FACE, Fields, History, RawResult, Solved
from shelljoint.model.fe.shapes import face_functions
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import PEAK_DROP, Curve, Outcome
from shelljoint.postproc.criteria.common import (
    PLASTIC_STRAIN_LIMIT,
    after_preload,
    curve_times,
    largest_plastic_strain,
    part_points,
)
from shelljoint.postproc.criteria.readings import PEAK, Reading, crossing, record, record_resistance, resistance
from shelljoint.postproc.criteria.rig_moment import deformation_share
from shelljoint.postproc.criteria.springs import record_axial_spring
from shelljoint.postproc.criteria.tube_averages import averaged_stress_share
from shelljoint.postproc.criteria.tube_feet import indentation
from shelljoint.postproc.criteria.tube_flexibility import members_movement
from shelljoint.postproc.criteria.tube_limits import (
    MEMBERS,
    deformation_limit,
    first_yield_multiple,
    reaching,
    record_highest,
    record_strain_limit,
    settling_travel,
)
from shelljoint.postproc.criteria.tube_members import (
    MemberState,
    failure_at,
    member_warning,
    record_member_failure,
    worst_members,
)
from shelljoint.postproc.criteria.tube_stability import TubeFrame

_NEARLY_SPENT = 0.9  # a peak may be a member's failure if that member is utilised this much
_KNEE = 1.3  # the averaged elastic stress over fy, at which the first increments aim


def _is_vieiras_kind(joint: TubularJoint) -> bool:
    """Tell whether Vieira's yield criterion applies: a circular chord, a brace in compression, and no overlap."""
    return joint.chord.circular and joint.load.action == "compression" and (joint.gap or 0) >= 0


def curve_of(joint: TubularJoint, model: FEModel, history: History) -> Curve:
    """Return load against the loaded end's displacement, from the state after any preload.

    Load, displacement and indentation are all positive in the direction of the action.
    """
    sign = -1 if joint.load.action == "tension" else 1
    brace = joint.brace1.slant
    inwards = np.array([brace.cos, -brace.sin, 0.0])
    columns = {
        "displacement_mm": -history.displacements[TubeSet.driven(model.sets)][:, 0, 0],
        "load_kN": sign * history.total_force(TubeSet.LOADED_END) @ inwards * 2 ** len(model.mirrors) / 1000,
        "indentation_mm": sign * indentation(joint.description, model, history),
    }
    curve = Curve({name: after_preload(model, history, values) for name, values in columns.items()})
    # A chord preload moves the brace's end. The solve prescribes that movement from a linear estimate, which leaves a
    # small force in the brace. That force is part of the load, so the load is the whole reaction and not its change.
    curve.y[1:] = after_preload(model, history, columns["load_kN"], relative=False)[1:]
    return curve


def elastic_stiffness(joint: TubularJoint, elastic: Solved) -> float:
    """Return the linear solve's load over its displacement, in kN/mm."""
    linear = curve_of(joint, elastic.model, elastic.raw.history)
    return float(linear.y[-1] / linear.x[-1])


def _record_own_spring(joint: TubularJoint, elastic: Solved, outcome: Outcome, end: float) -> None:
    """Record the stiffness and the spring along brace 1 at the chord's face; in an X joint, that of one side."""
    linear = curve_of(joint, elastic.model, elastic.raw.history)
    ends = 2 if joint.brace1.through else 1
    members = members_movement(joint.description, elastic, 1000 * float(linear.y[-1]))
    own = float(linear.x[-1]) / ends - members
    is_whole = len(elastic.raw.history.times) == 1  # a folder of release 0.1 may have a preload in the same solve
    stiffness = (own, float(linear.y[-1]) / own) if own > 0 and is_whole else None
    outcome.record("joint_stiffness_kN_per_mm", "", stiffness, "the joint is too stiff to tell from its members")
    if is_whole:
        record_axial_spring(outcome, end, members / float(linear.y[-1]), ends)


def _members(
    joint: TubularJoint, model: FEModel, history: History, stiffness: float, frame: TubeFrame | None
) -> list[MemberState]:
    """Return the most utilised member at each increment, given the elastic stiffness in kN/mm."""
    curve = curve_of(joint, model, history)
    softening = np.divide(stiffness * curve.x, curve.y, out=np.zeros(len(curve.x)), where=curve.y > 0)
    at_increments = np.interp(history.times, curve_times(model, history), softening)
    return worst_members(joint.description, model, history, at_increments, frame)


def watched_curve(
    joint: TubularJoint, model: FEModel, stiffness: float, history: History, frame: TubeFrame | None = None
) -> Curve:
    """Return the curve with all that `is_settled` needs."""
    curve = curve_of(joint, model, history)
    utilisations = np.array([state.utilisation for state in _members(joint, model, history, stiffness, frame)])
    curve.columns[MEMBERS] = after_preload(model, history, utilisations, relative=False)
    return curve


def _indentation_share(joint: TubularJoint, curve: Curve) -> Floats:
    return curve.columns["indentation_mm"] / (joint.applied_limits.indentation * joint.chord.b)


def is_settled(joint: TubularJoint, curve: Curve) -> bool:
    """Tell whether the run may stop, since going on cannot change the resistance."""
    return len(curve.x) > 1 and bool(curve.x[-1] >= settling_travel(curve, _indentation_share(joint, curve)))


def side_wall_stresses(joint: TubularJoint, model: FEModel, fields: Fields) -> Floats:
    """Return the stresses on the outer face of the criterion's region, as (frames, samples, 6).

    The faces are sampled densely, so that the region's edges do not depend on where the nodes fall.
    """
    assert joint.criterion.half_length and joint.criterion.height
    line = np.linspace(-1, 1, 13)
    functions = face_functions("quad8", np.stack(np.meshgrid(line, line), axis=2).reshape(-1, 2))
    chord = [i for i, block in enumerate(model.blocks) if block.part == "chord"]
    faces = fields.cells[np.isin(fields.cell_block, chord)][:, SECOND_FACE]
    radii = np.hypot(*fields.points[faces[:, 4], 1:].T)
    faces = faces[radii > joint.chord.radius + 0.4 * joint.chord.thickness]  # those of the outer surface
    foot = model.nodes[model.sets[TubeSet.FOOT]]
    centre = (foot[:, 0].min() + foot[:, 0].max()) / 2
    from_centre = np.abs(fields.points[faces, 0] - centre).min(axis=1)
    faces = faces[from_centre <= joint.criterion.half_length + joint.chord.h]
    x, y, _ = np.moveaxis(functions @ fields.points[faces], 2, 0)
    # The stress at a brace's foot is singular. A wide brace reaches into the region, which then stops below the foot.
    below_the_foot = max(foot[:, 1].min() - 1.5 * joint.chord.thickness, joint.chord.radius / 10)
    top = min(joint.criterion.height, below_the_foot)
    face, sample = np.nonzero((np.abs(x - centre) <= joint.criterion.half_length) & (y >= 0) & (y <= top))
    stresses = [frame.stress for frame in fields.frames if frame.stress is not None]
    return np.array([np.einsum("sn,snc->sc", functions[sample], stress[faces[face]]) for stress in stresses])


def first_principal(stress: Floats) -> Floats:
    """Return the largest first principal stress among (samples, 6), or 0 if there are none."""
    tensors = stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    return np.linalg.eigvalsh(tensors)[..., -1].max(axis=-1, initial=0.0)


def elastic_travel(
    joint: TubularJoint, model: FEModel, elastic: RawResult, preload: Solved | None = None
) -> tuple[float, float]:
    """Return the travel in mm at which an elastic joint nears its criteria, and the end's movement under preload."""
    assert elastic.fields and joint.criterion.threshold
    tubes = joint.description
    solved = Solved(model, elastic, {})
    start, used = 0.0, 0.0  # the end's movement and the members' utilisation under the preload
    if preload:
        start = -float(preload.raw.history.displacements[TubeSet.driven(model.sets)][0, 0, 0])
        used = worst_members(tubes, preload.model, preload.raw.history)[0].utilisation
    if _is_vieiras_kind(joint):
        principal = first_principal(side_wall_stresses(joint, model, elastic.fields)[-1])
        stressed = float(principal) / joint.criterion.threshold
    else:
        stressed = averaged_stress_share(tubes, model, elastic.fields) / _KNEE
    if joint.is_bent:
        deformed = deformation_share(joint, solved)
    else:
        deformed = abs(_indentation_share(joint, curve_of(joint, model, elastic.history))[-1])
    members = worst_members(tubes, model, elastic.history)[-1].utilisation / max(1 - used**2, 0.2)
    push = abs(float(elastic.history.displacements[TubeSet.driven(model.sets)][-1, 0, 0]))
    return push / max(stressed, 2 * deformed, members), start


def _bulge(joint: TubularJoint, model: FEModel, fields: Fields) -> Floats:
    """Return the gain in the chord's width under brace 1, for each frame."""
    chord = part_points(model, fields, "chord")
    centre = model.nodes[model.sets[TubeSet.FOOT], 0].mean()
    near = chord[np.abs(fields.points[chord, 0] - centre) < joint.chord.h / 2]
    side = near[np.abs(fields.points[near, 2]) > joint.chord.section.turned.radius * 0.85]
    outward = np.sign(fields.points[side, 2])
    moves = [frame.displacement[side, 2] for frame in fields.frames]
    if model.mirrors:
        return np.array([2 * (move * outward).max() for move in moves])
    return np.array([move[outward > 0].max() - move[outward < 0].min() for move in moves])  # sway does not count


def extract(joint: TubularJoint, elastic: Solved, collapse: Solved, preload: Solved | None = None) -> Outcome:
    """Return the results from the linear solves and the nonlinear solve of one joint."""
    model, history, fields = collapse.model, collapse.raw.history, collapse.raw.fields
    assert fields
    stiffness, linear = elastic_stiffness(joint, elastic), curve_of(joint, elastic.model, elastic.raw.history)
    frame = TubeFrame(joint.description)
    curve = watched_curve(joint, model, stiffness, history, frame)
    curve.columns["bulge_mm"] = after_preload(model, history, _bulge(joint, model, fields))
    if _is_vieiras_kind(joint):
        stress = first_principal(side_wall_stresses(joint, model, fields))
        curve.columns["side_wall_stress_MPa"] = after_preload(model, history, stress, relative=False)
    curve.columns["plastic_strain"] = after_preload(model, history, largest_plastic_strain(fields), relative=False)
    curve.columns[MEMBERS] = curve.columns.pop(MEMBERS)  # so that the other columns keep their places

    outcome = Outcome(curve, frame_loads=np.interp(history.times, curve_times(model, history), curve.y).tolist())
    outcome.quantities["initial_stiffness_kN_per_mm"] = stiffness
    # How far the last increment overshoots the settling point is a matter of chance, so nothing is read beyond it.
    end = math.inf if joint.load.displacement else settling_travel(curve, _indentation_share(joint, curve))
    strengths = {part: tube.steel.yield_stress for part, tube in joint.description.members.items()}
    first_yield_load = first_yield_multiple(strengths, elastic, preload) * float(linear.y[-1])
    _local_criteria(joint, outcome, first_yield_load, end)
    record_highest(outcome, "peak_load_kN", "max_load_kN", end)
    strained = record_strain_limit(joint.description, collapse, outcome, "strain_limit_load_kN", end)
    deformation, deformed = deformation_limit(joint.description, collapse, curve, end)
    indented, overstrained = joint.applied_limits.indentation_words, joint.applied_limits.strain_words
    limits = {deformation.replace(f"{indented} at brace1", indented): deformed, overstrained: strained}
    _resistance(collapse, _members(joint, model, history, stiffness, frame), limits, outcome)
    _record_own_spring(joint, elastic, outcome, end)
    outcome.answered = outcome.quantities["resistance_kN"] is not None and not joint.load.displacement
    outcome.warnings.append(
        Notice(
            "first_yield_load_kN and plastic_strain_5pct_load_kN depend on the mesh: they are read at the foot of a "
            "brace, where the model's stress is singular.",
            code="mesh-dependent",
            quantities=["first_yield_load_kN", "plastic_strain_5pct_load_kN"],
        )
    )
    return outcome


def _local_criteria(joint: TubularJoint, outcome: Outcome, first_yield_load: float, end: float) -> None:
    curve, width, threshold = outcome.curve, joint.chord.b, joint.criterion.threshold
    assert threshold
    settled, reach = curve.up_to(end), reaching(curve, end)
    most = {name: values.max() for name, values in settled.columns.items()}
    if (stress := most.get("side_wall_stress_MPa")) is not None:
        reason = f"the side wall's principal stress reached only {stress:.0f} of {threshold:.0f} MPa"
        record(outcome, "yield_load_kN", "yield criterion", reach("side_wall_stress_MPa", threshold), reason)
    point = settled.crossing(settled.y, first_yield_load)
    outcome.record("first_yield_load_kN", "first yield", point, "no steel yielded before the run ended")
    for percent in (1, 3):
        record(
            outcome,
            f"indentation_{percent}pct_load_kN",
            f"{percent} % indentation",
            reach("indentation_mm", percent / 100 * width),
            f"the indentation reached only {100 * most['indentation_mm'] / width:.2f} % of the chord's width",
        )
    # This load depends far more on the mesh than on the increments, so it never asks for finer increments.
    outcome.record(
        "plastic_strain_5pct_load_kN",
        "5 % plastic strain",
        settled.crossing(settled.columns["plastic_strain"], PLASTIC_STRAIN_LIMIT),
        f"the plastic strain reached only {100 * most['plastic_strain']:.1f} %",
    )


def _is_a_members_peak(curve: Curve, top: Reading) -> bool:
    """Tell whether a member causes a peak: it is close to failure there, and the indentation then slows to half."""
    indented = curve.columns["indentation_mm"]
    has_fallen = (curve.x > top.x) & (curve.y < (1 - PEAK_DROP) * top.y)
    after = int(np.argmax(has_fallen)) or -1  # the first point that has fallen, or else the last of all
    at_peak = np.interp(top.x, curve.x, indented)
    rate_before = at_peak / top.x
    rate_after = (indented[after] - at_peak) / (curve.x[after] - top.x)
    utilisation = np.interp(top.x, curve.x, curve.columns[MEMBERS])
    return bool(utilisation >= _NEARLY_SPENT and rate_after < rate_before / 2)


def _resistance(
    solved: Solved, members: list[MemberState], limits: dict[str, Reading | None], outcome: Outcome
) -> None:
    """Record the highest load up to the first limit or a member's failure, and say which part gave way."""
    curve = outcome.curve
    member = crossing(curve, curve.columns[MEMBERS], 1.0)
    failure = failure_at(member, curve, solved, members) if member else ""
    limits = limits | {failure: member}
    label, top = resistance(curve, limits) or ("", None)
    if top and label == PEAK and _is_a_members_peak(curve, top):
        failure = failure_at(top, curve, solved, members)
        label, member = failure, top
    record_member_failure(outcome, "member_failure_load_kN", failure, member)
    reason = "the run reached neither a peak, nor a deformation or strain limit, nor a member's failure"
    if not (governing := record_resistance(outcome, "resistance_kN", limits, reason)):
        return
    outcome.findings["governing_criterion"], reading = label, governing[1]
    if reading.y <= 0 or label == failure:
        outcome.warnings.insert(0, member_warning(label, reading.y, "kN", "resistance_kN"))
