"""What the checks of tubular connections share: their source, fillet welds, bolts, and the report's verdict."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from shelljoint.design.formulas import explained
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.design.slips import force_slips, moment_slips
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.fastenings.connection_parts import Bolts, ConnectionCode, Plate, Weld
from shelljoint.model.notices import Notice
from shelljoint.model.sections.tubes import Hollow
from shelljoint.model.verdicts import is_exceeded

Steel = Hollow | Plate

DISSERTATION = "Unicamp dissertation"  # its copy names no author; see docs/bibliography.md
AISC = "AISC 360-22"
SHEAR_SOURCE = f"{AISC}, J4.2, with 0.9 on yield"
PHI = 0.9  # on the yielding of a plate
PHI_RUPTURE = 0.75
GAMMA_M0 = 1.1  # of the prestandard Eurocode 3
SHORTEST_FILLET = 40.0  # mm
TENSION_STRENGTH = "fd = min(0.9 fy, 0.75 fu)"
WELD_STRENGTH = "fw_d = min(0.9 * 0.6 fy, 0.75 * 0.6 fw / sqrt(2))"  # on the leg; fy is the weaker part's
_GRADE_STRENGTHS = {"A325": 830, "A490": 1040, "other": 1040}  # MPa
_LEAST_THROAT = 3.0  # mm
_NUT_WIDTH = 1.575  # of the bolt's diameter: the mean of 1.5 across the flats, and 1.1 times that across the corners
_LEAST_LEGS = ((6.35, 3), (12.5, 5), (19, 6), (math.inf, 8))  # by the thicker part, in mm


def cited(origin: str, equations: str) -> str:
    return f"{origin}; {DISSERTATION}, {equations}"


def force_mode(
    name: str,
    source: str,
    resistance: float,
    action: float,
    values: Mapping[str, float],
    confirmed: bool = True,
    formula: str = "",
) -> Mode:
    """Return a mode in kN from forces in N."""
    return Mode(name, source, resistance / 1000, "kN", abs(action) / 1000, dict(values), confirmed, formula=formula)


def moment_mode(
    name: str,
    source: str,
    resistance: float,
    action: float,
    values: Mapping[str, float],
    confirmed: bool = True,
    formula: str = "",
) -> Mode:
    """Return a mode in kNm from moments in N·mm."""
    return Mode(name, source, resistance / 1e6, "kNm", abs(action) / 1e6, dict(values), confirmed, formula=formula)


def sum_mode(name: str, source: str, terms: Mapping[str, float], confirmed: bool = True) -> Mode:
    """Return an interaction, whose terms may add up to 1."""
    return Mode(name, source, 1.0, "", sum(terms.values()), dict(terms), confirmed)


def squash_mode(name: str, part: str, tube: Hollow, force: float) -> Mode:
    values, source = {"A_mm2": tube.A, "fy_MPa": tube.fy}, "A fy; EN 1993-1-1, 6.2.3 and 6.2.4"
    return explained(force_mode(name, source, tube.A * tube.fy, force, values), part, "member", "N_Rd = A fy")


def steel_values(steel: Steel) -> dict[str, float]:
    """Return the values of the symbols fy, fu and t."""
    return {"fy_MPa": steel.fy, "fu_MPa": tensile_strength(steel), "t_mm": steel.thickness}


def tensile_strength(steel: Steel) -> float:
    """Return fu, or else what is safe for American steels too: fy/0.8 up to S355, and at least 1.1 fy."""
    return steel.fu or max(min(steel.fy, 355) / 0.8, 1.1 * steel.fy)


def tension_strength(steel: Steel) -> float:
    """Return the design stress of a section without holes: the lesser of yield and rupture (AISC 360-22, J4.1)."""
    return min(PHI * steel.fy, PHI_RUPTURE * tensile_strength(steel))


def shear_strength(part: Steel) -> float:
    """Return the design force in N for each mm of one shear plane through a wall or a plate."""
    return 0.6 * tension_strength(part) * part.thickness


def assumed_strengths(parts: Mapping[str, Steel]) -> Iterator[str]:
    """Yield a note on the parts, by key, whose fu is not given."""
    if missing := [f"{key}.fu = {tensile_strength(part):.0f}" for key, part in parts.items() if not part.fu]:
        yield f"Not given, and so assumed from fy: {', '.join(missing)}."


def steel_limits(parts: Mapping[str, Steel]) -> Iterator[str]:
    for key, part in parts.items():
        yield from outside(f"{key}.fy", part.fy, high=690, why="the strongest steel of AISC 360")


def weld_strengths(weld: Weld, *fy: float) -> dict[str, float]:
    """Return the design force in N for each mm of length and of leg, by the metal that fails.

    The weld metal's is that of AISC 360-22, J2.4, with no gain for the load's direction. NBR 8800:1986 has the same,
    and adds the yield of the fusion face.
    """
    return {"base_metal": PHI * 0.6 * min(fy), "weld_metal": PHI_RUPTURE * 0.6 * weld.fw * math.cos(math.pi / 4)}


def weld_source(code: ConnectionCode, equations: str) -> str:
    if code == "dissertation":
        return cited("NBR 8800:1986, 7.2.5", equations)
    return f"{AISC}, J2.2 and J2.4; the fusion face by NBR 8800:1986"


def least_leg(*thicknesses: float, code: ConnectionCode = "current") -> float:
    """Return the smallest fillet that may join parts of these thicknesses."""
    by_thickness = next(leg for thickness, leg in _LEAST_LEGS if max(thicknesses) <= thickness)
    return by_thickness if code == "dissertation" else max(by_thickness, _LEAST_THROAT * math.sqrt(2))


def leg_limits(name: str, weld: Weld, *thicknesses: float, code: ConnectionCode = "current") -> Iterator[str]:
    leg = "weld.leg" if weld.leg else "the leg of weld.throat"
    least = least_leg(*thicknesses, code="dissertation")  # by thickness alone; the throat is checked below
    why = f"the least for a part of {max(thicknesses):g} mm"
    yield from outside(f"{name}: {leg}", weld.size, least, why=why)
    if code == "current":
        yield from outside("the weld's throat", weld.size / math.sqrt(2), _LEAST_THROAT, why="EN 1993-1-8, 4.5.2")


def bolt_resistance(bolts: Bolts, code: ConnectionCode = "current") -> float:
    """Return the design tension of one bolt in N, by NBR 8800:1986, 7.3.2.2, and at most by AISC 360-22, J3.7.

    The two agree for A325 and A490 up to 25 mm. The older code's lower factor for other grades is kept, since it also
    stands for the yield of a mild-steel rod.
    """
    area = 0.95 * bolts.thread_area if bolts.thread_area else 0.75 * bolts.area
    older = (0.65 if bolts.grade == "other" else 0.75) * area * bolts.fu
    return older if code == "dissertation" else min(older, PHI_RUPTURE * 0.75 * bolts.fu * bolts.area)


def bolt_formula(bolts: Bolts, code: ConnectionCode = "current") -> tuple[str, dict[str, float]]:
    """Return the formula of `bolt_resistance`, and its values."""
    older = f"{0.65 if bolts.grade == 'other' else 0.75} * {'0.95 As' if bolts.thread_area else '0.75 Ab'} fub"
    formula = f"Bt = {older}" if code == "dissertation" else f"Bt = min({older}, 0.75 * 0.75 Ab fub)"
    return formula, {"As_mm2": bolts.thread_area or 0.0, "Ab_mm2": bolts.area, "fub_MPa": bolts.fu}


def nut_punching(plate: Plate, bolts: Bolts, pull: float) -> Mode:
    """Return the plate's shear round the nut of one bolt that carries `pull`."""
    ring = math.pi * _NUT_WIDTH * bolts.diameter
    mode = force_mode("plate shear round a nut", SHEAR_SOURCE, shear_strength(plate) * ring, pull, {}, confirmed=False)
    known = steel_values(plate) | {"dm_mm": _NUT_WIDTH * bolts.diameter}
    return explained(mode, "plate", "plate", TENSION_STRENGTH, "B_Rd = 0.6 fd t pi dm", known=known)


def bolt_limits(key: str, bolts: Bolts) -> Iterator[str]:
    strongest = "grade 10.9" if bolts.grade == "other" else bolts.grade
    yield from outside(f"{key}.diameter", bolts.diameter, 12, math.inf if bolts.grade == "other" else 38.1)
    yield from outside(f"{key}.fu", bolts.fu, high=_GRADE_STRENGTHS[bolts.grade], why=f"that of {strongest}")


def bolt_is_confirmed(bolts: Bolts) -> bool:
    """Tell whether a worked example covers this bolt's branch of the rule."""
    return bolts.grade != "other" and not bolts.thread_area


def if_exceeded(mode: Mode) -> list[Mode]:
    """A member's cross-section is not a mode of the connection, so it is listed only if it fails."""
    return [mode] if utilisation(mode) >= 1 - ROUNDING else []


def utilisation(mode: Mode) -> float:
    return mode.utilisation or 0.0


def reversed_load(key: str, value: float, other: str) -> str:
    """Explain how a negative value was read, for a key such as load.tension whose name gives the positive sense."""
    positive = key.rpartition(".")[2]
    return f"{key}: {positive} is positive here, so {other} was checked. If you meant {positive}, write {-value:g}."


def with_reversal(report: CheckReport, remark: str, as_positive: CheckReport) -> CheckReport:
    """Add a remark on a negative load. It is a warning only if the load would fail with the other sign."""
    used = max(map(utilisation, report.modes))
    otherwise = max(map(utilisation, as_positive.modes))
    if is_exceeded(used) or not is_exceeded(otherwise):
        return replace(report, notes=(remark, *report.notes))
    warning = Notice(
        f"{remark} It would then fail, with a utilisation of {otherwise:.3f}.",
        code="ambiguous-forces",
        severity="doubt",
    )
    return replace(report, notes=(warning, *report.notes), warnings=(*report.warnings, warning))


def unit_slips(forces: Mapping[str, float], moments: Mapping[str, float]) -> Iterator[str]:
    """Yield a note for each load that looks like another unit, for a member of ordinary size."""
    yield from force_slips({key: (value, 2.5e6) for key, value in forces.items()})
    yield from moment_slips({key: (value, 5e7) for key, value in moments.items()})


def report_of(
    title: str,
    modes: Iterable[Mode],
    sizes: Mapping[str, float | None],
    limits: Iterable[str],
    notes: Iterable[str],
    *,
    warnings: Iterable[Notice] = (),
    not_checked: Iterable[str] = (),
    others: Iterable[Mode] = (),
) -> CheckReport:
    """Return the report in which the highest utilisation governs. `sizes` become its design_ quantities.

    Those of the `others` that are not among the modes are kept as unlisted.
    """
    modes, warnings = tuple(modes), tuple(warnings)
    governing = max(modes, key=lambda mode: (round(utilisation(mode), 9), -mode.resistance))
    quantities = {"utilisation": utilisation(governing), **sizes}
    return CheckReport(
        title=title,
        modes=modes,
        governing=governing.name,
        quantities={f"design_{name}": value for name, value in quantities.items()},
        broken_limits=tuple(dict.fromkeys(limits)),
        notes=(*warnings, *notes),  # earlier releases had the warnings here alone
        warnings=warnings,
        not_checked=tuple(not_checked),
        unlisted=tuple(mode for mode in others if mode not in modes),
    )
