"""T, Y and X joints on a rectangular chord under axial force. Forces are in N, and tension is positive."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import force_mode
from shelljoint.design.formulas import joined, with_result
from shelljoint.design.hollow import rhs_joint as rhs
from shelljoint.design.hollow.chs_joint import can_punch, gamma
from shelljoint.design.hollow.members import shear_resistance, shears_the_chord
from shelljoint.design.hollow.rules import CIDECT, EN, Rules
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import BraceMember, ChordMember, HollowJoint
from shelljoint.model.sections.buckling_curves import CURVE_A, CURVE_C, european_strut_factor

WIDE = 0.85  # of beta; beyond it the side walls take over from the face
SOURCES = {CIDECT: "CIDECT Design Guide 3 (1992)", EN: "EN 1993-1-8:2005, Table 7.11"}
# {} takes the factor of a circular brace.
_FACE = "N_Rd = {}kn fy0 t0^2 (2 eta / sin(theta_i) + 4 sqrt(1 - beta)) / ((1 - beta) sin(theta_i))"
_WALLS = "N_Rd = {}kn fb t0 (2 h_i / sin(theta_i) + 10 t0) / sin(theta_i)"
_FORMULAS = {
    "chord face": joined("beta = b_i / b0", "eta = h_i / b0", rhs.KN, _FACE),
    "effective width": joined(rhs.EFFECTIVE_WIDTH, "N_Rd = {}fy_i t_i (2 h_i - 4 t_i + 2 be)"),
    "punching": joined(rhs.PUNCHING_WIDTH, "N_Rd = {}fy0 t0 (2 h_i / sin(theta_i) + 2 bep) / (sqrt(3) sin(theta_i))"),
}


def axial_modes(joint: HollowJoint, rules: Rules) -> Iterator[tuple[str, Mode]]:
    chord = joint.chord
    [(name, brace)] = joint.braces.items()
    beta, t0, t = brace.b / chord.b, chord.thickness, brace.thickness
    if beta <= WIDE + ROUNDING:
        checks = [("chord face", *_face(joint, brace, beta, rules))]
    else:
        checks = [_face_and_walls(joint, brace, beta, rules)]
    if beta >= WIDE - ROUNDING or rules.with_every_fracture:
        be = rhs.effective_width(brace, chord)
        own = rhs.roundness(brace) * brace.fy * t * (2 * brace.h - 4 * t + 2 * be)
        checks.append(("effective width", own, {"be_mm": be}))
        if can_punch(chord, brace):
            bep = rhs.punching_width(brace, chord)
            perimeter = rhs.roundness(brace) * (2 * brace.footprint + 2 * bep)
            checks.append(("punching", chord.fy / math.sqrt(3) * t0 * perimeter / brace.sin, {"bep_mm": bep}))
    for title, resistance, values in checks:
        template = _FORMULAS.get(title) or _walls_formula(joint, values)
        round_factor = rhs.round_factor(brace)
        formula = template.format(round_factor, round_factor)  # an interpolation has it at both ends
        source = SOURCES[rules.code]
        yield name, force_mode(f"{title} at {name}", source, resistance, brace.force, values, formula=formula)


def _walls_formula(joint: HollowJoint, values: dict[str, float]) -> str:
    stress = _stress_formula(values, "0.8 sin(theta_i) " if joint.layout == "X" else "")
    if values["beta"] >= 1:
        return joined(stress, _WALLS)
    walls = with_result(_WALLS, "side_walls_at_1")
    if shears_the_chord(joint):
        walls = f"side_walls_at_1 = min({_WALLS.partition(' = ')[2]}, 2 h0 t0 fy0 / (sqrt(3) sin(theta_i)))"
    return joined(
        stress,
        walls,
        "kn_face = min(1, max(0, 1.3 + 0.4 n / 0.85))",
        "face_at_0_85 = {}kn_face fy0 t0^2 (2 h_i / (b0 sin(theta_i)) + 4 sqrt(0.15)) / (0.15 sin(theta_i))",
        "N_Rd = face_at_0_85 + (beta - 0.85) (side_walls_at_1 - face_at_0_85) / 0.15",
    )


def load_formula(values: dict[str, float]) -> str:
    return joined(_stress_formula(values, "0.8 "), "N_Rd = kn fb t0 (2 l + 10 t0)")


def _stress_formula(values: dict[str, float], if_crossed: str) -> str:
    fb = f"fb = {if_crossed}chi fy0" if "chi" in values else "fb = fy0"
    return f"kn = min(1, max(0, 1.3 + 0.4 n)); {fb}"


def load_resistance(joint: HollowJoint, length: float, rules: Rules) -> tuple[float, dict[str, float]]:
    """Return what the side walls carry under a load that is as wide as the chord, as in an X joint."""
    chord = joint.chord
    stress, values = _wall_stress(chord, rules, is_pressed=chord.load < 0, sin=1.0, is_crossed=True)
    return stress * chord.thickness * (2 * length + 10 * chord.thickness), values | {"l_mm": length}


def _face(joint: HollowJoint, brace: BraceMember, beta: float, rules: Rules) -> tuple[float, dict[str, float]]:
    chord = joint.chord
    eta = brace.h / chord.b
    kn, n = rhs.chord_stress_factor(chord, beta, rules)
    yield_lines = (2 * eta / brace.sin + 4 * math.sqrt(1 - beta)) / (1 - beta)
    resistance = rhs.roundness(brace) * kn * chord.fy * chord.thickness**2 / brace.sin * yield_lines
    return resistance, {"beta": beta, "eta": eta, "gamma": gamma(chord), "n": n, "kn": kn}


def _wall_stress(
    chord: ChordMember, rules: Rules, is_pressed: bool, sin: float, is_crossed: bool
) -> tuple[float, dict[str, float]]:
    """Return kn fb. The side walls yield in tension, and buckle in compression."""
    kn, n = rhs.chord_stress_factor(chord, 1.0, rules)
    fb, values = chord.fy, {"n": n, "kn": kn}
    if is_pressed:
        yielding = math.pi * math.sqrt(chord.steel.E / chord.fy)
        slenderness = 3.46 * (chord.h / chord.thickness - 2) / math.sqrt(sin) / yielding
        chi_hot_finished = european_strut_factor(slenderness, CURVE_A)
        chi = chi_hot_finished if chord.finish == "hot-finished" else european_strut_factor(slenderness, CURVE_C)
        fb *= chi * (0.8 * sin if is_crossed else 1.0)
        values |= {"lambda": slenderness, "chi": chi, "chi_hot_finished": chi_hot_finished}
    return kn * fb, values | {"fb_MPa": fb}


def _face_and_walls(
    joint: HollowJoint, brace: BraceMember, beta: float, rules: Rules
) -> tuple[str, float, dict[str, float]]:
    chord, t0 = joint.chord, joint.chord.thickness
    stress, values = _wall_stress(chord, rules, brace.force <= 0, brace.sin, joint.layout == "X")
    walls = rhs.roundness(brace) * stress * t0 / brace.sin * (2 * brace.footprint + 10 * t0)
    if beta >= 1:
        return "chord side walls", walls, {"beta": beta} | values
    if shears_the_chord(joint):
        walls = min(walls, shear_resistance(chord) / brace.sin)
    face, _ = _face(joint, brace, WIDE, rules)
    share = (beta - WIDE) / (1 - WIDE)
    ends = {"face_at_0_85_kN": face / 1000, "side_walls_at_1_kN": walls / 1000}
    return "chord face and side walls", face + share * (walls - face), {"beta": beta} | values | ends


def broken_limits(joint: HollowJoint) -> Iterator[str]:
    chord, brace = joint.chord, joint.brace1
    yield from rhs.chord_limits(chord, 35)
    yield from outside("brace1: b/b0", brace.b / chord.b, 0.25)
    yield from rhs.brace_limits(joint, "brace1", 1.25)
