"""The stress concentration factors of each brace and action, with the parametric formula beside them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shelljoint.design.fatigue.formulas import Formula, formula_for
from shelljoint.design.limits import outside
from shelljoint.model.assembly.brace_actions import Brace, braces_of
from shelljoint.model.fe import Floats
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice
from shelljoint.model.options.fatigue import BraceAction
from shelljoint.model.outcome import Outcome, ToePlot
from shelljoint.pipeline.analyses.hot_spots.plan import Plan
from shelljoint.pipeline.analyses.hot_spots.readings import Readings, Row, as_table, highest, plot_round
from shelljoint.postproc.criteria.hot_spots.spots import CROWNS, SADDLES, Spots

_ANGLES = {"saddle": SADDLES, "crown": CROWNS}
_NEAREST_STATION = 12.0  # degrees; further from a saddle or a crown, a station does not stand for it
_LOADED = 0.2  # of the loaded brace's force; a supported brace with less has no meaningful factor
_BALANCED = 0.8, 1.25
_TITLES = {"axial": "axial force", "in-plane": "moment in the plane", "out-of-plane": "moment out of the plane"}


@dataclass(frozen=True)
class BraceFactors:
    brace: Brace
    action: BraceAction
    nominal: float  # MPa
    at_spots: Floats  # at every spot of the joint, with its sign
    by_place: dict[str, float]  # NaN where there is no reading
    formula: Formula | None


def factors_of(plan: Plan, readings: Readings) -> Iterator[BraceFactors]:
    braces = braces_of(plan.joint)
    for load_case, unit in plan.actions.items():
        if load_case not in readings.solves:
            continue
        nominal = {name: braces[name].nominal_stress(unit.loads[name], unit.action) for name in unit.braces}
        limits: list[str] = []
        if plan.is_a_rig and unit.action == "axial" and "brace2" in braces:
            reaction = _axial_reaction(readings.solves[load_case], braces["brace2"])
            applied = unit.loads["brace1"].N
            balance = -reaction * braces["brace2"].sin / (applied * braces["brace1"].sin)
            limits += outside("the share of brace1's force that brace2 balances", round(balance, 2), *_BALANCED)
            if abs(reaction) > _LOADED * abs(applied):
                nominal["brace2"] = reaction / braces["brace2"].section.A
        for name, stress in nominal.items():
            at_spots = readings.stress(load_case) / stress
            formula = formula_for(plan.joint, name, unit.action)
            formula = formula and replace(formula, broken_limits=[*formula.broken_limits, *limits])
            places = _by_place(readings.spots, name, at_spots)
            yield BraceFactors(braces[name], unit.action, stress, at_spots, places, formula)


def _axial_reaction(solved: Solved, brace: Brace) -> float:
    """Return the tension in N in a brace whose end is supported. Only the brace's own plane can be a mirror."""
    force = solved.raw.history.total_force(JointSet.end(brace.name))[-1]
    return float(force @ brace.axis) * 2 ** len(solved.model.mirrors)


def _by_place(spots: Spots, brace: str, factors: Floats) -> dict[str, float]:
    """Whatever a brace stands on counts as its chord."""
    found = {}
    for side, is_on_the_brace in (("chord", False), ("brace", True)):
        own = (spots.weld == brace) & ((spots.part == brace) == is_on_the_brace) & spots.is_read
        for place, angles in _ANGLES.items():
            read = [_at_angle(spots.position[own], factors[own], angle) for angle in angles]
            found[f"{side}_{place}"] = float(np.fmax.reduce(np.abs(read)))
        found[f"{side}_max"] = abs(float(factors[highest(factors, own)])) if own.any() else math.nan
    return found


def _at_angle(angles: Floats, values: Floats, angle: float) -> float:
    is_read = np.abs((angles - angle + 180) % 360 - 180).min(initial=np.inf) < _NEAREST_STATION
    return float(np.interp(angle, angles, values, period=360)) if is_read else math.nan


def add_factors(plan: Plan, readings: Readings, outcome: Outcome) -> None:
    if not (found := list(factors_of(plan, readings))):
        return
    if plan.is_a_rig:
        _add_those_of_a_rig(found[0], outcome)
    else:
        _add_the_highest(found, outcome)
    outcome.tables["concentration-factors"] = as_table([row for each in found for row in _rows(each)])
    outcome.toe_plots["concentration-factors"] = [_plot(readings.spots, each) for each in found]
    limits = {(each.formula.source, line): 0 for each in found if each.formula for line in each.formula.broken_limits}
    if limits:
        source, _ = next(iter(limits))
        words = f"{source}'s formulas are outside their range: {'; '.join(line for _, line in limits)}."
        formulas = [name for name in outcome.quantities if name.startswith("formula_")]
        outcome.warnings.append(Notice(words, code="formula-outside-validity", quantities=formulas))


def _add_those_of_a_rig(loaded: BraceFactors, outcome: Outcome) -> None:
    outcome.quantities |= {f"scf_{place}": _known(factor) for place, factor in loaded.by_place.items()}
    outcome.quantities["scf_max"] = _known(np.fmax(loaded.by_place["chord_max"], loaded.by_place["brace_max"]))
    if loaded.formula:
        outcome.quantities |= {f"formula_scf_{place}": factor for place, factor in loaded.formula.factors.items()}
    outcome.quantities["nominal_stress_MPa"] = abs(loaded.nominal)


def _add_the_highest(found: list[BraceFactors], outcome: Outcome) -> None:
    """Add, for each action and side, the factor of the brace that has the highest, and that brace's formula."""
    for action in dict.fromkeys(each.action for each in found):
        own = [each for each in found if each.action == action]
        for side in ("chord", "brace"):
            place, name = f"{side}_max", f"scf_{action.replace('-', '_')}_{side}"
            worst = own[highest(np.array([each.by_place[place] for each in own]))]
            outcome.quantities[name] = _known(worst.by_place[place])
            if worst.formula and place in worst.formula.factors:
                outcome.quantities[f"formula_{name}"] = worst.formula.factors[place]


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _rows(found: BraceFactors) -> Iterator[Row]:
    formula = found.formula or Formula("", {})
    source = formula.source + ", outside its range" * bool(formula.broken_limits)
    for place, factor in found.by_place.items():
        by_formula = formula.factors.get(place, math.nan)
        yield {
            "brace": found.brace.name,
            "action": found.action,
            "place": place.replace("_max", ", highest").replace("_", " "),
            "factor": round(factor, 3),
            "formula": round(by_formula, 3),
            "ratio": round(factor / by_formula, 3) if by_formula > 0 else math.nan,
            "source": "" if math.isnan(by_formula) else source,
        }


def _plot(spots: Spots, found: BraceFactors) -> ToePlot:
    name = found.brace.name
    plot = plot_round(spots, name, found.at_spots, f"{name}: {_TITLES[found.action]}", "Stress concentration factor")
    for side, part in (("chord", found.brace.chord.name), ("brace", name)):
        if found.formula and part in plot.lines:
            plot.formulas[part] = _marks(found.formula, side, *plot.lines[part])
    return plot


def _marks(formula: Formula, side: str, angles: Floats, factors: Floats) -> list[tuple[float, float]]:
    """Return the formula's values at their places, with the signs that the model has there."""
    at = {angle: f"{side}_{place}" for place, own in _ANGLES.items() for angle in own}
    if formula.factors.keys().isdisjoint(at.values()):
        at = {float(angles[highest(factors)]): f"{side}_max"}
    return [
        (angle, math.copysign(formula.factors[place], _at_angle(angles, factors, angle)))
        for angle, place in at.items()
        if place in formula.factors
    ]
