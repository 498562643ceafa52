"""The curve and the loads of a stub."""

from collections.abc import Iterator

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.node_sets import StubSet
from shelljoint.model.fe.raw import FIRST_FACE, SECOND_FACE, Fields, History, Solved
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import PEAK_DROP, Curve, Outcome
from shelljoint.model.sections.overall_buckling import whole_loads
from shelljoint.postproc.criteria.common import largest_plastic_strain, stresses_at
from shelljoint.postproc.criteria.first_yield import first_yield
from shelljoint.postproc.criteria.readings import PEAK, highest, record
from shelljoint.postproc.criteria.recorded_figures import against_tests
from shelljoint.postproc.criteria.snaps import lasting_fall, peak_past_snaps

_SETTLING_DROP = 0.03
_PAST_EULER = 1.03


def _from_zero(values: Floats) -> Floats:
    """Put the origin before the values. Seating an uneven end already loads a stub, so every step is on its curve."""
    return np.concatenate([[0.0], values])


def curve_of(model: FEModel, history: History) -> Curve:
    """Return load against shortening, and how far each channel's flange tips close at mid-height."""
    shortening = -history.displacements[StubSet.RAM][:, 0, 2]
    columns = {
        "displacement_mm": _from_zero(shortening),
        "load_kN": _from_zero(-history.total_force(StubSet.TOP)[:, 2] / 1000),
    }
    for part in model.parts:
        tips, moves = model.nodes[model.sets[StubSet.tips(part)]], history.displacements[StubSet.tips(part)]
        across = (tips[1] - tips[0]) / np.linalg.norm(tips[1] - tips[0])
        columns[f"flange_closing_{part[-1]}_mm"] = _from_zero((moves[:, 0] - moves[:, 1]) @ across)
    if StubSet.MIDDLE in model.sets:
        columns |= {name: _from_zero(values) for name, values in _sway(model, history).items()}
    return Curve(columns)


def _sway(model: FEModel, history: History) -> dict[str, Floats]:
    """Return how far the webs have moved and turned at mid-length, from their initial shape."""
    places, moves = model.nodes[model.sets[StubSet.MIDDLE], :2], history.displacements[StubSet.MIDDLE][:, :, :2]
    arms, shift = places - places.mean(axis=0), moves.mean(axis=1)
    turn = (arms[:, 0] * moves[:, :, 1] - arms[:, 1] * moves[:, :, 0]).sum(axis=1) / (arms**2).sum()
    twist = np.degrees(np.arcsin(turn.clip(-1, 1)))
    return {"deflection_x_mm": shift[:, 0], "deflection_y_mm": shift[:, 1], "twist_deg": twist}


def _seating(stub: Stub) -> float:
    """Return the shortening in mm up to which twist or residual stress may give a small load of either sign."""
    steel = stub.materials[stub.channel.material]
    return 0.02 * stub.length * steel.yield_stress / steel.E


def is_settled(stub: Stub, curve: Curve) -> bool:
    return lasting_fall(curve, _SETTLING_DROP, _seating(stub)) is not None


def has_fallen(stub: Stub, solved: Solved) -> bool:
    """Tell whether the load has passed a peak from which it will not recover."""
    return lasting_fall(curve_of(solved.model, solved.raw.history), PEAK_DROP, _seating(stub)) is not None


def highest_load(stub: Stub, solved: Solved) -> float:
    """Return the peak in kN; or the highest load that was reached, which is on the safe side."""
    curve = curve_of(solved.model, solved.raw.history)
    return (peak_past_snaps(curve, _seating(stub)) or highest(curve)).y


def nodal_modes(buckling: Solved) -> list[Floats]:
    """Return each eigenvector at the model's own nodes: the mean of the shell's two faces."""
    model, fields = buckling.model, buckling.raw.fields
    assert fields
    shells = np.vstack([block.nodes for block in model.blocks])
    faces = fields.cells[:, [FIRST_FACE, SECOND_FACE]]
    modes = [np.zeros_like(model.nodes) for _ in fields.frames]
    for mode, frame in zip(modes, fields.frames, strict=True):
        mode[shells] = frame.displacement[faces].mean(axis=1)
    return modes


def extract(stub: Stub, buckling: Solved, collapse: Solved | None) -> Outcome:
    """Return the results of the buckling analysis and, if it was run, the collapse analysis."""
    reference = -buckling.model.steps[0].forces[0].value / 1000
    curve = curve_of(collapse.model, collapse.raw.history) if collapse else None
    outcome = Outcome(curve or Curve({"displacement_mm": np.zeros(1), "load_kN": np.zeros(1)}))
    outcome.mode_loads = [factor * reference for factor in buckling.raw.buckling_factors]
    lowest = min(load for load in outcome.mode_loads if load > 0)
    channel = stub.channel
    cut_by_bends = (4 if channel.lip else 2) * (2 - np.pi / 2) * channel.bend * channel.thickness
    area = stub.channel_count * (channel.area - cut_by_bends)
    outcome.quantities |= {"buckling_load_kN": lowest, "buckling_stress_MPa": 1000 * lowest / area}
    outcome.tables["modes"] = {"mode": list(range(1, len(outcome.mode_loads) + 1)), "load_kN": outcome.mode_loads}
    if stub.is_screwed:
        outcome.warnings.append(
            Notice(
                "buckling_load_kN ignores the contact between the channels, as any linear analysis must.",
                code="contact-ignored",
                quantities=["buckling_load_kN"],
            )
        )
    if collapse:
        _collapse(stub, collapse, outcome)
    return outcome


def _between_ends(stub: Stub, fields: Fields) -> Ints:
    """The ends themselves are left out: their restraints make the stress there singular."""
    return np.flatnonzero(np.abs(fields.points[:, 2] - stub.length / 2) < stub.length / 2 - stub.channel.thickness)


def _collapse(stub: Stub, solved: Solved, outcome: Outcome) -> None:
    history, fields, curve = solved.raw.history, solved.raw.fields, outcome.curve
    assert fields
    outcome.frame_loads = curve.y[1:].tolist()
    inside = _between_ends(stub, fields)
    curve.columns["plastic_strain"] = _from_zero(largest_plastic_strain(fields, inside))
    stresses = [np.zeros((len(inside), 6)), *stresses_at(fields, inside)]
    yielding = first_yield(curve, stresses, stub.materials[stub.channel.material].yield_stress)
    record(outcome, "first_yield_load_kN", "first yield", yielding, "the stub stayed elastic")
    reason = "the load had not fallen when the run ended"
    top = record(outcome, "peak_load_kN", PEAK, peak_past_snaps(curve, _seating(stub)), reason)
    record(outcome, "max_load_kN", "", highest(curve), "")
    outcome.quantities["shortening_at_peak_mm"] = top.x if top else None
    may_recover = solved.model.can_be_damped and not has_fallen(stub, solved)
    outcome.answered = top is not None and not stub.load.displacement and not may_recover
    most = int(np.argmax(curve.y))
    for name in [name for name in curve.columns if name.startswith("flange_closing")]:
        outcome.quantities[name.replace("_mm", "_at_max_load_mm")] = float(curve.columns[name][most])
    if "twist_deg" in curve.columns:
        deflection = np.hypot(curve.columns["deflection_x_mm"], curve.columns["deflection_y_mm"])
        outcome.quantities["deflection_at_max_load_mm"] = float(deflection[most])
        outcome.quantities["twist_at_max_load_deg"] = float(abs(curve.columns["twist_deg"][most]))
        outcome.warnings += _passed_buckling(stub, float(curve.y[most]))
    if stub.screw_positions:
        forces = np.array([_from_zero(f) for name, f in history.spring_forces.items() if "screw" in name])
        x, y, z = forces.reshape(-1, 3, len(curve.y)).transpose(1, 0, 2) / 1000
        shear = np.hypot(x, z)
        outcome.tables["screws"] = {
            "screw": list(range(1, len(y) + 1)),
            "position_mm": np.repeat(stub.screw_positions, stub.screws.rows).tolist(),
            "shear_at_max_load_kN": shear[:, most].tolist(),
            "tension_at_max_load_kN": y[:, most].tolist(),
        }
        outcome.quantities["max_screw_shear_kN"] = float(shear[:, : most + 1].max())
        outcome.quantities["max_screw_tension_kN"] = float(y[:, : most + 1].max())
    outcome.warnings += [
        against_tests("peak_load_kN", "Cold-formed stubs"),
        Notice(
            "first_yield_load_kN is read at a single point of the surface, and depends on the mesh.",
            code="mesh-dependent",
            quantities=["first_yield_load_kN"],
        ),
    ]


def _passed_buckling(stub: Stub, load: float) -> Iterator[Notice]:
    """Warn of a load above Euler's. A bowed column cannot carry that, so the solve must have missed its buckling."""
    euler = whole_loads(stub).flexural / 1000
    if load > _PAST_EULER * euler:
        yield Notice(
            f"The load passes Euler's load of {euler:.4g} kN, so the solve has missed the member's buckling and the "
            "result is too high. Give a larger imperfection.bow, or a higher solver.refinement.",
            "missed-buckling",
            "doubt",
            ["peak_load_kN", "max_load_kN"],
        )
