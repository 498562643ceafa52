"""K and N joints on a rectangular chord, with a gap or an overlap. Forces are in N, and tension is positive."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import cited, force_mode
from shelljoint.design.formulas import joined
from shelljoint.design.hollow.chord_statics import force_in_gap, shear_in_gap
from shelljoint.design.hollow.chs_joint import gamma, stress_ratio
from shelljoint.design.hollow.local_buckling import class_1_slenderness
from shelljoint.design.hollow.rules import CIDECT, EN, Rules, moments_of
from shelljoint.design.limits import outside
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import BraceMember, ChordMember, HollowJoint, Member

_PACKER = "Packer and Henderson (1997)"
_FIRST_GUIDE = Rules(CIDECT)

KN = "kn = min(1, max(0, 1.3 + 0.4 n / beta))"
EFFECTIVE_WIDTH = "be = b_i min(1, 10 t0^2 fy0 / (b0 t_i fy_i))"
PUNCHING_WIDTH = "bep = b_i min(1, 10 t0 / b0)"
_GAP_FORMULAS = {  # {} takes the factor of a circular brace
    "chord face": "gamma = b0 / (2 t0); " + KN + "; N_Rd = {}8.9 kn fy0 t0^2 beta sqrt(gamma) / sin(theta_i)",
    "chord shear": "Av = (2 h0 + alpha b0) t0; N_Rd = fy0 Av / (sqrt(3) sin(theta_i))",
    "effective width": EFFECTIVE_WIDTH + "; N_Rd = {}fy_i t_i (2 h_i - 4 t_i + b_i + be)",
    "punching": PUNCHING_WIDTH + "; N_Rd = {}fy0 t0 (2 h_i / sin(theta_i) + b_i + bep) / (sqrt(3) sin(theta_i))",
}


def width_ratio(joint: HollowJoint) -> float:
    """Return beta."""
    return sum(brace.b + brace.h for brace in joint.braces.values()) / (4 * joint.chord.b)


def effective_width(brace: Member, under: Member) -> float:
    """Return the effective width of a brace's transverse wall, where it stands on the flat face of another tube."""
    return brace.b * min(1.0, 10 * under.thickness**2 * under.fy / (under.b * brace.thickness * brace.fy))


def punching_width(brace: Member, chord: Member) -> float:
    return brace.b * min(1.0, 10 * chord.thickness / chord.b)


def chord_stress_factor(chord: ChordMember, beta: float, rules: Rules = _FIRST_GUIDE) -> tuple[float, float]:
    """Return kn, and the n of the more compressed side."""
    n = min(stress_ratio(chord, *side) for side in chord.sides) / rules.stress_divisor
    return min(1.0, max(0.0, 1.3 + 0.4 * n / beta)), n


def roundness(brace: Member) -> float:
    """Return the factor on a resistance whose rule is written for rectangular braces."""
    return math.pi / 4 if brace.circular else 1.0


def round_factor(brace: Member) -> str:
    """Return `roundness` as it starts a product in a formula."""
    return "(pi / 4) " if brace.circular else ""


def _source(rules: Rules, equations: str) -> str:
    return (
        "EN 1993-1-8:2005 with its corrigendum, Tables 7.10 and 7.12" if rules.code == EN else cited(_PACKER, equations)
    )


def _shear_area(joint: HollowJoint) -> tuple[float, float]:
    """Return Av in the gap, and alpha, which is the part of the face that helps the side walls."""
    chord, t0 = joint.chord, joint.chord.thickness
    is_round = any(brace.circular for brace in joint.braces.values())
    alpha = 0.0 if is_round else 1 / math.sqrt(1 + 4 * joint.gap**2 / (3 * t0**2))
    return (2 * chord.h + alpha * chord.b) * t0, alpha


def gap_modes(joint: HollowJoint, rules: Rules = _FIRST_GUIDE) -> Iterator[tuple[str, Mode]]:
    """Yield each mode with the name of the member whose force it limits."""
    chord, t0, fy0 = joint.chord, joint.chord.thickness, joint.chord.fy
    beta, g = min(width_ratio(joint), 1.0), gamma(chord)
    kn, n = chord_stress_factor(chord, beta, rules)
    Av, alpha = _shear_area(joint)
    Vpl = fy0 * Av / math.sqrt(3)
    for name, brace in joint.braces.items():
        t, shape, be = brace.thickness, roundness(brace), effective_width(brace, chord)
        face = shape * 8.9 * fy0 * t0**2 / brace.sin * beta * math.sqrt(g) * kn
        own = shape * brace.fy * t * (2 * brace.h - 4 * t + brace.b + be)
        checks = [
            ("chord face", "2.47", face, {"beta": beta, "gamma": g, "n": n, "kn": kn}),
            ("chord shear", "2.56", Vpl / brace.sin, {"alpha": alpha, "Av_mm2": Av}),
            ("effective width", "2.59", own, {"be_mm": be}),
        ]
        if beta <= 1 - 1 / g or brace.b <= chord.b - 2 * t0:
            checks.append(("punching", "2.62", _punching(chord, brace), {"bep_mm": punching_width(brace, chord)}))
        for title, equation, resistance, values in checks:
            source, formula = _source(rules, f"Eq. {equation}"), _GAP_FORMULAS[title].format(round_factor(brace))
            yield name, force_mode(f"{title} at {name}", source, resistance, brace.force, values, formula=formula)

    V = shear_in_gap(joint)
    N_Rd = (chord.A - Av + Av * math.sqrt(1 - (V / Vpl) ** 2)) * fy0 if Vpl >= V else 0.0
    N0 = max(force_in_gap(joint), *(abs(N) for N, _ in chord.sides))
    values = {"A0_mm2": chord.A, "V_kN": V / 1000, "Vpl_kN": Vpl / 1000, "Av_mm2": Av}
    result = "N_Rd = (A0 - Av + Av sqrt(1 - (V / Vpl)^2)) fy0" if Vpl >= V else "V exceeds Vpl; N_Rd = 0"
    source, formula = _source(rules, "Eq. 2.57"), joined("Vpl = fy0 Av / sqrt(3)", result)
    yield "chord", force_mode("chord force in the gap", source, max(N_Rd, 0.0), N0, values, formula=formula)


def overlap_modes(joint: HollowJoint, rules: Rules = _FIRST_GUIDE) -> Iterator[tuple[str, Mode]]:
    """Yield the effective-width mode of both braces. The overlapped one has the other's efficiency."""
    top, under, overlap = joint.brace1, joint.brace2, joint.overlap
    be, be_ov = effective_width(top, joint.chord), effective_width(top, under)
    share = min(1.0, 2 * overlap)
    perimeter = share * (2 * top.h - 4 * top.thickness) + (be if overlap < 0.8 else top.b) + be_ov
    per_mm = roundness(top) * top.fy * top.thickness
    values = {"overlap": overlap, "be_mm": be, "be_ov_mm": be_ov}
    if share < 1:  # the corrigendum of 2009 takes the corners off in full
        corrected = max(0.0, perimeter - (1 - share) * 4 * top.thickness)
        values["by_EN_1993_1_8_kN"] = per_mm * corrected / 1000
        perimeter = corrected if rules.code == EN else perimeter
    source = _source(rules, "Eqs 2.96 to 2.100")
    own, formula = per_mm * perimeter, _overlap_formula(joint, rules)
    yield "brace1", force_mode("effective width at brace1", source, own, top.force, values, formula=formula)
    efficiency = own / (top.A * top.fy)
    resistance = efficiency * under.A * under.fy
    values = {"efficiency": efficiency, "N_top_kN": own / 1000}
    formula = "Brace 1 lies on brace 2, and resists N_top; efficiency = N_top / (A1 fy1); N_Rd = efficiency A2 fy2"
    yield "brace2", force_mode("effective width at brace2", source, resistance, under.force, values, formula=formula)
    for name, brace in joint.braces.items():
        if rules.with_every_fracture and brace.b <= joint.chord.b - 2 * joint.chord.thickness:
            punching, values = _punching(joint.chord, brace), {"bep_mm": punching_width(brace, joint.chord)}
            formula = _GAP_FORMULAS["punching"].format(round_factor(brace))
            yield name, force_mode(f"punching at {name}", source, punching, brace.force, values, formula=formula)


def _overlap_formula(joint: HollowJoint, rules: Rules) -> str:
    sides = "2 h1 - 4 t1"
    if joint.overlap < 0.5:
        sides = "4 overlap h1 - 4 t1" if rules.code == EN else f"2 overlap ({sides})"
    return joined(
        "Brace 1 lies on brace 2",
        "be = b1 min(1, 10 t0^2 fy0 / (b0 t1 fy1))",
        "be_ov = b1 min(1, 10 t2^2 fy2 / (b2 t1 fy1))",
        f"N_Rd = {round_factor(joint.brace1)}fy1 t1 max(0, {sides} + {'be' if joint.overlap < 0.8 else 'b1'} + be_ov)",
    )


def _punching(chord: Member, brace: BraceMember) -> float:
    perimeter = roundness(brace) * (2 * brace.footprint + brace.b + punching_width(brace, chord))
    return chord.fy / math.sqrt(3) * chord.thickness * perimeter / brace.sin


def chord_limits(chord: Member, slenderest: float) -> Iterator[str]:
    yield from outside("chord: max(b0, h0)/t0", max(chord.b, chord.h) / chord.thickness, high=slenderest)
    yield from outside("chord: h0/b0", chord.h / chord.b, 0.5, 2, why="EN 1993-1-8, Table 7.8")


def brace_limits(joint: HollowJoint, name: str, wall_factor: float) -> Iterator[str]:
    """Yield a brace's broken limits. A compressed flat wall may have a b/t of `wall_factor` sqrt(E/fy)."""
    brace = joint.braces[name]
    buckling = math.sqrt(joint.E / brace.fy) if brace.force < 0 or moments_of(brace) else math.inf
    slenderness = max(brace.b, brace.h) / brace.thickness
    yield from outside(f"{name}: angle", brace.angle, 30)
    if brace.circular:
        yield from outside(f"{name}: d/b0", brace.b / joint.chord.b, 0.4, 0.8)
        yield from outside(f"{name}: d/t", slenderness, high=min(50, 1.5 * buckling))
    else:
        yield from outside(f"{name}: h/b", brace.h / brace.b, 0.5, 2)
        yield from outside(f"{name}: max(b, h)/t", slenderness, high=min(35, wall_factor * buckling))


def eurocode_limits(joint: HollowJoint, compressed: list[str]) -> Iterator[str]:
    """Yield what Table 7.8 adds to CIDECT's first guide and to class 2. `compressed` names members."""
    for name, brace in joint.braces.items():
        if joint.layout == "K" and not joint.overlap:
            yield from outside(f"{name}: b/b0", brace.b / joint.chord.b, 0.35, why=f"{EN}, Table 7.8")
        if name in compressed and (brace.circular or joint.overlap):
            slenderness, limit = class_1_slenderness(brace, brace.fy)
            ratio = "d/t" if brace.circular else "c/t"
            yield from outside(f"{name}: {ratio}", slenderness, high=limit, why=f"{EN}, Table 7.8: class 1")


def broken_limits(joint: HollowJoint) -> Iterator[str]:
    chord, gap = joint.chord, joint.spacing.gap
    yield from chord_limits(chord, 35 if gap >= 0 else 40)
    for name, brace in joint.braces.items():
        narrowest = 0.1 + 0.01 * chord.b / chord.thickness if gap >= 0 else 0.25
        yield from outside(f"{name}: min(b, h)/b0", min(brace.b, brace.h) / chord.b, narrowest)
        yield from brace_limits(joint, name, 1.25 if gap >= 0 else 1.1)
    widths = joint.brace1.b, joint.brace2.b
    if gap < 0:
        yield from outside("brace1's width over brace2's", widths[0] / widths[1], 0.75)
        return
    beta = width_ratio(joint)
    yield from outside("beta", beta, 0.35, 1)
    yield from outside("gap", gap, 0.5 * (1 - beta) * chord.b, why="0.5 (1 - beta) b0")
    yield from outside("gap", gap, high=1.5 * (1 - beta) * chord.b, why="the braces act as two Y joints")
    if chord.b == chord.h:
        yield from outside("square chord: b0/t0", chord.b / chord.thickness, 15)
        yield from outside("the narrower brace's width over the wider one's", min(widths) / max(widths), 0.63)
