"""A brace's moments on a rectangular chord, by the rules for T and X joints at 90 degrees. N and mm."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import moment_mode
from shelljoint.design.hollow import rhs_joint as rhs
from shelljoint.design.hollow.chs_joint import can_punch
from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import CIDECT, EN, Plane, Rules
from shelljoint.design.limits import ROUNDING
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import BraceMember, HollowJoint

_SOURCES = {CIDECT: "CIDECT Design Guide 3 (1992)", EN: "EN 1993-1-8:2005, Table 7.14"}
_FACE = "beta = b_i / b0; eta = h_i / b0; " + rhs.KN + "; M_Rd = {}kn fy0 t0^2 "
_FORMULAS = {  # {} takes the factor of a circular brace
    ("chord face", "in-plane"): _FACE + "h_i (1 / (2 eta) + 2 / sqrt(1 - beta) + eta / (1 - beta))",
    ("chord face", "out-of-plane"): (
        _FACE + "(h_i (1 + beta) / (2 (1 - beta)) + sqrt(2 b0 b_i (1 + beta) / (1 - beta)))"
    ),
    ("chord side walls", "in-plane"): "M_Rd = {}0.5 fyk t0 (h_i + 5 t0)^2",
    ("chord side walls", "out-of-plane"): "M_Rd = {}fyk t0 (b0 - t0) (h_i + 5 t0)",
    ("effective width", "in-plane"): rhs.EFFECTIVE_WIDTH + "; M_Rd = fy_i max(0, Wpl - {}(b_i - be) h_i t_i)",
    ("effective width", "out-of-plane"): rhs.EFFECTIVE_WIDTH + "; M_Rd = fy_i max(0, Wpl - {}(b_i - be)^2 t_i / 2)",
    ("punching", "in-plane"): (
        rhs.PUNCHING_WIDTH + "; l = h_i / sin(theta_i); M_Rd = {}fy0 t0 (l^2 / 2 + bep l) / sqrt(3)"
    ),
    ("punching", "out-of-plane"): (
        rhs.PUNCHING_WIDTH + "; M_Rd = {}fy0 t0 (b_i h_i / sin(theta_i) + (b_i^2 - (b_i - bep)^2) / 2) / sqrt(3)"
    ),
    ("chord distortion", "out-of-plane"): "M_Rd = 2 fy0 t0 (h_i t0 + sqrt(b0 h0 t0 (b0 + h0)))",
}


def moment_modes(joint: HollowJoint, name: str, plane: Plane, M: float, rules: Rules) -> Iterator[Mode]:
    chord, brace = joint.chord, joint.braces[name]
    beta = brace.b / chord.b
    if beta <= WIDE + ROUNDING:
        checks = [("chord face", *_face(joint, brace, plane, beta, rules))]
        if rules.with_every_fracture:
            checks.append(("effective width", *_brace(joint, brace, plane)))
    else:
        walls, values = _side_walls(joint, brace, plane)
        values |= {"beta": beta, "face_at_0_85_kNm": _face(joint, brace, plane, WIDE, rules)[0] / 1e6}
        checks = [("chord side walls", walls, values), ("effective width", *_brace(joint, brace, plane))]
    if rules.with_every_fracture and can_punch(chord, brace):
        checks.append(("punching", _punching(joint, brace, plane), {}))
    if plane == "out-of-plane" and joint.layout != "X":
        b0, h0, t0 = chord.b, chord.h, chord.thickness
        lozenging = 2 * chord.fy * t0 * (brace.h * t0 + math.sqrt(b0 * h0 * t0 * (b0 + h0)))
        checks.append(("chord distortion", lozenging, {}))
    confirmed = joint.layout != "K" and not brace.circular and brace.angle == 90
    for title, resistance, values in checks:
        source, formula = _SOURCES[rules.code], _FORMULAS[title, plane].format(rhs.round_factor(brace))
        yield moment_mode(f"{title} at {name}, {plane} moment", source, resistance, M, values, confirmed, formula)


def _face(
    joint: HollowJoint, brace: BraceMember, plane: Plane, beta: float, rules: Rules
) -> tuple[float, dict[str, float]]:
    chord = joint.chord
    eta = brace.h / chord.b
    kn, n = rhs.chord_stress_factor(chord, beta, rules)
    if plane == "in-plane":
        lever = brace.h * (1 / (2 * eta) + 2 / math.sqrt(1 - beta) + eta / (1 - beta))
    else:
        spread = (1 + beta) / (1 - beta)
        lever = brace.h * spread / 2 + chord.b * math.sqrt(2 * beta * spread)
    resistance = rhs.roundness(brace) * kn * chord.fy * chord.thickness**2 * lever
    return resistance, {"beta": beta, "eta": eta, "n": n, "kn": kn}


def _side_walls(joint: HollowJoint, brace: BraceMember, plane: Plane) -> tuple[float, dict[str, float]]:
    chord, t0 = joint.chord, joint.chord.thickness
    fyk = chord.fy * (0.8 if joint.layout == "X" else 1.0)
    bearing = brace.h + 5 * t0
    lever = bearing / 2 if plane == "in-plane" else chord.b - t0
    return rhs.roundness(brace) * fyk * t0 * bearing * lever, {"fyk_MPa": fyk}


def _punching(joint: HollowJoint, brace: BraceMember, plane: Plane) -> float:
    """Return the plastic moment of the lines on which an axial force punches. The codes give no such mode."""
    chord, b, length = joint.chord, brace.b, brace.footprint
    bep = rhs.punching_width(brace, chord)
    modulus = length**2 / 2 + bep * length if plane == "in-plane" else length * b + (b**2 - (b - bep) ** 2) / 2
    return rhs.roundness(brace) * chord.fy / math.sqrt(3) * chord.thickness * modulus


def _brace(joint: HollowJoint, brace: BraceMember, plane: Plane) -> tuple[float, dict[str, float]]:
    """Return the plastic moment of the brace without the ineffective middle parts of its transverse walls."""
    be = rhs.effective_width(brace, joint.chord)
    idle = brace.b - be
    if plane == "in-plane":
        Wpl, lost = brace.Wpl, idle * brace.h * brace.thickness
    else:
        Wpl, lost = brace.turned.Wpl, idle**2 * brace.thickness / 2
    return brace.fy * max(0.0, Wpl - rhs.roundness(brace) * lost), {"be_mm": be, "Wpl_mm3": Wpl}
