"""The force-opening curve of a pair of T-stubs, and what is read from it."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import RodSet, TStubSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.kinds.end_plate import given
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.bolted_joint import (
    BALANCE_TOLERANCE,
    bolts_of,
    note_early_end,
    prying_force,
)
from shelljoint.postproc.criteria.common import after_preload, curve_times, largest_plastic_strain
from shelljoint.postproc.criteria.readings import Reading, crossing, highest, record, record_resistance
from shelljoint.postproc.criteria.sections import section_of
from shelljoint.postproc.criteria.springs import record_spring

_NEARLY_SPENT = 0.9  # of a bolt's capacity
_LEAST_PRYING = 0.03  # of the bolts' force
_WEB_YIELDS = "web yields in tension"


def curve_of(pair: TStubPair, model: FEModel, history: History) -> Curve:
    """Return the pull against the flanges' opening under the web, and the forces that carry it."""
    shares = section_of(model, "web", model.sets[TStubSet.ROOT], 1).areas
    opening = 2 * history.displacements[TStubSet.ROOT][:, :, 2] @ shares / shares.sum()
    pull = 2 * history.total_force(TStubSet.GRIP)[:, 2] / 1000
    forces = {f"bolt_row{row}_kN": -history.total_force(RodSet.section(row))[:, 2] for row in pair.bolts.row_numbers}
    forces["prying_kN"] = prying_force(history)
    columns = {
        "displacement_mm": after_preload(model, history, opening),
        "load_kN": after_preload(model, history, pull),
    }
    return Curve(
        columns | {name: after_preload(model, history, f / 1000, relative=False) for name, f in forces.items()}
    )


def _last_opening(pair: TStubPair, curve: Curve) -> float:
    _, breaking = bolts_of(pair.bolts)
    limits = breaking.limit(curve), crossing(curve, curve.y, _web_strength(pair, at_fu=True))
    return min(given(pair.load.displacement), *(limit.x for limit in limits if limit), np.inf)


def is_settled(pair: TStubPair, curve: Curve) -> bool:
    return bool(curve.x[-1] >= _last_opening(pair, curve))


def _web_strength(pair: TStubPair, *, at_fu: bool = False) -> float:
    steel = pair.materials[pair.web_material]
    return pair.web.thickness * pair.flange.length * (steel.tensile_strength if at_fu else steel.yield_stress) / 1000


def extract(pair: TStubPair, solved: Solved) -> Outcome:
    model, history, fields = solved.model, solved.raw.history, solved.raw.fields
    assert fields
    curve = curve_of(pair, model, history)
    bolts, breaking = bolts_of(pair.bolts)
    outcome = Outcome(curve, np.interp(history.times, curve_times(model, history), curve.y).tolist())
    outcome.quantities["initial_stiffness_kN_per_mm"] = float(curve.y[1] / curve.x[1])
    carried = 2 * np.sum([curve.columns[name] for name in bolts.columns], axis=0) - curve.columns["prying_kN"]
    imbalance = np.abs(carried - curve.y).max() / max(curve.y.max(), pair.bolts.pretension / 1000)
    if imbalance > BALANCE_TOLERANCE:
        outcome.warnings.append(
            Notice(
                f"The bolt and contact forces miss the applied tension by {100 * imbalance:.1f} %.",
                code="contact-imbalance",
                severity="doubt",
            )
        )
    if pair.load.analysis == "stiffness":
        return outcome
    curve.columns["plastic_strain"] = after_preload(model, history, largest_plastic_strain(fields), relative=False)
    end = outcome.end = _last_opening(pair, curve)
    _resistance(pair, outcome)
    record_spring(outcome, "plastic_resistance_kN", end)
    bolts.record_limit(outcome, "bolt_capacity_load_kN")
    breaking.record_limit(outcome, "bolt_failure_load_kN")
    record(outcome, "max_load_kN", "", highest(curve, end), "")
    note_early_end(outcome, bolts, solved.raw)
    outcome.curve = curve.up_to(end)
    return outcome


def lasting_rotation(pair: TStubPair, curve: Curve) -> Floats:
    """Return the permanent rotation of each flange in radians, at each point of the curve."""
    return (curve.x - curve.y * curve.x[1] / curve.y[1]) / (2 * pair.m)


def _resistance(pair: TStubPair, outcome: Outcome) -> None:
    curve, bolts = outcome.curve, bolts_of(pair.bolts)[0]
    rotation = pair.applied_limits.bolted_rotation  # the limit of a beam's joint, here on the permanent rotation
    opening = 2 * pair.m * lasting_rotation(pair, curve)
    limit = 2 * (rotation / 1000) * pair.m
    limits = {
        f"{rotation:g} mrad of lasting rotation": crossing(curve, opening, limit),
        bolts.failure: bolts.limit(curve),
        _WEB_YIELDS: crossing(curve, curve.y, _web_strength(pair)),
    }
    reached = np.interp(outcome.end, curve.x, np.maximum.accumulate(opening))
    reason = f"the permanent opening reached only {reached:.2g} of {limit:.2g} mm; raise load.displacement"
    governing = record_resistance(outcome, "plastic_resistance_kN", limits, reason)
    forces = [*bolts.columns, "prying_kN"]
    outcome.quantities |= dict.fromkeys(forces)
    if pair.load.tension is not None:
        outcome.quantities["utilisation"] = None
    outcome.findings["failure_mode"] = "unknown"
    if not governing:
        return
    label, reading = governing
    outcome.quantities |= {name: float(np.interp(reading.x, curve.x, curve.columns[name])) for name in forces}
    outcome.findings["failure_mode"] = label if label == _WEB_YIELDS else _mode(pair, curve, reading)
    outcome.marks["plastic resistance"] = reading.x, reading.y
    if pair.load.tension is not None:
        outcome.quantities["utilisation"] = max(pair.load.tension, 0) / 1000 / reading.y


def _mode(pair: TStubPair, curve: Curve, at: Reading) -> str:
    """Name the mode of EN 1993-1-8, 6.2.4, from the forces at the resistance."""
    bolts, _ = bolts_of(pair.bolts)
    giving_way = min(_NEARLY_SPENT * bolts.capacity, pair.bolts.yield_load)  # a mild bolt yields far below its capacity
    if np.interp(at.x, curve.x, bolts.forces(curve)) < giving_way / 1000:
        return "mode 1: the flange yields"
    prying = np.interp(at.x, curve.x, curve.columns["prying_kN"])
    return "mode 2: flange and bolts yield" if prying > _LEAST_PRYING * (at.y + prying) else "mode 3: the bolts fail"
