"""The laced column: critical loads by four formulas, and the loads at which a chord or a diagonal fails."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.cold_formed.direct_strength import PHI_COMPRESSION, PHI_TENSION, broken_limits, column_of
from shelljoint.design.cold_formed.finite_strip import signature_of
from shelljoint.design.cold_formed.laced_stability import AT_DIAGONAL_FORCE, Plane, plane_of
from shelljoint.design.connections import force_mode, reversed_load, utilisation, with_reversal
from shelljoint.design.formulas import explained, with_result
from shelljoint.design.slips import force_slips
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.laced_column import DIRECTIONS, Direction, LacedColumn
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.notices import Notice
from shelljoint.model.sections.channel_walls import section_of, walls_of

_THESIS = "Bastos (2019)"


def chord_strength(case: LacedColumn) -> float:
    """Return the strength of one chord in N: as given, or that of its separate channels fixed over one panel."""
    if case.chord.strength:
        return case.chord.strength
    channel, material = _joint_channel(case), case.materials[case.channel.material]
    panel = max(map(case.panel, DIRECTIONS))
    column = column_of(signature_of(channel, material), material, panel, fixed=True)
    column = column.times(1 if case.chord.arrangement == "single" else 2)
    return replace(column, PcrG=min(column.PcrG, snaking_load(case, channel))).Pn


def snaking_load(case: LacedColumn, channel: Channel) -> float:
    """Return the Euler load in N of one chord between two joints, whose pins cannot stop it from turning."""
    EI = case.materials[channel.material].E * section_of(walls_of(channel, case.chord.arrangement)).I_min
    return math.pi**2 * EI / max(map(case.panel, DIRECTIONS)) ** 2


def diagonal_strength(case: LacedColumn, direction: Direction) -> float:
    """Return the strength in N of one pin-ended diagonal, loaded through its centroid."""
    material = case.materials[case.lacing_channel.material]
    return column_of(signature_of(case.lacing_channel, material), material, case.diagonal(direction), fixed=False).Pn


def weak_direction(case: LacedColumn, strength: float) -> Direction:
    """Return the direction in which a bow brings a chord to `strength` first."""
    return min(DIRECTIONS, key=lambda direction: plane_of(case, direction).load_at_chord_force(strength))


def check(case: LacedColumn) -> CheckReport:
    """Return the strengths for a bow along x and along y: nominal ones, or design ones if there is a design load."""
    if (N := case.load.compression or 0.0) >= 0:
        return _report(case)
    # A negative load is tension, but its sign may be a mistake, so it is also tried as compression.
    compressed = case.model_copy(update={"load": case.load.model_copy(update={"compression": -N})})
    return with_reversal(_report(case), reversed_load("load.compression", N, "tension"), _report(compressed))


def _report(case: LacedColumn) -> CheckReport:
    strength = chord_strength(case)
    planes = {direction: plane_of(case, direction) for direction in DIRECTIONS}
    failures = [mode for direction, plane in planes.items() for mode in _failures(case, direction, plane, strength)]
    weakest = governing = min(failures, key=lambda mode: mode.resistance)
    under_load = {}
    if case.load.compression is not None:
        failures = list(_design_modes(case, failures, case.load.compression))
        governing = max(failures, key=lambda mode: (utilisation(mode), -mode.resistance))
        under_load = {"design_utilisation": utilisation(governing)}
        failures.append(replace(weakest, name=f"{weakest.name} (nominal)"))
    weak = weak_direction(case, strength)
    printed = planes[weak].load_at_chord_force(strength, with_bow=False) / 1000
    unsafe = Mode(f"chord, bow along {weak}, bow left out of the arm (unsafe)", f"{_THESIS}, Eq. 4.12", printed)
    known = planes[weak].values | {"chord_strength_kN": strength / 1000, "Pcr_kN": planes[weak].timoshenko / 1000}
    unsafe = explained(unsafe, "chord", "member", Plane.chord_formula(with_bow=False), known=known)
    return CheckReport(
        title="Laced column: critical loads and second-order strength",
        modes=(*failures, unsafe, *(mode for pair in planes.items() for mode in _critical_loads(*pair))),
        governing=governing.name,
        quantities={
            "design_load_kN": weakest.resistance,
            "design_factored_load_kN": PHI_COMPRESSION * weakest.resistance,
            **under_load,
            "design_load_bastos_kN": printed,
            "design_chord_strength_kN": strength / 1000,
            "design_buckling_load_kN": min(plane.timoshenko for plane in planes.values()) / 1000,
            **{f"design_buckling_load_{direction}_kN": plane.timoshenko / 1000 for direction, plane in planes.items()},
        },
        broken_limits=tuple(_broken_limits(case)),
        notes=tuple(_notes(case)),
        warnings=tuple(_slips(case)),
        not_checked=(
            "the lacing's screws and their slip",
            "the end panels",
            "self-weight",
            *["rupture of the chords at their screw holes"] * ((case.load.compression or 0.0) < 0),
            "the stiffness that the chords lose once they buckle locally",
        ),
    )


def _joint_channel(case: LacedColumn) -> Channel:
    return case.channel.model_copy(update={"lip": 0.0}) if case.chord.lips_cut else case.channel


def _failures(case: LacedColumn, direction: Direction, plane: Plane, strength: float) -> Iterator[Mode]:
    P = plane.load_at_chord_force(strength)
    values = {
        "chord_strength_kN": strength / 1000,
        "Pcr_kN": plane.timoshenko / 1000,
        "bow_mm": plane.bow,
        "bow_and_deflection_mm": plane.deflection(P),
        "diagonal_force_kN": plane.diagonal_force(P) / 1000,
    }
    source = f"{_THESIS}, Eqs 4.11 and 4.12, with the whole deflection as the arm"
    known = plane.values | {"Pcr_kN": plane.timoshenko / 1000}
    chord = Mode(f"chord, bow along {direction}", source, P / 1000, values=values)
    yield explained(chord, "chord", "member", Plane.chord_formula(), known=known)

    diagonal = diagonal_strength(case, direction)
    lacing = Mode(
        f"diagonal, bow along {direction}",
        "EN 1993-1-1, Eq. 6.70; Direct Strength Method with pinned ends",
        plane.load_at_diagonal_force(diagonal) / 1000,
        values={"length_mm": plane.d, "diagonal_strength_kN": diagonal / 1000},
        confirmed=False,
    )
    yield explained(lacing, "lacing", "member", AT_DIAGONAL_FORCE, known=known)


def _design_modes(case: LacedColumn, nominal: list[Mode], compression: float) -> Iterator[Mode]:
    """Yield the design resistances. Phi applies to the whole load, so in effect it also lowers the critical load."""
    for mode in nominal:
        yield replace(
            mode,
            source=f"{mode.source}; phi of AISI S100-16, E2 to E4",
            resistance=PHI_COMPRESSION * mode.resistance,
            action=max(compression, 0.0) / 1000,
            values={"nominal_kN": mode.resistance, "phi": PHI_COMPRESSION, **mode.values},
            formula=f"{with_result(mode.formula, 'nominal')}; P_Rd = phi nominal",
        )
    if compression < 0:
        yield _tension(case, -compression)


def _tension(case: LacedColumn, pull: float) -> Mode:
    """Return the yield of the worst chord, with the bow's moment as it is before the load straightens the column."""
    area = section_of(walls_of(_joint_channel(case), case.chord.arrangement)).A
    chord = PHI_TENSION * area * case.materials[case.channel.material].yield_stress
    spacing = min(case.faces(direction).spacing for direction in DIRECTIONS)
    share = 1 / 4 + case.bow / (2 * spacing)
    mode = force_mode("chord in tension", "AISI S100-16, D2", chord / share, pull, {"A_mm2": area}, confirmed=False)
    known = {"fy_MPa": case.materials[case.channel.material].yield_stress, "bow_mm": case.bow, "h0_mm": spacing}
    return explained(mode, "chord", "member", "P_Rd = 0.9 A fy / (1 / 4 + bow / (2 h0))", known=known)


def _critical_loads(direction: Direction, plane: Plane) -> Iterator[Mode]:
    shear = {"Sv_kN": plane.Sv / 1000}
    formulas = (
        ("Engesser", "4.1 and 4.2", plane.engesser, {"I_mm4": plane.I, "Euler_kN": plane.euler / 1000} | shear),
        ("Bleich", "4.3", plane.bleich, {"slenderness": plane.slenderness}),
        ("Timoshenko", "4.4 to 4.6", plane.timoshenko, {"Leq_mm": plane.L * math.sqrt(plane.euler / plane.timoshenko)}),
        ("Eurocode 3", "4.7 to 4.10", plane.eurocode, {"Ieff_mm4": plane.A * plane.h0**2 / 4} | shear),
    )
    for name, equations, load, values in formulas:
        title, source = f"critical load along {direction} ({name})", f"{_THESIS}, Eq. {equations}"
        mode = Mode(title, source, load / 1000, values=values)
        yield explained(mode, "column", "member", plane.critical_formula(name), known=plane.values)


def _broken_limits(case: LacedColumn) -> Iterator[str]:
    if not case.chord.strength:
        yield from broken_limits(_joint_channel(case), case.materials[case.channel.material], "channel")
    elif case.chord.strength > (snaking := snaking_load(case, case.channel)):
        yield f"chord.strength: it exceeds the chord's Euler load between two joints, {snaking:.0f} N"
    key = "lacing" if case.lacing else "channel, as lacing"
    yield from broken_limits(case.lacing_channel, case.materials[case.lacing_channel.material], key)
    if case.bow < 0.999 * case.pin_length / 500:
        yield f"imperfection.bow: L/{case.pin_length / case.bow:.0f} is less than the L/500 of EN 1993-1-1, 6.4.1"


def _slips(case: LacedColumn) -> Iterator[Notice]:
    area = section_of(walls_of(case.channel, case.chord.arrangement)).A
    squash = area * case.materials[case.channel.material].yield_stress
    yield from force_slips({"load.compression": (case.load.compression or 0.0, 4 * squash)}, alone=True)
    yield from force_slips({"chord.strength": (case.chord.strength or 0.0, squash)})
    if (case.chord.strength or 0.0) > squash:
        yield Notice(
            f"chord.strength is over the chord's squash load of {squash:.0f} N.",
            code="doubtful-strength",
            severity="doubt",
        )


def _notes(case: LacedColumn) -> Iterator[str]:
    yield (
        "design_load_kN is nominal. A design load is compared with design_factored_load_kN, which is "
        f"{PHI_COMPRESSION} times it (AISI S100). Critical loads are elastic, and are not strengths."
    )
    yield (
        f"{_THESIS} tested four long columns: they carried 0.74 to 1.05 times this method's load, the thinnest and "
        "dented ones least."
    )
    if case.chord.strength:
        yield "chord.strength is taken as a nominal strength, and must cover the chord's buckling between the joints."
