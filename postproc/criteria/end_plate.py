"""The moment-rotation curve of an end-plate joint, and what is read from it."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import EndPlateSet, RodSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.kinds.end_plate import EndPlateJoint, given
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.bolted_joint import (
    AT_SINGLE_POINTS,
    BALANCE_TOLERANCE,
    Fasteners,
    has_ended,
    prying_force,
    record_criteria,
    record_first_yield,
    record_moment_resistance,
)
from shelljoint.postproc.criteria.common import (
    after_preload,
    curve_times,
    largest_plastic_strain,
)
from shelljoint.postproc.criteria.moment_rotation import (
    stiffness_class,
)
from shelljoint.postproc.criteria.recorded_figures import recorded_values
from shelljoint.postproc.criteria.sections import EdgeSection, section_of


def _beam_section(model: FEModel) -> EdgeSection:
    """Return one channel of the beam, with its half of the weld strips."""
    nodes = model.part_nodes("beam")
    return section_of(model, "beam", nodes[model.nodes[nodes, 2] > model.nodes[nodes, 2].max() - 1e-6], 1)


def _beam_rigidity(joint: EndPlateJoint, model: FEModel) -> float:
    return joint.materials[joint.beam.material].E * (joint.frame.beam_inertia or 2 * _beam_section(model).inertia)


def _joint_rotation(joint: EndPlateJoint, model: FEModel, history: History, *, is_far: bool = False) -> Floats:
    """Return the hogging rotation in radians of a beam's end, less what the column's own bending gives it."""

    def turn(part: str, nodes: str, across: int, along: int) -> Floats:
        return section_of(model, part, model.sets[nodes], across).rotation(history.displacements[nodes][:, :, along])

    beam, root = ("back_beam", EndPlateSet.FAR_ROOT) if is_far else ("beam", EndPlateSet.ROOT)
    beam_end = turn(beam, root, across=1, along=2)
    if joint.load.is_mirrored:
        return beam_end
    # Shear of the web panel belongs to the joint's rotation. These sections rotate only with the column's bending.
    above = turn("column", EndPlateSet.PANEL_TOP, across=2, along=1)
    below = turn("column", EndPlateSet.PANEL_BOTTOM, across=2, along=1)
    return (-1 if is_far else 1) * (beam_end + (above + below) / 2)


def _tip_load(model: FEModel, history: History, web: str) -> Floats:
    """Return the load on a beam's tip in N, for both channels."""
    return after_preload(model, history, -2 * history.total_force(web)[:, 1])


def _tip_displacement(model: FEModel, history: History) -> Floats:
    """Return the first beam's deflection. With two beams the ram follows their mean, so the tip itself is read."""
    followed = EndPlateSet.TIP_WEB if EndPlateSet.FAR_TIP_WEB in model.sets else EndPlateSet.RAM
    return after_preload(model, history, -history.displacements[followed][:, :, 1].mean(axis=1))


def curve_of(joint: EndPlateJoint, model: FEModel, history: History) -> Curve:
    """Return one beam's moment against the joint's rotation, and the forces that carry it."""
    L = joint.beam.length
    force, tip = _tip_load(model, history, EndPlateSet.TIP_WEB), _tip_displacement(model, history)
    rotation = _joint_rotation(joint, model, history)
    bending = force * L**3 / (3 * _beam_rigidity(joint, model))
    forces = {
        f"rod_row{row}_kN": -history.total_force(RodSet.section(row))[:, 2] / 1000 for row in joint.rods.row_numbers
    }
    forces["prying_kN"] = prying_force(history, direction=-1) / 1000
    columns = {
        "rotation_mrad": 1000 * after_preload(model, history, rotation),
        "moment_kNm": force * L / 1e6,
        "tip_formula_rotation_mrad": 1000 * np.arctan((tip - bending) / L),
        "tip_displacement_mm": tip,
        "tip_load_kN": force / 1000,
    }
    columns |= {name: after_preload(model, history, f, relative=False) for name, f in forces.items()}
    if joint.load.moment_ratio is not None:
        far_rotation = _joint_rotation(joint, model, history, is_far=True)
        columns["far_rotation_mrad"] = 1000 * after_preload(model, history, far_rotation)
        columns["far_moment_kNm"] = _tip_load(model, history, EndPlateSet.FAR_TIP_WEB) * L / 1e6
    return Curve(columns)


def is_settled(joint: EndPlateJoint, curve: Curve) -> bool:
    return has_ended(curve, joint.load.rotation)


def moment_imbalance(joint: EndPlateJoint, model: FEModel, history: History) -> float:
    """Return the largest moment that nuts and column fail to balance on the beam and plate, over the applied one.

    It is taken about the plate's mid-plane, in which the rods' shear acts.
    """
    root, web = EndPlateSet.ROOT, EndPlateSet.TIP_WEB
    plate_z = model.nodes[model.sets[root], 2].mean() + history.displacements[root][:, :, 2].mean(axis=1)
    tip_z = model.nodes[model.sets[web], 2] + history.displacements[web][:, :, 2]
    arms = tip_z - plate_z[:, None]
    applied = -(history.forces[web][:, :, 1] * arms).sum(axis=1)
    on_plate = -np.sum(list(history.contact_forces.values()), axis=0)  # the plate is every pair's master
    resisting = on_plate[:, 3] + plate_z * on_plate[:, 1]
    return float(np.abs(applied + resisting).max() / np.abs(applied).max())


def extract(joint: EndPlateJoint, solved: Solved) -> Outcome:
    model, history, fields = solved.model, solved.raw.history, solved.raw.fields
    assert fields
    curve = curve_of(joint, model, history)
    outcome = Outcome(curve, np.interp(history.times, curve_times(model, history), curve.y).tolist())
    first = {name: float(values[1]) for name, values in curve.columns.items()}
    stiffness = 1000 * first["moment_kNm"] / first["rotation_mrad"]
    imbalance = moment_imbalance(joint, model, history)
    outcome.quantities |= {
        "initial_stiffness_kNm_per_rad": stiffness,
        "tip_formula_stiffness_kNm_per_rad": 1000 * first["moment_kNm"] / first["tip_formula_rotation_mrad"],
        "tip_flexibility_mm_per_kN": first["tip_displacement_mm"] / first["tip_load_kN"],
        "moment_imbalance_pct": 100 * imbalance,
    }
    if imbalance > BALANCE_TOLERANCE:
        outcome.warnings.append(
            Notice(
                f"The rod and contact forces miss the applied moment by {100 * imbalance:.1f} %.",
                code="contact-imbalance",
                severity="doubt",
            )
        )
    EI = _beam_rigidity(joint, model) / 1e9
    outcome.findings["stiffness_class"] = stiffness_class(stiffness, EI, joint.frame.span / 1000, joint.frame.braced)
    if joint.load.analysis == "full":
        rods, load = Fasteners("rod", joint.rods.row_numbers, given(joint.rods.capacity)), joint.load
        steels = {part: joint.materials[getattr(joint, part).material] for part in ("plate", "column", "beam", "rods")}
        record_first_yield(model, fields, {part: steel.yield_stress for part, steel in steels.items()}, outcome)
        curve.columns["plastic_strain"] = after_preload(model, history, largest_plastic_strain(fields), relative=False)
        record_criteria(outcome, rods, load.rotation, is_clamped=bool(joint.rods.pretension or load.column_axial < 0))
        outcome.warnings += [*_mesh_warnings(joint), AT_SINGLE_POINTS]
        beam, column = _beam_moment(joint, model), _column_moment(joint, model)
        record_moment_resistance(outcome, rods, beam, column, joint.applied_limits.bolted_rotation)
    return outcome


def _beam_moment(joint: EndPlateJoint, model: FEModel) -> float:
    """Return the beam's plastic moment in kN·m."""
    return 2 * _beam_section(model).plastic_modulus * joint.materials[joint.beam.material].yield_stress / 1e6


def _column_moment(joint: EndPlateJoint, model: FEModel) -> float:
    """Return the column's plastic moment in kN·m."""
    end = section_of(model, "column", model.sets[EndPlateSet.BASE], 2)
    modulus = 2 ** len(model.mirrors) * float(end.areas @ np.abs(end.positions))
    return modulus * joint.materials[joint.column.material].yield_stress / 1e6


def _mesh_warnings(joint: EndPlateJoint) -> list[Notice]:
    """Give the error of this quality of mesh, as the validation recorded it."""
    quality, record = joint.mesh.quality, recorded_values("end-plate")
    if quality == "fine":
        return []
    own, fine = record["full-draft" if quality == "draft" else "full-thin-plate"], record["full-fine"]
    resistance, knee = (100 * (own[name] / fine[name] - 1) for name in ("moment_resistance_kNm", "yield_moment_kNm"))
    return [
        Notice(
            f"The curve's knee depends on the mesh. For the bundled joint the {quality} mesh, against the fine one, "
            f"raises the resistance by {resistance:.0f} % and the yield moment by {knee:.0f} %.",
            code="mesh-dependent",
            quantities=["moment_resistance_kNm", "yield_moment_kNm"],
        )
    ]
