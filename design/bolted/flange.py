"""Bolted flanges under axial force: circular, or rectangular with bolts on four sides or on two. Forces are in N."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.bolted.flange_en1993 import flange_modes
from shelljoint.design.bolted.prying import PRYING_STEPS, RESISTANCE_STEPS, Strip
from shelljoint.design.connections import (
    GAMMA_M0,
    PHI,
    SHEAR_SOURCE,
    TENSION_STRENGTH,
    WELD_STRENGTH,
    assumed_strengths,
    bolt_formula,
    bolt_is_confirmed,
    bolt_limits,
    bolt_resistance,
    cited,
    force_mode,
    if_exceeded,
    least_leg,
    leg_limits,
    nut_punching,
    report_of,
    reversed_load,
    shear_strength,
    squash_mode,
    steel_limits,
    steel_values,
    utilisation,
    weld_source,
    weld_strengths,
    with_reversal,
)
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.local_buckling import local_buckling_limits
from shelljoint.design.limits import outside
from shelljoint.design.slips import force_slips, moment_slips
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.kinds.flange import Flange

LONGEST_EDGE = 1.25  # of e2 over e1; more plate adds no lever against prying
NUT_RADIUS = 0.95  # of the bolt's diameter, to the corner of a heavy hexagon nut
_WIDEST_STRIP = 3.5  # of the plate that one bolt bends, over e1 (AISC Manual, Part 9)


def check(case: Flange) -> CheckReport:
    """Return the resistances of the plate, the bolts and the weld, and the sizes that the load needs."""
    if case.is_bent:
        return _under_a_moment(case)
    if (N := case.load.tension) >= 0:
        return _report(case)
    return with_reversal(_report(case), reversed_load("load.tension", N, "compression"), _report(_under(case, -N)))


def _under(case: Flange, tension: float) -> Flange:
    return case.model_copy(update={"load": case.load.model_copy(update={"tension": tension})})


def _under_a_moment(case: Flange) -> CheckReport:
    """The whole splice is checked for the stress of the tube's extreme fibre, in tension and in compression."""
    tube = case.tube
    N, M = case.load.tension, abs(case.load.moment or 0.0)
    equivalent_force = M * tube.A / tube.W
    pulled = _report(_under(case, N + equivalent_force))
    pressed = _report(_under(case, N - equivalent_force))
    report = max(pulled, pressed, key=lambda each: each.quantities["design_utilisation"] or 0.0)
    resistance = 1e3 * (pulled.quantities["design_resistance_kN"] or 0.0)
    moment = {"design_moment_kNm": max(resistance - max(N, 0.0), 0.0) * tube.W / tube.A / 1e6}
    note = "The moment counts as an axial force of M A / W, which conservatively gives every bolt the worst force."
    slips = tuple(moment_slips({"load.moment": (M, tube.W * tube.fy)}, alone=not N))
    title = report.title.partition(", in ")[0] + ", under a moment"
    notes = (*slips, note, *report.plain_notes)
    return replace(report, title=title, quantities=report.quantities | moment, notes=notes, warnings=slips)


def _report(case: Flange) -> CheckReport:
    tube, N = case.tube, case.load.tension
    pull = max(N, 0.0)  # compression passes from plate to plate by contact
    plate, bolts = _circular(case, pull) if tube.circular else _rectangular(case, pull)
    weld = _weld(case)
    own = squash_mode("yield of the tube", "tube", tube, N)
    along_weld = shear_strength(case.plate) * weld.values["length_mm"]
    shear = force_mode("plate shear at the tube", SHEAR_SOURCE, along_weld, pull, {}, confirmed=False)
    known = steel_values(case.plate) | {"length_mm": weld.values["length_mm"]}
    shear = explained(shear, "plate", "plate", TENSION_STRENGTH, "N_Rd = 0.6 fd t length", known=known)
    punching = nut_punching(case.plate, case.bolts, utilisation(bolts) * bolt_resistance(case.bolts, case.code))
    carrying = (plate, bolts, weld) if tube.circular else (plate, weld)  # a rectangular plate's mode has its bolts
    # Punching is a mode of the connection, so it is listed as soon as it governs.
    highest = max(map(utilisation, (plate, bolts, weld)))
    shears = [mode for mode in (shear, punching) if utilisation(mode) > highest or if_exceeded(mode)]
    slips = force_slips({"load.tension": (N, tube.A * tube.fy)}, alone=True)
    by_eurocode = flange_modes(case, pull)
    shape = "Circular flange" if tube.circular else f"Rectangular flange with bolts on {case.bolts.sides} sides"
    return report_of(
        f"{shape}, in {'compression' if N < 0 else 'tension'}",
        [plate, bolts, weld, *if_exceeded(own), *shears],
        {
            "resistance_kN": min(mode.resistance for mode in (*carrying, shear)),
            "plate_thickness_mm": plate.values.get("thickness_needed_mm"),
            "weld_leg_mm": max(weld.values["leg_needed_mm"], _least_leg(case)),
            "member_utilisation": utilisation(own),
            "resistance_en1993_kN": min(mode.resistance for mode in by_eurocode),
        },
        _broken_limits(case),
        _notes(case, weld, own),
        warnings=slips,
        not_checked=_not_checked(case),
        others=[own, shear, punching],
    )


def _circular(case: Flange, N: float) -> tuple[Mode, Mode]:
    tube, bolts, fy = case.tube, case.bolts, case.plate.fy
    r3 = (tube.b - tube.thickness) / 2  # to the middle of the tube's wall
    r2 = tube.b / 2 + bolts.e1  # to the bolts
    r1 = r2 + _edge(case, 1.0)  # to the prying force
    k1 = math.log(r2 / r3)
    f3 = (k1 + 2 + math.sqrt((k1 + 2) ** 2 - 4 * k1)) / (2 * k1)
    per_mm2 = fy * math.pi * f3 / 2
    plate_values = {"r1_mm": r1, "r2_mm": r2, "r3_mm": r3, "k1": k1, "f3": f3}
    plate_values["thickness_needed_mm"] = math.sqrt(N / (PHI * per_mm2))
    plate_values["thickness_with_gamma_M0_mm"] = math.sqrt(N * GAMMA_M0 / per_mm2)

    Bt = bolt_resistance(bolts, case.code)
    prying = 1 - 1 / f3 + 1 / (f3 * math.log(r1 / r2))
    values = {"Bt_kN": Bt / 1000, "prying_factor": prying, "count_needed": N * prying / Bt, "pitch_mm": _pitch(case)}

    bending = cited("Igarashi et al. (1985)", "Eq. 3.1")
    tension = cited("Igarashi et al. (1985)", "Eq. 3.3")
    bent = force_mode("plate bending", bending, PHI * per_mm2 * case.plate.thickness**2, N, plate_values)
    pulled = force_mode("bolts with prying", tension, bolts.count * Bt / prying, N, values, bolt_is_confirmed(bolts))
    one_bolt, known = bolt_formula(bolts, case.code)
    known |= plate_values | steel_values(case.plate)
    shape = "k1 = ln(r2 / r3)", "f3 = (k1 + 2 + sqrt((k1 + 2)^2 - 4 k1)) / (2 k1)"
    lines = one_bolt, "prying_factor = 1 - 1 / f3 + 1 / (f3 ln(r1 / r2))", f"N_Rd = {bolts.count} Bt / prying_factor"
    return (
        explained(bent, "plate", "plate", *shape, "N_Rd = 0.9 pi f3 fy t^2 / 2", known=known),
        explained(pulled, "bolts", "bolt", *lines, known=known),
    )


def _rectangular(case: Flange, N: float) -> tuple[Mode, Mode]:
    bolts, t = case.bolts, case.plate.thickness
    # With two rows the hinge forms inside the tube's wall.
    b = bolts.e1 - bolts.diameter / 2 + (case.tube.thickness if bolts.sides == 2 else 0.0)
    a = _edge(case, LONGEST_EDGE) + bolts.diameter / 2
    strip = Strip(a, b, _strip_width(case), bolts.hole, case.plate.fy, bolt_resistance(bolts, case.code))
    F = N / bolts.count
    lever = 1 + strip.rho
    values = {"a_mm": a, "b_mm": b, "rho": strip.rho, "delta": strip.delta, "K_mm2_per_kN": 1000 * strip.K}
    values |= {"tc_mm": strip.tc, "alpha_limit": strip.limit_alpha(t, lever)}
    if F:
        values["beta"] = strip.reserve(F)
    if strip.Bt >= F:  # or else no plate is thick enough
        values["thickness_needed_mm"] = strip.thickness(F, strip.sizing_alpha(F))
    if bolts.sides == 2:
        source = cited("Birkemoe and Packer (1986)", "Eqs 3.23 to 3.31")
        values |= {"trial_from_mm": strip.thickness(F, 1), "trial_to_mm": strip.thickness(F, 0)}
    else:
        source = cited("AISC HSS Connections Manual", "Eqs 3.12 to 3.21")
        if needed := values.get("thickness_needed_mm"):
            values["thickness_second_pass_mm"] = strip.thickness(F + strip.prying(F, needed), strip.sizing_alpha(F))
    Q = strip.prying(F, t)
    confirmed = bolt_is_confirmed(bolts)
    steps = {"Fp_kN": F / 1000, "alpha": strip.alpha(F, t), "Q_kN": Q / 1000}
    together = force_mode("plate and bolts", source, bolts.count * strip.resistance(t, lever), N, values, confirmed)
    pulled = force_mode("one bolt with prying", source, strip.Bt, F + Q, steps, confirmed)
    one_bolt, known = bolt_formula(bolts, case.code)
    known |= values | steel_values(case.plate) | {"p_mm": strip.p, "d0_mm": strip.hole}
    result = f"N_Rd = {bolts.count} min(Bt, t^2 (1 + delta min(1, max(0, alpha_limit))) / K)"
    return (
        explained(
            together, "plate", "joint", one_bolt, *RESISTANCE_STEPS, result, known=known | {"Bt_kN": strip.Bt / 1e3}
        ),
        explained(pulled, "bolts", "bolt", *PRYING_STEPS, "B_Ed = Fp + Q", one_bolt, known=known),
    )


def _weld(case: Flange) -> Mode:
    tube, N = case.tube, abs(case.load.tension)
    if tube.circular:
        length, equation = math.pi * tube.b, "3.11"
    elif case.bolts.sides == 4:
        corners = (8 - 2 * math.pi) * tube.section.outer_radius if case.code == "current" else 0.0
        length, equation = 2 * (tube.b + tube.h) - corners, "3.22"
    else:  # only the two faces beside the bolts work
        length, equation = 2 * tube.h, "3.32"
    strengths = weld_strengths(case.weld, tube.fy, case.plate.fy)
    legs = {f"leg_{metal}_mm": N / (r * length) for metal, r in strengths.items()}
    values = {"length_mm": length, **legs, "leg_needed_mm": max(legs.values())}
    resistance = min(strengths.values()) * length * case.weld.size
    source = weld_source(case.code, f"Eq. {equation}")
    mode = force_mode("weld", source, resistance, N, values, confirmed=case.bolts.sides != 2)
    known = {"fy_MPa": min(tube.fy, case.plate.fy), "fw_MPa": case.weld.fw, "leg_mm": case.weld.size}
    return explained(mode, "tube", "weld", WELD_STRENGTH, "N_Rd = length leg fw_d", known=known)


def _least_leg(case: Flange) -> float:
    return least_leg(case.tube.thickness, case.plate.thickness, code=case.code)


def _edge(case: Flange, most: float) -> float:
    """Return the effective edge distance: e2, but not more than `most` times e1."""
    return min(case.bolts.e2 or case.bolts.e1, most * case.bolts.e1)


def _pitch(case: Flange) -> float:
    return case.bolts.pitch or math.pi * (case.tube.b + 2 * case.bolts.e1) / case.bolts.count


def _strip_width(case: Flange) -> float:
    return min(_pitch(case), _WIDEST_STRIP * case.bolts.e1) if case.code == "current" else _pitch(case)


def _broken_limits(case: Flange) -> Iterator[str]:
    tube, bolts, d = case.tube, case.bolts, case.bolts.diameter
    yield from bolt_limits("bolts", bolts)
    yield from outside("the bolts' pitch", _pitch(case), 3 * d, why="3 d")
    yield from leg_limits("plate", case.weld, tube.thickness, case.plate.thickness, code=case.code)
    yield from steel_limits({"tube": tube, "plate": case.plate})
    yield from local_buckling_limits("tube", tube.section, tube.fy, case.load.tension, 0.0)
    yield from outside("bolts.e2", bolts.e2 or bolts.e1, 1.2 * bolts.hole, why="1.2 holes, EN 1993-1-8, Table 3.3")
    clearance = bolts.e1 - case.weld.size - NUT_RADIUS * d
    yield from outside("the room between nut and weld", clearance, 5 if tube.circular else 0, why="nut of 1.9 d")
    if tube.circular:
        yield from outside("bolts.count", bolts.count, 3)
        yield from outside("bolts.e1", bolts.e1, 1.5 * d, 2 * d, why="1.5 d to 2 d")
        yield from outside("bolts.e2", _edge(case, 1.0), bolts.e1, why="e1")
    elif bolts.sides == 4:
        yield from outside("bolts.pitch", _pitch(case), high=2 * (tube.b + tube.h) / bolts.count, why="perimeter/count")
    else:
        row = (bolts.count / 2 - 1) * _pitch(case)
        yield from outside("the length of a row of bolts", row, high=tube.h, why="tube.depth")
        yield from outside("bolts.pitch", _pitch(case), high=tube.h, why="tube.depth")
        yield from outside("tube.depth", tube.h, tube.b, why="the rows must run along the longer faces")
        yield from outside("plate.thickness", case.plate.thickness, 12, 26, why="the range that was tested")


def _notes(case: Flange, weld: Mode, tube: Mode) -> Iterator[str]:
    edge = _edge(case, 1.0 if case.tube.circular else LONGEST_EDGE)
    if edge < (case.bolts.e2 or 0):
        yield f"Only {edge:g} mm of bolts.e2 count."
    if not case.tube.circular and _strip_width(case) < _pitch(case):
        yield f"Only {_strip_width(case):g} mm of bolts.pitch count."
    if case.load.tension < 0:
        yield "The compression passes through the weld, and from plate to plate by contact."
    yield from assumed_strengths({"plate": case.plate})
    if weld.resistance < tube.resistance:
        leg = case.weld.size * tube.resistance / weld.resistance
        yield f"The weld fails before the tube yields at {tube.resistance:.0f} kN; that takes a leg of {leg:.1f} mm."
    if case.bolts.sides == 4:
        yield (
            "The method does not hold for bolts at the corners. thickness_second_pass_mm is the dissertation's final "
            "value, which counts prying twice."
        )
    yield f"For a static {'load' if case.is_bent else 'axial force'} on a solid, unstiffened plate."
    if case.ribs:
        yield "The ribs do not enter these values."
    if case.bolts.pretension:
        yield "The bolts' pretension does not enter these values."
    yield "`check` prints the tube's yield only if it fails, and the plate's shear if it fails or governs."


def _not_checked(case: Flange) -> Iterator[str]:
    yield "shear across the splice" if case.is_bent else "moment and shear across the splice"
    yield from ("stripping of the threads", "fatigue and lamellar tearing")
    if not case.tube.circular:
        yield "the uneven stress in the tube's walls beside the bolts"
