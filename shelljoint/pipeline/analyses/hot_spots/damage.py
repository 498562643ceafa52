"""The fatigue damage at every hot spot, by Miner's sum."""

from collections.abc import Iterator

import numpy as np

from shelljoint.design.fatigue.sn_curves import CURVES, Cidect
from shelljoint.model.assembly.brace_actions import braces_of
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.model.options.fatigue import StressRange
from shelljoint.model.outcome import Outcome
from shelljoint.model.params import suggestion
from shelljoint.pipeline.analyses.hot_spots.plan import Plan
from shelljoint.pipeline.analyses.hot_spots.readings import Readings, as_table, highest, place_of, plot_round
from shelljoint.postproc.criteria.hot_spots.rules import hot_spot_stress

_SHAKEDOWN = 2.0  # times fy: a larger range yields in every cycle
_FEWEST_CYCLES = 1e3  # to failure, at which the curves begin


def refuse_unknown_ranges(plan: Plan) -> None:
    ranges = plan.fatigue.ranges.items()
    if problems := [f"fatigue.ranges.{name}.{line}" for name, table in ranges for line in _problems(plan, table)]:
        raise InputError("\n".join(problems))


def _problems(plan: Plan, table: StressRange) -> Iterator[str]:
    if table.stress:
        yield from _nominal_problems(plan, table)
        return
    if plan.is_a_rig:
        yield "stress: it is missing; in a test rig give the range of the nominal stress in brace1"
        return
    for key in ("load_case", "from_load_case"):
        name = getattr(table, key)
        if name is not None and plan.kind != "joint":
            yield f"{key}: this kind has no load cases, and its forces are taken as the range; remove this key"
        elif name is not None and name not in plan.given:
            yield f'{key}: there is no load case "{name}"; {suggestion(name, plan.given)}'
    if plan.kind == "joint" and table.load_case is None and (len(plan.given) != 1 or table.from_load_case):
        yield f"load_case: it is missing; choose from {', '.join(plan.given) or 'nothing'}, or give stress"


def _nominal_problems(plan: Plan, table: StressRange) -> Iterator[str]:
    solved = [plan.actions[loading.name] for loading in plan.loadings.values() if loading.name in plan.actions]
    braces, actions = {name for each in solved for name in each.braces}, {each.action for each in solved}
    if not solved:
        yield "stress: no brace has concentration factors; give load_case, or list actions in load.factors"
    elif table.brace is None and len({each.braces for each in solved if each.action == solved[0].action}) > 1:
        yield f"brace: it is missing; choose from {', '.join(sorted(braces))}"
    elif table.brace is not None and table.brace not in braces:
        yield f'brace: there is no loaded brace "{table.brace}"; {suggestion(table.brace, sorted(braces))}'
    elif table.action is None and len(actions) > 1:
        yield f"action: it is missing; choose from {', '.join(sorted(actions))}"
    elif len(matches := _unit_cases(plan, table)) != 1:
        key, advice = ("brace", "name the brace") if matches else ("action", "that is not solved for this brace")
        yield f"{key}: {advice}; the solves are {'; '.join(each.name for each in solved)}"


def _unit_cases(plan: Plan, table: StressRange) -> list[str]:
    solved = {loading.name for loading in plan.loadings.values()}
    return [
        name
        for name, unit in plan.actions.items()
        if name in solved and table.action in (None, unit.action) and table.brace in (None, *unit.braces)
    ]


def range_components(plan: Plan, readings: Readings, table: StressRange) -> list[Floats]:
    """Return the ranges at a level of 1: one for each way in which a frame's forces can be brought into equilibrium."""
    if table.stress:
        (name,) = _unit_cases(plan, table)
        unit = plan.actions[name]
        brace = table.brace or unit.braces[0]
        nominal = braces_of(plan.joint)[brace].nominal_stress(unit.loads[brace], unit.action)
        return [readings.components[name] / nominal]
    start = readings.components[table.from_load_case] if table.from_load_case else 0.0
    return [readings.components[name] - start for name in ([table.load_case] if table.load_case else plan.given)]


def add_damage(plan: Plan, readings: Readings, outcome: Outcome) -> None:
    fatigue, spots = plan.fatigue, readings.spots
    if not fatigue.curve:
        return
    curve = CURVES[fatigue.curve]
    damages = {}
    largest = np.zeros(len(spots.toe))
    for name, table in fatigue.ranges.items():
        components = np.array(range_components(plan, readings, table))
        unit = np.abs(hot_spot_stress(readings.rule, components)).max(axis=0)
        ranges = np.outer(table.levels, unit)
        endurances = curve.endurance(fatigue.gamma_Mf * ranges, spots.thickness)
        damages[name] = np.array(table.cycles) @ (1 / endurances)
        largest = np.maximum(largest, ranges.max(axis=0))
    total = np.sum(list(damages.values()), axis=0)
    worst = highest(total if np.nanmax(total) else largest)
    outcome.quantities |= {
        "hot_spot_range_MPa": float(largest[worst]),
        "fatigue_damage": float(total[worst]),
        "utilisation": float(total[worst]) / fatigue.damage_limit,
    }
    outcome.findings |= {"governing_part": spots.in_words(worst), "sn_curve": curve.source}
    outcome.findings.pop("governing_load_case", None)
    if total[worst]:
        outcome.findings["governing_range"] = max(damages, key=lambda name: damages[name][worst])
    rows = [
        {**place_of(spots, spot), "largest_range_MPa": float(largest[spot]), "damage": float(total[spot])}
        for spot in range(len(total))
    ]
    outcome.tables["fatigue-damage"] = as_table([rows[highest(total, own)] for own in spots.lines.values()])
    outcome.tables["toe-damage"] = as_table(rows)
    outcome.toe_plots["fatigue-damage"] = [
        plot_round(spots, weld, total, f"Weld of {weld}", "Damage") for weld in dict.fromkeys(spots.weld)
    ]
    outcome.warnings += _beyond_the_curve(plan, readings, largest, worst)


def _beyond_the_curve(plan: Plan, readings: Readings, largest: Floats, worst: int) -> Iterator[Notice]:
    assert plan.fatigue.curve
    spots, curve, affected = readings.spots, CURVES[plan.fatigue.curve], ["fatigue_damage", "utilisation"]
    fy = np.array([plan.joint.steel_of(part).yield_stress for part in spots.part.tolist()])
    is_low_cycle = (largest > _SHAKEDOWN * fy) | (curve.endurance(largest, spots.thickness) < _FEWEST_CYCLES)
    if is_low_cycle.any():
        spot = highest(largest, is_low_cycle)
        words = (
            f"The range of {largest[spot]:.0f} MPa in {spots.in_words(spot)} is low-cycle fatigue, which the S-N curve "
            f"does not cover. The curve holds for ranges up to {_SHAKEDOWN:g} fy, and for lives of at least "
            f"{_FEWEST_CYCLES:.0f} cycles."
        )
        yield Notice(words, "low-cycle-fatigue", "doubt", affected)
    bodies = plan.joint.layout.bodies
    others = [name for name in dict.fromkeys([*spots.weld.tolist(), *spots.part.tolist()]) if not bodies[name].is_tube]
    if curve.is_for_tubes and others:
        words = (
            f"fatigue.curve is for joints of tubes, and these parts are not tubes: {', '.join(others)}. "
            'Compare with "iiw-90" or "dnv-d-air".'
        )
        yield Notice(words, "curve-outside-validity", "doubt", affected)
    if isinstance(curve, Cidect) and spots.thickness[worst] < curve.thinnest:
        words = (
            f"CIDECT's curves do not cover walls thinner than {curve.thinnest:g} mm, where flaws in the weld govern "
            "the fatigue life."
        )
        yield Notice(words, "curve-outside-validity", "doubt", affected)
