"""The moment-rotation curve of an end-plate joint of I sections, and what is read from it."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import EndPlateSet, ISectionSet, RodSet
from shelljoint.model.fe.raw import Fields, History, Solved
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.bolted_joint import (
    AT_SINGLE_POINTS,
    BALANCE_TOLERANCE,
    BEAM_YIELDS,
    Fasteners,
    bolts_of,
    has_ended,
    note_early_end,
    prying_force,
    record_criteria,
    record_first_yield,
    record_moment_resistance,
)
from shelljoint.postproc.criteria.common import after_preload, curve_times, largest_plastic_strain
from shelljoint.postproc.criteria.moment_rotation import stiffness_class
from shelljoint.postproc.criteria.readings import Reading, crossing
from shelljoint.postproc.criteria.recorded_figures import stiffness_range
from shelljoint.postproc.criteria.volumes import volume_samples

_COLUMN_YIELDS = "column yields in bending"
_COLUMN_HINGE = 10.0  # mrad of permanent rotation
_SAME_SHEAR = 1.01  # allows for a rounded beam.length
_SHEARED = 1 / 3  # if the web governs and its panel gives more than this share of the rotation, it fails in shear
_IN_WORDS = {
    "plate": "end plate in bending",
    "column": "column flange in bending",
    "column_web": "column web in compression or tension",
    "beam": "beam flange and web",
    "stiffeners": "column stiffeners",
    "bolts": "bolts in tension",
}


def _strengths(joint: ISectionJoint) -> dict[str, float]:
    steels = {part: joint.materials[name].yield_stress for part, name in joint.steels.items()}
    return steels | {"column_web": steels["column"], "bolts": joint.bolts.fy}


def _rigidity(joint: ISectionJoint) -> float:
    return joint.materials[joint.beam.material].E * joint.beam.I


def _column_rotations(joint: ISectionJoint, history: History) -> tuple[Floats, Floats]:
    """Return in radians how far the column's sections turn at the joint, and the web panel's shear."""
    if joint.load.sides == "both":
        return np.zeros(len(history.times)), np.zeros(len(history.times))
    moves = history.displacements[ISectionSet.PANEL].reshape(-1, 2, 3, 3)  # by level, then back, middle and front
    bending = (moves[:, :, 0, 1] - moves[:, :, 2, 1]).mean(axis=1) / joint.column.mid_depth
    leaning = (moves[:, 1, 1, 2] - moves[:, 0, 1, 2]) / joint.beam.mid_depth
    return bending, leaning - bending


def curve_of(joint: ISectionJoint, model: FEModel, history: History) -> Curve:
    """Return one beam's moment at the column's face against the joint's rotation, and the forces that carry it."""
    force = -2 * history.total_force(ISectionSet.BEAM_END)[:, 1]  # downwards, for both halves
    beam_end = np.arcsin(history.displacements[ISectionSet.BEAM_TURN][:, 0, 2] / (joint.beam.depth / 2))
    # The modelled length of the beam, measured from the column's face.
    start = joint.plate.thickness
    end = model.nodes[model.sets[ISectionSet.BEAM_END][0], 2] - joint.column.depth / 2
    beam_bending = force * (joint.arm - (start + end) / 2) * (end - start) / _rigidity(joint)
    column_bending, panel = _column_rotations(joint, history)
    signed = {
        "rotation_mrad": 1000 * (beam_end - beam_bending - column_bending),
        "moment_kNm": force * joint.arm / 1e6,
        "panel_rotation_mrad": 1000 * panel,
        "column_rotation_mrad": 1000 * column_bending,
        "tip_displacement_mm": -history.displacements[EndPlateSet.RAM][:, 0, 1],
        "tip_load_kN": force / 1000,
    }
    forces = {f"bolt_row{row}_kN": -history.total_force(RodSet.section(row))[:, 2] for row in joint.bolts.row_numbers}
    forces["prying_kN"] = prying_force(history)
    columns = {name: after_preload(model, history, joint.pulled_side * values) for name, values in signed.items()}
    return Curve(
        columns | {name: after_preload(model, history, f / 1000, relative=False) for name, f in forces.items()}
    )


def _column_hinge(curve: Curve) -> Reading | None:
    turned = curve.columns["column_rotation_mrad"]
    return crossing(curve, turned - curve.y * turned[1] / curve.y[1], _COLUMN_HINGE)


def _last_rotation(joint: ISectionJoint, curve: Curve) -> float:
    _, breaking = bolts_of(joint.bolts)
    limits = breaking.limit(curve), _column_hinge(curve)
    return min(joint.load.rotation, *(limit.x for limit in limits if limit), np.inf)


def is_settled(joint: ISectionJoint, curve: Curve) -> bool:
    return len(curve.x) > 1 and has_ended(curve, _last_rotation(joint, curve))


def _moment_imbalance(joint: ISectionJoint, history: History) -> float:
    """Return the largest moment that washers and column fail to balance about the plate, over the applied one."""
    applied = history.total_force(ISectionSet.BEAM_END)[:, 1] * (joint.arm - joint.plate.thickness / 2)
    resisting = np.sum(list(history.contact_forces.values()), axis=0)[:, 3]
    return float(np.abs(applied - resisting).max() / np.abs(applied).max())


def extract(joint: ISectionJoint, solved: Solved) -> Outcome:
    model, history, fields = solved.model, solved.raw.history, solved.raw.fields
    assert fields
    curve = curve_of(joint, model, history)
    outcome = Outcome(curve, np.interp(history.times, curve_times(model, history), curve.y).tolist())
    stiffness, imbalance = float(1000 * curve.y[1] / curve.x[1]), _moment_imbalance(joint, history)
    outcome.quantities |= {
        "initial_stiffness_kNm_per_rad": stiffness,
        "initial_panel_share_pct": float(100 * curve.columns["panel_rotation_mrad"][1] / curve.x[1]),
        "moment_imbalance_pct": 100 * imbalance,
    }
    if imbalance > BALANCE_TOLERANCE:
        outcome.warnings.append(
            Notice(
                f"The bolt and contact forces miss the applied moment by {100 * imbalance:.1f} %.",
                code="contact-imbalance",
                severity="doubt",
            )
        )
    EI = joint.materials[joint.beam.material].E * (joint.frame.beam_inertia or joint.beam.I) / 1e9
    lowest, too_stiff = stiffness_range(stiffness, "End plates on I sections")
    outcome.quantities["lowest_stiffness_kNm_per_rad"] = lowest
    outcome.warnings.append(too_stiff)
    outcome.findings["stiffness_class"] = stiffness_class(lowest, EI, joint.frame.span / 1000, joint.frame.braced)
    if joint.load.analysis == "stiffness":
        return outcome
    end = _last_rotation(joint, curve)
    record_first_yield(model, fields, _strengths(joint), outcome)
    curve.columns["plastic_strain"] = after_preload(model, history, largest_plastic_strain(fields), relative=False)
    bolts, breaking = bolts_of(joint.bolts)
    record_criteria(outcome, bolts, end, is_clamped=bool(joint.bolts.pretension))
    breaking.record_limit(outcome, "bolt_failure_moment_kNm")
    outcome.warnings.append(AT_SINGLE_POINTS)
    _resistance(joint, bolts, solved, outcome)
    outcome.warnings[:0] = missing_shear(joint)
    note_early_end(outcome, bolts, solved.raw)
    outcome.curve = curve.up_to(end)
    return outcome


def missing_shear(joint: ISectionJoint) -> list[Notice]:
    """Return a warning if the model's arm gives it less shear at the design moment than the case has."""
    load = joint.load
    modelled = load.moment_size / joint.arm
    if load.moment is None or load.shear_size <= _SAME_SHEAR * modelled:
        return []
    return [
        Notice(
            f"moment_resistance_kNm and utilisation do not cover load.shear = {load.shear_size / 1000:.4g} kN: the "
            f"beam is loaded {joint.arm:.0f} mm from the column, where load.moment comes with only "
            f"{modelled / 1000:.4g} kN. design_utilisation covers the given shear.",
            code="shear-not-modelled",
            severity="doubt",
            quantities=["moment_resistance_kNm", "utilisation"],
        )
    ]


def _resistance(joint: ISectionJoint, bolts: Fasteners, solved: Solved, outcome: Outcome) -> None:
    curve, fy, is_loaded = outcome.curve, _strengths(joint), joint.load.moment is not None
    beam, column = joint.beam.Wpl * fy["beam"] / 1e6, joint.column.Wpl * fy["column"] / 1e6
    rotation, hinge = joint.applied_limits.bolted_rotation, {_COLUMN_YIELDS: _column_hinge(curve)}
    governing = record_moment_resistance(outcome, bolts, beam, column, rotation, hinge)
    outcome.quantities["panel_share_pct"] = None
    if is_loaded:
        outcome.quantities["utilisation"] = None
    outcome.findings["governing_part"] = "unknown"
    if not governing:
        return
    label, reading = governing
    share = float(np.interp(reading.x, curve.x, curve.columns["panel_rotation_mrad"]) / reading.x)
    outcome.quantities["panel_share_pct"] = 100 * share
    if is_loaded:
        outcome.quantities["utilisation"] = joint.load.moment_size / 1e6 / reading.y
    outcome.marks["resistance"] = reading.x, reading.y
    named = {
        bolts.failure: _IN_WORDS["bolts"],
        BEAM_YIELDS: "beam in bending",
        _COLUMN_YIELDS: "column in bending",
    }
    fields = solved.raw.fields
    assert fields
    frame = len(fields.frames) - len(curve.x) + int(np.argmax(curve.x >= reading.x - 1e-9))
    part = max(fy, key=lambda part: fy[part] * _plastic_volume(solved.model, fields, frame, part))
    yielding = "column web in shear" if part == "column_web" and share > _SHEARED else _IN_WORDS[part]
    outcome.findings["governing_part"] = named.get(label, yielding)


def _plastic_volume(model: FEModel, fields: Fields, frame: int, part: str) -> float:
    """Return the plastic strain summed over a part's steel. Times fy, it is the work that the part has absorbed."""
    strain = fields.frames[frame].plastic_strain
    assert strain is not None
    total = 0.0
    for index, block in enumerate(model.blocks):
        if block.part == part and block.steel.plastic:
            cells = fields.cells[fields.cell_block == index]
            _, volumes, functions = volume_samples(fields, cells)
            total += block.section_factor * float(volumes @ (strain[cells] @ functions.T).ravel())
    return total
