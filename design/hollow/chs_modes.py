"""The failure modes of a joint on a circular chord, by either generation of the codes. Forces are in N."""

from collections.abc import Iterator

from shelljoint.design.connections import cited, force_mode, moment_mode
from shelljoint.design.formulas import joined
from shelljoint.design.hollow import chs_joint as chs
from shelljoint.design.hollow import chs_second_generation as second
from shelljoint.design.hollow.overlap import circular_brace_modes
from shelljoint.design.hollow.rules import CIDECT, CIDECT_2008, EN, Plane, Rules
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import HollowJoint

_MOMENT_SOURCES = {CIDECT: chs.SOURCES[CIDECT], EN: "EN 1993-1-8:2005, Table 7.5", **second.SOURCES}


def axial_modes(joint: HollowJoint, rules: Rules) -> Iterator[tuple[str, Mode]]:
    """Yield each mode with the name of the brace whose force it limits."""
    if rules.is_second_generation and joint.overlap:
        yield from circular_brace_modes(joint, rules.code)
    elif rules.with_every_fracture and joint.overlap:
        yield from circular_brace_modes(joint, CIDECT_2008)
    for name, brace in joint.braces.items():
        if rules.is_second_generation and joint.overlap:
            source = second.SOURCES[rules.code]
        else:
            face = (_second_face if rules.is_second_generation else _first_face)(joint, name, rules)
            source = face.source
            yield name, face
        if _punches(joint, name, rules):
            punching = chs.punching_resistance(joint.chord, brace)
            yield name, force_mode(f"punching at {name}", source, punching, brace.force, {}, formula=chs.PUNCHING)


def load_resistance(joint: HollowJoint, length: float, rules: Rules) -> tuple[float, dict[str, float]]:
    """Return the chord's resistance to a load, taken as a longitudinal plate, which is the narrowest bearing."""
    chord = joint.chord
    n = chs.stress_ratio(chord, *_chord_actions(joint, rules)) / rules.stress_divisor
    eta, kp = min(length / chord.b, 4.0), chs.chord_stress_factor(n)
    return 5 * kp * chord.fy * chord.thickness**2 * (1 + eta / 4), {"eta": eta, "np": n, "kp": kp}


def load_formula(values: dict[str, float]) -> str:
    return joined(chs.kp_formula(values["np"]), "N_Rd = 5 kp fy0 t0^2 (1 + 0.25 eta)")


def moment_modes(joint: HollowJoint, name: str, plane: Plane, M: float, rules: Rules) -> Iterator[Mode]:
    chord, brace, source = joint.chord, joint.braces[name], _MOMENT_SOURCES[rules.code]
    beta, g = brace.b / chord.b, chs.gamma(chord)
    if rules.is_second_generation:
        Qf, n = second.chord_stress_factor(rules.code, joint, beta)
        Qu = second.moment_factor(plane, beta, g)
        shape, values = Qu * Qf, {"Qu": Qu, "n": n, "Qf": Qf}
        lines = second.MOMENT_FACTOR[plane], second.Qf_formula(rules.code, joint, n)
        formula = joined(*lines, "M_Rd = Qu Qf fy0 t0^2 d_i / sin(theta_i)")
    else:
        N0, M0 = _chord_actions(joint, rules)
        n = chs.stress_ratio(chord, N0, M0) / rules.stress_divisor
        kp = chs.chord_stress_factor(n)
        shape = chs.moment_factor(plane, beta, g) * kp
        values = {"np": n, "kp": kp, "N0_kN": N0 / 1e3, "M0_kNm": M0 / 1e6}
        formula = joined(_stress_formula(rules, n), chs.FACE_MOMENT[plane])
    formula = joined("beta = d_i / d0", chs.GAMMA, formula)
    face = shape * chord.fy * chord.thickness**2 * brace.b / brace.sin
    values = {"beta": beta, "gamma": g} | values
    confirmed = not rules.is_second_generation and joint.layout != "K"
    yield moment_mode(f"chord face at {name}, {plane} moment", source, face, M, values, confirmed, formula)
    if _punches(joint, name, rules):
        punching, formula = chs.punching_moment(chord, brace, plane), chs.PUNCHING_MOMENT[plane]
        yield moment_mode(f"punching at {name}, {plane} moment", source, punching, M, {}, formula=formula)


def _stress_formula(rules: Rules, n: float) -> str:
    divisor = "fy0" if rules.stress_divisor == 1 else "(fy0 gamma_M5)"
    return f"np = (N0 / A0 - abs(M0) / W0) / {divisor}; {chs.kp_formula(n)}"


def _punches(joint: HollowJoint, name: str, rules: Rules) -> bool:
    return (rules.with_every_fracture or not joint.overlap) and chs.can_punch(joint.chord, joint.braces[name])


def _chord_actions(joint: HollowJoint, rules: Rules) -> tuple[float, float]:
    chord = joint.chord
    return chs.compressed_side(joint.layout, chord, chord.sides) if rules.as_vieira else chs.preload_side(chord.sides)


def _diameter_ratios(joint: HollowJoint) -> tuple[float, float]:
    """Return beta of the compressed brace, and of the braces' mean."""
    braces = joint.braces.values()
    compressed = min(braces, key=lambda brace: (brace.force, brace.b))
    return compressed.b / joint.chord.b, sum(brace.b for brace in braces) / (len(braces) * joint.chord.b)


def _first_face(joint: HollowJoint, name: str, rules: Rules) -> Mode:
    """Return chord face failure by the first generation of the codes."""
    chord, brace = joint.chord, joint.braces[name]
    beta, mean = _diameter_ratios(joint)
    N, M = _chord_actions(joint, rules)
    source = chs.SOURCES[rules.code]
    confirmed = True
    if rules.code == CIDECT and joint.layout == "K" and not rules.as_vieira:
        source = cited(source, "Eqs 2.21 to 2.30")
        confirmed = mean == beta  # the sources disagree on beta for unequal braces
        beta = mean
    elif rules.code == CIDECT:
        source += "; Vieira (2007), Table 2.1"
    n = chs.stress_ratio(chord, N, M) / rules.stress_divisor
    face, values = chs.face_resistance(joint.layout, chord, brace, beta, n, joint.gap)
    values |= {"N0_kN": N / 1e3, "M0_kNm": M / 1e6, "A0_mm2": chord.A, "W0_mm3": chord.W}
    values |= {"overlap": joint.overlap} if joint.overlap else {}
    values |= {"g_mm": joint.gap} if joint.layout == "K" else {}
    formula = joined(chs.GAMMA, _stress_formula(rules, n), chs.FACE[joint.layout])
    return force_mode(f"chord face at {name}", source, face, brace.force, values, confirmed, formula)


def _second_face(joint: HollowJoint, name: str, rules: Rules) -> Mode:
    """Return chord face failure by the second generation of the codes."""
    chord, brace = joint.chord, joint.braces[name]
    compressed, mean = _diameter_ratios(joint)
    beta = min(compressed, mean)  # the sources leave open which is meant
    Qu = second.axial_factor(rules.code, joint, beta)
    Qf, n = second.chord_stress_factor(rules.code, joint, beta)
    face = Qu * Qf * chord.fy * chord.thickness**2 / brace.sin
    values = {"beta": beta, "gamma": chs.gamma(chord), "Qu": Qu, "n": n, "Qf": Qf}
    values |= {"g_mm": joint.gap} if joint.layout == "K" else {}
    lines = chs.GAMMA, second.Qu_formula(rules.code, joint), second.Qf_formula(rules.code, joint, n)
    formula, source = joined(*lines, "N_Rd = Qu Qf fy0 t0^2 / sin(theta_i)"), second.SOURCES[rules.code]
    return force_mode(f"chord face at {name}", source, face, brace.force, values, compressed == mean, formula)
