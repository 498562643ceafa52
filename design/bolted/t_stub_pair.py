"""A pair of T-stubs in tension, by EN 1993-1-8:2005, 6.2.4. Forces are in N."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shelljoint.design.bolted.bolt_rules import (
    STANDARD,
    bolt_limits,
    end_distance,
    input_notes,
    input_slips,
    scope_limits,
)
from shelljoint.design.bolted.fillet_welds import ACROSS, WELD_SOURCE, WeldedWall, weld_limits, weld_notes
from shelljoint.design.bolted.row_groups import NO_PRYING, BoltedPlate, RowGroup, runs_of, springs_of
from shelljoint.design.bolted.t_stub import open_end, row_shares
from shelljoint.design.connections import reversed_load, utilisation, with_reversal
from shelljoint.design.formulas import explained
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.design.slips import force_slips
from shelljoint.model.checks import CheckReport, Fracture, Link, Mode
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.model.materials import STEEL_MODULUS, Material

_TABLES = f"{STANDARD}, Tables 6.2 and 6.4"
# By cause: the mode's name, its source, and whether a worked example or a second source confirms it.
_MODES = {
    "mode 1": ("flange yields (mode 1)", _TABLES, True),
    "mode 2": ("bolts fail as the flange yields (mode 2)", _TABLES, True),
    "mode 3": ("bolts fail (mode 3)", _TABLES, True),
    NO_PRYING: ("flange yields without prying", _TABLES, True),
    "punching": ("bolts punch through the flange", f"{STANDARD}, Table 3.4", True),
    "shear": ("flange in shear beside the web", "EN 1993-1-1:2005, 6.2.6, and its rupture at fu", False),
    "web": ("web in tension", f"{STANDARD}, 6.2.6.8", False),
    "weld": ("welds of the web", WELD_SOURCE, True),
}
_PLACES: dict[str, tuple[str, Link]] = {  # the other causes are the flange's own
    "mode 2": ("flange", "joint"),
    "mode 3": ("bolts", "bolt"),
    "web": ("web", "plate"),
    "weld": ("web", "weld"),
}
_OF_THE_WEB = {"web": "{} tw fy_w / gamma_M0", "weld": "{} throats fw_d"}


class Failure(NamedTuple):
    group: RowGroup
    cause: str
    force: float


def check(case: TStubPair) -> CheckReport:
    """Return the resistance in each failure mode, and the stiffness against the pair's whole opening."""
    if (N := case.load.tension or 0.0) >= 0:
        return _report(case)
    pulled = case.model_copy(update={"load": case.load.model_copy(update={"tension": -N})})
    return with_reversal(_report(case), reversed_load("load.tension", N, "compression"), _report(pulled))


def _report(case: TStubPair) -> CheckReport:
    groups = list(_groups(case))
    modes = list(_modes(case, groups))
    weakest = min(modes, key=lambda mode: mode.resistance)
    governing = max(modes, key=lambda mode: (utilisation(mode), -mode.resistance))
    stiffness = _stiffness(case, groups)
    quantities: dict[str, float | None] = {
        "design_load_kN": weakest.resistance,
        "design_load_method2_kN": _total(_weakest(case, _failures(case, groups, method=2))) / 1000,
        "design_stiffness_kN_per_mm": stiffness.resistance,
    }
    if case.load.tension is not None:
        quantities["design_utilisation"] = governing.utilisation
    # A load in the wrong unit can look plausible beside a very thin flange, so compare it with the strongest mode.
    strongest = 1000 * max(mode.resistance for mode in modes)
    tension = case.load.tension or 0.0
    return CheckReport(
        title="Pair of T-stubs in tension",
        modes=(*modes, stiffness),
        governing=governing.name,
        quantities=quantities,
        broken_limits=tuple(_broken_limits(case)),
        notes=tuple(_notes(case, groups)),
        warnings=(
            *force_slips({"load.tension": (tension, strongest)}, alone=True),
            *input_slips(case.bolts, case.design),
        ),
        not_checked=(
            "shear and bending",
            "the web's own fixing",
            *(["the web's buckling"] if tension < 0 else []),
            "stripping of the threads",
            "fatigue and lamellar tearing",
        ),
        fractures=tuple(_fractures(case, groups)),
    )


def tearing_modes(case: TStubPair) -> list[Mode]:
    """Return the flange's shear and the web's weld, neither of which can fail in the finite-element model."""
    failures = _failures(case, list(_groups(case)))
    by_cause = [[failure for failure in failures if failure.cause == cause] for cause in ("shear", "weld")]
    return [_mode(case, _weakest(case, own)) for own in by_cause if own]


def _fractures(case: TStubPair, groups: Sequence[RowGroup]) -> Iterator[Fracture]:
    causes = ["punching", "shear"]
    if any(web.is_checked and web.across < web.yield_force for web in _welded_webs(case)):
        causes.append("weld")  # a stronger weld is never reached
    failures = [failure for failure in _failures(case, groups) if failure.cause != "punching"]
    failures += [Failure(group, "punching", group.punching_pull) for group in groups]
    for cause in causes:
        weakest = _weakest(case, [failure for failure in failures if failure.cause == cause])
        yield Fracture(_MODES[cause][0], "plastic_resistance_kN", _total(weakest) / 1000)


def _welded_webs(case: TStubPair) -> list[WeldedWall]:
    """Return the web, unless it is rolled. A stored case has a weld of 0 whether or not that was given."""
    web, steels, design = case.web, _steels(case), case.design
    joined = steels["web"], steels["flange"], design.gamma_M0, design.gamma_M2
    return [] if web.radius else [WeldedWall("the web", "web.weld", web.thickness, web.weld, web.weld > 0, *joined)]


def _falling_rows(case: TStubPair) -> list[int]:
    return sorted(range(len(case.bolts.rows)), key=lambda row: -case.bolts.rows[row])


def _steels(case: TStubPair) -> dict[str, Material]:
    return {"flange": case.materials[case.flange.material], "web": case.materials[case.web_material]}


def _groups(case: TStubPair) -> Iterator[RowGroup]:
    """Yield each run of rows. Its yield lines stop at the flange's ends, and so are never longer than the flange."""
    t, m, e = case.flange.thickness, case.m, case.e
    half = case.flange.length / 2
    flange = BoltedPlate(t, _steels(case)["flange"], 2 * t, case.bolts, case.design)
    for rows in runs_of(_falling_rows(case)):
        ys = [case.bolts.rows[row] for row in rows]
        top = open_end(m, e, half - ys[0])
        bottom = open_end(m, e, half + ys[-1])
        yield flange.group(rows, row_shares(ys, top, bottom), m, e)


def _failures(case: TStubPair, groups: Sequence[RowGroup], method: int = 1) -> list[Failure]:
    steels, design = _steels(case), case.design
    per_mm = {"web": case.web.thickness * steels["web"].yield_stress / design.gamma_M0}
    if case.web.weld:
        per_mm["weld"] = _welded_webs(case)[0].across
    failures = []
    for group in groups:
        forces = group.resistances(method) | {part: strength * group.length for part, strength in per_mm.items()}
        failures += [Failure(group, cause, force) for cause, force in forces.items()]
    return failures


def _total(failures: Sequence[Failure]) -> float:
    return sum(failure.force for failure in failures)


def _weakest(case: TStubPair, failures: Sequence[Failure]) -> list[Failure]:
    """Return the set of failures that covers every row once and has the lowest total force.

    The weakest set for the first n rows is a group that ends at row n, after the weakest set for the rows before it.
    """
    weakest: list[list[Failure]] = [[]]  # for the first 0, 1, 2... rows
    for count, row in enumerate(_falling_rows(case), 1):
        ending = [failure for failure in failures if failure.group.rows[-1] == row]
        candidates = []
        for last in ending:
            rows_before = count - len(last.group.rows)
            candidates.append([*weakest[rows_before], last])
        weakest.append(min(candidates, key=_total))
    return weakest[-1]


def _modes(case: TStubPair, groups: Sequence[RowGroup]) -> Iterator[Mode]:
    """Yield each cause as if all rows failed by it, and then the weakest failure if it is none of those."""
    failures = _failures(case, groups)
    causes = dict.fromkeys(failure.cause for failure in failures if failure.cause != NO_PRYING)
    plain = [_weakest(case, [failure for failure in failures if failure.cause == cause]) for cause in causes]
    yield from (_mode(case, parts) for parts in plain)
    weakest = _weakest(case, failures)
    if _total(weakest) < (1 - ROUNDING) * min(map(_total, plain)):
        yield _mode(case, weakest)


def _mode(case: TStubPair, parts: Sequence[Failure]) -> Mode:
    name, source, confirmed = _MODES[parts[0].cause]
    if len({part.cause for part in parts}) > 1:
        name = "; ".join(f"{part.group.name}: {_MODES[part.cause][0]}" for part in parts)
        source, confirmed = _TABLES, all(_MODES[part.cause][2] for part in parts)
    first = parts[0].group
    if parts[0].cause in ("mode 3", "punching") and name == _MODES[parts[0].cause][0]:
        values = {"one_bolt_kN": _total(parts) / (2 * len(case.bolts.rows)) / 1000}
    else:
        values = {"m_mm": first.stub.m, "n_mm": first.stub.n}
        for group, cause, _ in parts:
            length = group.stub.lengths.other if cause == "mode 2" else group.length
            values[f"{_length_symbol(group)}_mm"] = length
    action = case.load.tension and case.load.tension / 1000
    if action and action < 0:  # compression passes from flange to flange by contact, and loads only the web
        action = -action if parts[0].cause in ("web", "weld") else 0.0
    mode = Mode(name, source, _total(parts) / 1000, action=action, values=values, confirmed=confirmed)
    return _explained(case, mode, parts)


def _length_symbol(group: RowGroup) -> str:
    return f"l_eff_{group.name.replace(' ', '').replace('+', '_')}"


def _explained(case: TStubPair, mode: Mode, parts: Sequence[Failure]) -> Mode:
    terms = []
    for group, cause, _ in parts:
        length = _length_symbol(group)
        terms.append(_OF_THE_WEB[cause].format(length) if cause in _OF_THE_WEB else group.expression(cause, length))
    first = parts[0].group
    known = first.known | {"tw_mm": case.web.thickness, "fy_w_MPa": _steels(case)["web"].yield_stress}
    for web in _welded_webs(case):
        known |= web.values
    place, *others = {_PLACES.get(part.cause, ("flange", "plate")) for part in parts}
    part, link = _PLACES["mode 2"] if others else place
    return explained(mode, part, link, *first.definitions, ACROSS, f"F_Rd = {' + '.join(terms)}", known=known)


def _stiffness(case: TStubPair, groups: Sequence[RowGroup]) -> Mode:
    total, values = 0.0, {"Lb_mm": groups[0].stub.bolt.length}
    for row, number in enumerate(case.bolts.row_numbers):
        springs = springs_of(row, groups)
        total += 1 / (2 * springs.plate_flexibility + springs.bolt_flexibility)
        values |= {f"k_flange_row{number}_mm": springs.plate, f"k10_row{number}_mm": springs.bolts}
    pries = all(group.stub.pries for group in groups)  # or else it borrows the factors of a base plate
    mode = Mode("initial stiffness", f"{STANDARD}, Table 6.11", total / 1000, "kN/mm", values=values, confirmed=pries)
    rows = (f"1 / (2 / (E k_flange_row{row}) + 1 / (Eb k10_row{row}))" for row in case.bolts.row_numbers)
    known = {"E_MPa": _steels(case)["flange"].E, "Eb_MPa": STEEL_MODULUS}
    return explained(mode, "", "joint", f"S = {' + '.join(rows)}", known=known)


def _broken_limits(case: TStubPair) -> Iterator[str]:
    half = case.flange.length / 2
    edges = {"the flange's sides": case.e, "the flange's ends": end_distance(case.bolts.rows, -half, half)}
    yield from bolt_limits(case.bolts, edges)
    yield from scope_limits(
        {"flange.thickness": case.flange.thickness, "web.thickness": case.web.thickness}, _steels(case)
    )
    yield from weld_limits(_welded_webs(case))
    if case.web.weld:
        shortest = max(30, 6 * case.web.weld / math.sqrt(2))
        yield from outside("flange.length", case.flange.length, shortest, why="the shortest fillet, 4.5.1")


def _notes(case: TStubPair, groups: Sequence[RowGroup]) -> Iterator[str]:
    yield from input_notes(case.bolts, case.design, _steels(case))
    for group, cause, _ in _weakest(case, _failures(case, groups)):
        if cause == NO_PRYING:
            yield (
                f"Prying is lost in {group.name}, since Lb = {group.stub.bolt.length:.3g} mm is over Lb* = "
                f"{group.stub.prying_limit:.3g} mm. Table 6.2 then gives half of mode 1, so the resistance can step "
                "down where a thicker flange passes that limit."
            )
    yield from weld_notes(_welded_webs(case))
