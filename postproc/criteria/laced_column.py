"""Buckling loads, the load-shortening curve and the collapse load of a laced column."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import LacedSet
from shelljoint.model.fe.raw import Fields, Frame, History, Solved
from shelljoint.model.kinds.laced_column import DIRECTIONS, LacedColumn
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.common import after_preload
from shelljoint.postproc.criteria.readings import crossing, highest, record
from shelljoint.postproc.criteria.recorded_figures import against_tests

_BUCKLED = "buckling"
_PLATEAU = 0.8  # of the first mode's load: a curve that ends above it, short of any strength, has buckled
_SWAY = 0.5  # a mode is flexural if the four chords move together in more than this share of its squared movement


def curve_of(model: FEModel, history: History) -> Curve:
    columns = {
        "displacement_mm": -history.displacements[LacedSet.TOP_PIN][:, 0, 2],
        "load_kN": history.total_force(LacedSet.BOTTOM)[:, 2] / 1000,
        "deflection_mm": np.linalg.norm(history.displacements[LacedSet.MIDDLE][..., :2].mean(axis=1), axis=1),
    }
    return Curve({name: after_preload(model, history, values) for name, values in columns.items()})


def largest_compression(model: FEModel, fields: Fields, part: str, area: float) -> Floats:
    """Return the largest compression in kN among a part's bars, for each frame."""
    cells = fields.cells[fields.cell_block == model.parts.index(part)]
    # The nodes halfway along a brick are its own, so their stresses are not averaged with a neighbour's.
    # A bar's stress is uniaxial, so the trace is the stress along it, however it lies.
    stresses = [frame.stress[cells[:, 16:], :3] for frame in fields.frames if frame.stress is not None]
    return np.array([-stress.sum(axis=2).mean(axis=1).min() * area / 1000 for stress in stresses])


def _sway_shares(model: FEModel, fields: Fields, mode: Frame) -> Floats:
    """Return the shares of a mode in which the chords move together along x and along y."""
    cells = fields.cells[fields.cell_block == model.parts.index("chords")]
    moves = mode.displacement[cells[:, 16:], :2].mean(axis=1).reshape(4, -1, 2)
    return 4 * (moves.mean(axis=0) ** 2).sum(axis=0) / (moves**2).sum()


def _buckling(outcome: Outcome, solved: Solved) -> None:
    model, fields = solved.model, solved.raw.fields
    assert fields
    outcome.mode_loads = [-factor * model.steps[0].forces[0].value / 1000 for factor in solved.raw.buckling_factors]
    outcome.quantities["buckling_load_kN"] = outcome.mode_loads[0]
    shares = [_sway_shares(model, fields, mode) for mode in fields.frames]
    names = [f"flexure along {DIRECTIONS[s.argmax()]}" if s.sum() > _SWAY else "twist or distortion" for s in shares]
    outcome.findings["buckling_modes"] = ", ".join(names)
    for index, direction in enumerate(DIRECTIONS):
        # A square column's two modes have one load, and come out in any mixture.
        loads = [load for load, s in zip(outcome.mode_loads, shares, strict=True) if s[index] > _SWAY / 2]
        name = f"buckling_load_{direction}_kN"
        outcome.quantities[name] = loads[0] if loads else None
        if not loads:
            outcome.record(name, "", None, "no calculated mode is flexural in this direction; raise load.modes")
    outcome.tables["modes"] = {"mode": list(range(1, len(names) + 1)), "load_kN": outcome.mode_loads}


def extract(
    case: LacedColumn, strength: float, lacing_strength: float, buckling: Solved, collapse: Solved | None
) -> Outcome:
    """Return the results for chords that fail at `strength` N, and lacing that fails at `lacing_strength` N."""
    if collapse is None:
        outcome = Outcome(Curve({"displacement_mm": np.zeros(1), "load_kN": np.zeros(1)}))
        _buckling(outcome, buckling)
        return outcome
    model, history, fields = collapse.model, collapse.raw.history, collapse.raw.fields
    assert fields
    curve = curve_of(model, history)
    for name, part, area in (("chord", "chords", case.chord_section.A), ("lacing", "lacing", case.lacing_area)):
        curve.columns[f"{name}_force_kN"] = after_preload(
            model, history, largest_compression(model, fields, part, area)
        )
    outcome = Outcome(curve, frame_loads=curve.y[1:].tolist())
    _buckling(outcome, buckling)

    force, lowest = curve.columns["chord_force_kN"], outcome.mode_loads[0]
    limits = {
        "chord strength": crossing(curve, force, strength / 1000),
        "lacing strength": crossing(curve, curve.columns["lacing_force_kN"], lacing_strength / 1000),
        # A bow in one plane does not trigger the other modes, so the solve can pass their loads without buckling.
        _BUCKLED: crossing(curve, curve.y, lowest),
    }
    reached = {label: point for label, point in limits.items() if point}
    if not reached and collapse.raw.ending == "finished" and curve.y.max() > _PLATEAU * lowest:
        reached[_BUCKLED] = highest(curve)
    label = min(reached, key=lambda name: reached[name].x, default="none reached")
    reason = f"the chords reached only {force.max():.3g} of {strength / 1000:.3g} kN"
    point = record(outcome, "collapse_load_kN", label, reached.get(label), reason)
    outcome.findings["governing_criterion"], outcome.answered = label, point is not None
    for name in ("deflection_mm", "lacing_force_kN"):
        value = float(np.interp(point.x, curve.x, curve.columns[name])) if point else None
        outcome.quantities[f"collapse_{name}"] = value
    outcome.warnings.append(against_tests("collapse_load_kN", "Laced columns"))
    if label == _BUCKLED:
        outcome.warnings.append(
            Notice(
                "The column buckles in a mode other than its bow before a chord reaches its strength. "
                "collapse_load_kN is that elastic load, which a real column would not reach.",
                code="buckles-first",
                severity="doubt",
                quantities=["collapse_load_kN"],
            )
        )
    return outcome
