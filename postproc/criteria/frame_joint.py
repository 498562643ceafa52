"""The load factor of a hollow-section joint under the forces of a frame analysis."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.planar.chord_forces import drive_force, side_forces
from shelljoint.model.planar.description import HollowJoint
from shelljoint.postproc.criteria.common import after_preload
from shelljoint.postproc.criteria.readings import crossing, record
from shelljoint.postproc.criteria.tube_averages import averaged_stress_share
from shelljoint.postproc.criteria.tube_feet import deformation_shares, indentation
from shelljoint.postproc.criteria.tube_limits import (
    DEFORMED,
    MEMBERS,
    deformation_limit,
    record_highest,
    record_load_factor,
    record_strain_limit,
    settling_travel,
)
from shelljoint.postproc.criteria.tube_members import MemberState, section_state


def weakest_member(joint: HollowJoint) -> MemberState:
    """Return the most utilised section under the given forces. The chord is checked beside the braces' feet."""
    states = [section_state(joint, "chord", f.N, f.M, f.about_y, f.about_x, f.V) for f in side_forces(joint)]
    states += [section_state(joint, n, b.force, b.moment, b.moment_out_of_plane) for n, b in joint.braces.items()]
    return max(states, key=lambda state: state.utilisation)


def curve_of(joint: HollowJoint, model: FEModel, history: History) -> Curve:
    """Return the multiple of the given forces against the displacement through which they work."""
    factor = -history.spring_forces[TubeSet.DRIVE] * 2 ** len(model.mirrors) / drive_force(joint)
    columns: dict[str, Floats] = {
        "displacement_mm": -history.displacements[TubeSet.DRIVE][:, 0, 0],
        "load_factor": factor,
        **{f"{name}_indentation_mm": indentation(joint, model, history, name) for name in joint.braces},
        DEFORMED: np.max(list(deformation_shares(joint, model, history).values()), axis=0),
        MEMBERS: factor * weakest_member(joint).utilisation,
    }
    return Curve({name: after_preload(model, history, values) for name, values in columns.items()})


def elastic_travel(joint: HollowJoint, elastic: Solved) -> float:
    """Return the displacement in mm at which an elastic joint nears its limits."""
    assert elastic.raw.fields
    last = {name: values[-1] for name, values in curve_of(joint, elastic.model, elastic.raw.history).columns.items()}
    shares = 2 * last[DEFORMED], last[MEMBERS], averaged_stress_share(joint, elastic.model, elastic.raw.fields) / 1.3
    return float(last["displacement_mm"] / max(shares))


def extract(joint: HollowJoint, solved: Solved) -> Outcome:
    model, history = solved.model, solved.raw.history
    curve = curve_of(joint, model, history)
    outcome = Outcome(curve, curve.y[1:].tolist(), dict.fromkeys(("load_factor", "utilisation", "brace1_force_kN")))
    end = settling_travel(curve, curve.columns[DEFORMED])
    deformation, deformed = deformation_limit(joint, solved, curve, end)
    reason = f"the chord's face deformed by only {100 * curve.up_to(end).columns[DEFORMED].max():.0f} % of its limit"
    record(outcome, "deformation_limit_factor", "deformation limit", deformed, reason)
    strained = record_strain_limit(joint, solved, outcome, "strain_limit_factor", end)
    record_highest(outcome, "peak_factor", "max_factor", end)
    member = weakest_member(joint)
    outcome.quantities["member_failure_factor"] = 1 / member.utilisation

    failed = crossing(curve, curve.columns[MEMBERS], 1)
    limits = {deformation: deformed, joint.limits.strain_words: strained, member.failure: failed}
    if governing := record_load_factor(outcome, limits, member.failure):
        outcome.quantities["brace1_force_kN"] = governing[1].y * abs(joint.brace1.force) / 1000
    return outcome
