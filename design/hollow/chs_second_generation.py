"""The chord's face in joints of circular tubes, by CIDECT Design Guide 1 (2008) and the second EN 1993-1-8.

Both write a resistance as Qu Qf fy0 t0² / sin(angle), times the brace's diameter for a moment.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from shelljoint.design.hollow.chs_joint import class_limits, gamma
from shelljoint.design.hollow.rules import CIDECT_2008, EN_2024, Plane
from shelljoint.design.limits import outside
from shelljoint.model.planar.description import HollowJoint, Member

SOURCES = {CIDECT_2008: "CIDECT Design Guide 1 (2008)", EN_2024: "FprEN 1993-1-8, the second generation's final draft"}
_MATERIAL_FACTORS = {CIDECT_2008: {355: 1.0, 460: 0.9}, EN_2024: {355: 1.0, 460: 0.9, 550: 0.86, 700: 0.8}}  # up to fy
MOMENT_FACTOR: dict[Plane, str] = {
    "in-plane": "Qu = 4.3 beta gamma^0.5",
    "out-of-plane": "Qu = 1.3 (1 + beta) gamma^0.15 / (1 - 0.7 beta)",
}
_Tube = TypeVar("_Tube", bound=Member)


def material_factor(code: str, joint: HollowJoint) -> float:
    """Return Cf, for the strongest steel in the joint."""
    fy = max(member.fy for member in joint.members.values())
    factors = _MATERIAL_FACTORS[code]
    return next((Cf for highest, Cf in factors.items() if fy <= highest), min(factors.values()))


def with_design_yield(joint: HollowJoint) -> HollowJoint:
    """Return the joint with no fy above 0.8 fu, which is the most that these codes count."""

    def capped(member: _Tube) -> _Tube:
        return replace(member, fy=min(member.fy, 0.8 * member.fu))

    return replace(joint, chord=capped(joint.chord), braces={name: capped(b) for name, b in joint.braces.items()})


def chord_stress_factor(code: str, joint: HollowJoint, beta: float) -> tuple[float, float]:
    """Return Qf and its n. The worse side of the joint counts, with the worse sign of its moment."""
    chord = joint.chord
    Npl, Mpl = chord.A * chord.fy, chord.Wpl * chord.fy
    in_compression = 0.25 if joint.layout == "K" else 0.45 - 0.25 * beta

    def factor(n: float) -> float:
        C1 = in_compression if n < 0 else 0.2
        return float(max(0.0, 1 - abs(n)) ** C1)

    stress_ratios = [N / Npl + sign * abs(M) / Mpl for N, M in chord.sides for sign in (-1, 1)]
    n = min(stress_ratios, key=factor)
    return max(factor(n), 0.4 if code == EN_2024 else 0.0), n


def Qf_formula(code: str, joint: HollowJoint, n: float) -> str:
    in_compression = "0.25" if joint.layout == "K" else "(0.45 - 0.25 beta)"
    C1 = "0.2" if n >= 0 else in_compression
    factor = f"max(0, 1 - abs(n))^{C1}"
    return f"Qf = max(0.4, {factor})" if code == EN_2024 else f"Qf = {factor}"


def Qu_formula(code: str, joint: HollowJoint) -> str:
    return {
        "K": "Qu = 1.65 (1 + 8 beta^1.6) gamma^0.3 (1 + 1 / (1.2 + (g / t0)^0.8))",
        "X": "Qu = 2.6 (1 + beta) gamma^0.15 / (1 - 0.7 beta)",
        "Y": "Qu = (2.6 + 17.7 beta^2) gamma^0.2" if code == EN_2024 else "Qu = 2.6 (1 + 6.8 beta^2) gamma^0.2",
    }[joint.layout]


def axial_factor(code: str, joint: HollowJoint, beta: float) -> float:
    """Return Qu. The two codes differ only in how they round the T joint's 2.6 x 6.8."""
    g = gamma(joint.chord)
    if joint.layout == "K":
        gap_factor = 1 + 1 / (1.2 + (joint.gap / joint.chord.thickness) ** 0.8)
        return float(1.65 * (1 + 8 * beta**1.6) * g**0.3 * gap_factor)
    if joint.layout == "X":
        return float(2.6 * (1 + beta) / (1 - 0.7 * beta) * g**0.15)
    return float((2.6 + (17.7 if code == EN_2024 else 2.6 * 6.8) * beta**2) * g**0.2)


def moment_factor(plane: Plane, beta: float, g: float) -> float:
    """Return Qu; `g` is gamma."""
    if plane == "in-plane":
        return float(4.3 * beta * g**0.5)
    return float(1.3 * (1 + beta) / (1 - 0.7 * beta) * g**0.15)


def code_limits(code: str, joint: HollowJoint, compressed: list[str]) -> Iterator[str]:
    """Yield the broken limits that these codes add to the proportions of the first generation."""
    for name, member in joint.members.items():
        yield from outside(f"{name}: fy", member.fy, high=max(_MATERIAL_FACTORS[code]), why=code)
        thickest = 25 if name == "chord" else math.inf
        yield from outside(f"{name}: thickness", member.thickness, 1.5, thickest, why=code)
        if name in compressed:
            yield from class_limits(name, member, code)
    for name, brace in joint.braces.items():
        yield from outside(f"{name}: t/t0", brace.thickness / joint.chord.thickness, high=1, why=code)
        yield from outside(f"{name}: fy", brace.fy, high=joint.chord.fy, why=f"{code}: no stronger than the chord")
    if joint.overlap:
        ratio = joint.brace1.thickness / joint.brace2.thickness
        yield from outside("brace1's wall over brace2's", ratio, high=1, why=code)
        yield from outside("brace1's diameter over brace2's", joint.brace1.b / joint.brace2.b, 0.75, why=code)
