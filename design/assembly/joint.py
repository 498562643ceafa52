"""The design check of any joint, by the codes' rules for the layout that it is recognised to have."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from shelljoint.design.assembly.connection import LoadedNode, steel_of
from shelljoint.design.assembly.forces import Forces, forces_of
from shelljoint.design.assembly.load_case import CheckedCase, worst_of_each
from shelljoint.design.assembly.load_paths import NoRule, chord_of
from shelljoint.design.assembly.recognition import Node, recognised
from shelljoint.design.assembly.unit_slips import load_slips
from shelljoint.design.connections import report_of
from shelljoint.design.slips import factor_slips
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.statics import loading_of
from shelljoint.model.checks import CheckReport, Fracture, Mode
from shelljoint.model.errors import NoRuleError
from shelljoint.model.materials.tube_steel import stated_fu
from shelljoint.model.notices import Notice
from shelljoint.model.planar.joint_ratios import chord_stress_ratio

_NEVER_CHECKED = (
    "the effect on the joint of the braces' shear and of the members' torsion",
    "the members away from the joint, and their buckling",
    "fatigue and lamellar tearing",
)


def check(case: Assembly, *, in_brief: bool = False) -> CheckReport:
    """Return the modes of the load case with the highest utilisation. The quantities are the worst of all load cases.

    `in_brief` leaves out the load factor, the fractures and the questions about units, which take most of the time.

    Raises:
        NoRuleError: no rule covers any of the joint's loaded parts.
    """
    try:
        chord = chord_of(case)
        every_case = (forces_of(chord, loading_of(case, name)) for name in case.loads)
        loadings = [forces for forces in every_case if forces.actions]
        node = recognised(chord, {action.part for forces in loadings for action in forces.actions})
    except NoRule as reason:
        raise NoRuleError(str(reason)) from None
    cases = [CheckedCase(LoadedNode(node, forces)) for forces in loadings or [Forces()]]
    governing = max(cases, key=lambda checked: (round(checked.utilisation, 9), checked.member_utilisation))
    cases.sort(key=lambda checked: checked is not governing)
    uncovered = [f"{name} ({reason})" for name, reason in node.uncovered.items()]
    uncovered += _from_all(cases, CheckedCase.unchecked)
    warnings = [
        Notice(f"No rule covers {what}. `shelljoint run` includes it.", code="no-rule", severity="doubt")
        for what in uncovered
    ]
    warnings += [warning for checked in cases for warning in checked.loaded.forces.warnings]
    report = report_of(
        _title(node, governing),
        _in_load_case(governing.modes, governing, cases),
        _sizes(cases, in_brief) | _resistances(governing),
        _from_all(cases, lambda checked: (line for each in checked.connections for line in each.limits())),
        dict.fromkeys(_notes(node, cases)),
        warnings=[*warnings, *(() if in_brief else load_slips(case)), *factor_slips({"gamma_M5": case.gamma_M5})],
        not_checked=(*uncovered, *_NEVER_CHECKED),
        others=_worst_of_all(cases),
    )
    report = replace(report, quantities=report.quantities | {"n": _chord_stress(governing.loaded)})
    if not loadings:
        return _without_actions(report)
    return replace(report, fractures=() if in_brief else _fractures(cases))


def _chord_stress(loaded: LoadedNode) -> float:
    chord = loaded.chord_under(loaded.node.arrangement.sides[0])
    return chord_stress_ratio(chord.A, chord.W, chord.fy, chord.sides)


def _in_load_case(modes: Iterable[Mode], checked: CheckedCase, cases: list[CheckedCase]) -> list[Mode]:
    return [mode.changed(load_case=checked.name if len(cases) > 1 else "") for mode in modes]


def _worst_of_all(cases: list[CheckedCase]) -> list[Mode]:
    """Return each mode of the joint and of its members, from the load case with its highest utilisation."""
    by_case = (_in_load_case([*checked.modes, *checked.members], checked, cases) for checked in cases)
    return worst_of_each(mode for modes in by_case for mode in modes)


def _title(node: Node, governing: CheckedCase) -> str:
    layout = node.arrangement.name
    shape = "circular" if node.chord.section.circular else "rectangular"
    doubler = " with a doubler" if any(branch.doubler for branch in node.arrangement.branches) else ""
    load_case = f", in load case {governing.name}" if governing.name else ""
    return f"{layout[0].upper()}{layout[1:]} on a {shape} chord{doubler}{load_case}"


def _from_all(cases: list[CheckedCase], lines_of: Callable[[CheckedCase], Iterable[str]]) -> list[str]:
    """Return each line once. A line that is not from the governing load case names the first load case that has it."""
    lines: dict[str, str] = {}
    for checked in cases:
        for line in lines_of(checked):
            lines.setdefault(line, line if checked is cases[0] else f"{line}, in load case {checked.name}")
    return list(lines.values())


def _sizes(cases: list[CheckedCase], in_brief: bool) -> dict[str, float | None]:
    least = None
    for checked in () if in_brief else cases:
        if least is None or checked.highest_utilisation(least) > 1:  # any other load case can carry more
            least = checked.load_factor()
    return {"member_utilisation": max(checked.member_utilisation for checked in cases), "load_factor": least}


def _resistances(governing: CheckedCase) -> dict[str, float | None]:
    branches = sorted(branch.name for branch in governing.loaded.node.arrangement.branches)
    return {f"resistance_{name}_kN": governing.least_resistance(name, "axial") for name in branches}


def _fractures(cases: list[CheckedCase]) -> tuple[Fracture, ...]:
    """Return each fracture at its lowest load factor in any load case, since another may govern in a solve."""
    found = (fracture for checked in cases for each in checked.connections for fracture in each.fractures())
    first: dict[str, Fracture] = {}
    for fracture in sorted(found, key=lambda fracture: fracture.value):
        first.setdefault(fracture.mode, fracture)
    return tuple(first.values())


def _notes(node: Node, cases: list[CheckedCase]) -> Iterator[str]:
    case, governing = node.chord.case, cases[0]
    if len(cases) > 1:
        listed = ", ".join(f"{checked.name} {checked.utilisation:.3f}" for checked in cases)
        yield f"Load case {governing.name} governs. The utilisations are: {listed}."
    yield from (note for checked in cases for note in checked.loaded.forces.notes)
    if node.ignored:
        yield f"Taken to carry no load, and to weaken nothing: {', '.join(node.ignored)}."
    if assumed := [name for name in case.parts if not stated_fu(case.steel_of(name))]:
        listed = ", ".join(f"{steel_of(case, name).tensile_strength:.4g} MPa for {name}" for name in assumed)
        yield f"fu is not given, so the least that is usual for each fy is assumed: {listed}."
    yield from (note for connection in governing.connections for note in connection.notes())
    yield (
        f"The resistances include their safety factors (gamma_M5 = {case.gamma_M5:g}). `check` prints the members' "
        "own sections only if they fail; design_member_utilisation and design_load_factor always count them."
    )


def _without_actions(report: CheckReport) -> CheckReport:
    """Return the resistances alone, for a case that has no load."""
    modes = tuple(replace(mode, action=None) for mode in report.modes if mode.unit == "kN")
    unknown = dict.fromkeys(("design_utilisation", "design_member_utilisation"))
    governing = min(modes, key=lambda mode: mode.resistance).name
    return replace(report, modes=modes, governing=governing, quantities=report.quantities | unknown, unlisted=())
