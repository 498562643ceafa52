"""Welded joints of circular tubes, by the first edition of CIDECT Design Guide 1 and by EN 1993-1-8:2005.

The two share their equations. Forces are in N, and tension is positive.
"""

import math
from collections.abc import Iterator, Mapping

from shelljoint.design.hollow.local_buckling import class_2_slenderness
from shelljoint.design.hollow.rules import CIDECT, EN, Plane
from shelljoint.design.limits import outside
from shelljoint.model.planar.description import BraceMember, Layout, Member, Sides

SOURCES = {CIDECT: "CIDECT Design Guide 1 (1991)", EN: "EN 1993-1-8:2005, Table 7.2"}

GAMMA = "gamma = d0 / (2 t0)"
FACE: dict[Layout, str] = {
    "K": "kg = gamma^0.2 (1 + 0.024 gamma^1.2 / (1 + exp(g / (2 t0) - 1.33))); "
    "N_Rd = kg kp fy0 t0^2 (1.8 + 10.2 beta) / sin(theta_i)",
    "Y": "N_Rd = gamma^0.2 kp fy0 t0^2 (2.8 + 14.2 beta^2) / sin(theta_i)",
    "X": "N_Rd = 5.2 kp fy0 t0^2 / ((1 - 0.81 beta) sin(theta_i))",
}
FACE_MOMENT: dict[Plane, str] = {
    "in-plane": "M_Rd = 4.85 sqrt(gamma) beta kp fy0 t0^2 d_i / sin(theta_i)",
    "out-of-plane": "M_Rd = 2.7 kp fy0 t0^2 d_i / ((1 - 0.81 beta) sin(theta_i))",
}
PUNCHING = "N_Rd = fy0 t0 pi d_i (1 + sin(theta_i)) / (2 sqrt(3) sin(theta_i)^2)"
PUNCHING_MOMENT: dict[Plane, str] = {
    "in-plane": "M_Rd = fy0 t0 d_i^2 (1 + 3 sin(theta_i)) / (4 sqrt(3) sin(theta_i)^2)",
    "out-of-plane": "M_Rd = fy0 t0 d_i^2 (3 + sin(theta_i)) / (4 sqrt(3) sin(theta_i)^2)",
}


def gamma(chord: Member) -> float:
    return chord.b / (2 * chord.thickness)


def stress_ratio(chord: Member, N: float, M: float) -> float:
    """Return the stress of the chord's most compressed fibre over fy, negative in compression."""
    return (N / chord.A - abs(M) / chord.W) / chord.fy


def preload_side(sides: Sides) -> tuple[float, float]:
    """Return the chord's force without the braces' components, and its larger moment (EN 1993-1-8, 7.2.1)."""
    return max(N for N, _ in sides), max((M for _, M in sides), key=abs)


def compressed_side(layout: Layout, chord: Member, sides: Sides) -> tuple[float, float]:
    """Return the force and moment that Vieira (2007) uses. Beside a single brace the worse side is taken."""
    if layout == "K":
        return min(sides, key=lambda side: (side[0], -abs(side[1])))
    return min(sides, key=lambda side: stress_ratio(chord, *side))


def chord_stress_factor(n: float) -> float:
    """Return kp, which CIDECT calls f(n')."""
    return max(0.0, 1 + 0.3 * n - 0.3 * n**2) if n < 0 else 1.0


def kp_formula(n: float) -> str:
    return "kp = max(0, 1 + 0.3 np - 0.3 np^2)" if n < 0 else "kp = 1"


def gap_factor(chord: Member, gap: float) -> float:
    """Return kg, which CIDECT calls f(gamma, g'). An overlap is a negative gap."""
    g = gamma(chord)
    return g**0.2 * (1 + 0.024 * g**1.2 / (1 + math.exp(min(gap / (2 * chord.thickness) - 1.33, 100))))


def face_resistance(
    layout: Layout, chord: Member, brace: BraceMember, beta: float, n: float, gap: float = 0.0
) -> tuple[float, dict[str, float]]:
    """Return the brace force that plastifies the chord's face, and the intermediate values."""
    values = {"beta": beta, "gamma": gamma(chord), "np": n, "kp": chord_stress_factor(n)}
    if layout == "K":
        values["kg"] = gap_factor(chord, gap)
        shape = (1.8 + 10.2 * beta) * values["kg"]
    elif layout == "Y":
        shape = (2.8 + 14.2 * beta**2) * gamma(chord) ** 0.2
    else:
        shape = 5.2 / (1 - 0.81 * beta)
    return chord.fy * chord.thickness**2 / brace.sin * shape * values["kp"], values


def can_punch(chord: Member, brace: BraceMember) -> bool:
    """Tell whether the brace stands inside the chord's side walls."""
    return brace.b <= chord.b - 2 * chord.thickness


def punching_resistance(chord: Member, brace: BraceMember) -> float:
    """Return the brace force that shears the chord's wall."""
    return chord.fy / math.sqrt(3) * chord.thickness * math.pi * brace.b * (1 + brace.sin) / (2 * brace.sin**2)


def moment_factor(plane: Plane, beta: float, g: float) -> float:
    """Return the moment that plastifies the face, over kp fy0 t0² d / sin(angle); `g` is gamma."""
    return 4.85 * math.sqrt(g) * beta if plane == "in-plane" else 2.7 / (1 - 0.81 * beta)


def punching_moment(chord: Member, brace: BraceMember, plane: Plane) -> float:
    inclination = (1 + 3 * brace.sin if plane == "in-plane" else 3 + brace.sin) / (4 * brace.sin**2)
    return chord.fy / math.sqrt(3) * chord.thickness * brace.b**2 * inclination


def brace_efficiency(brace: BraceMember, E: float) -> float:
    """Return the share of its squash load that CIDECT allows a compressed brace, for local buckling at the joint."""
    return min(1.0, 0.22 * math.sqrt(E * brace.thickness / (brace.fy * brace.b)))


def grade_factor(code: str, *members: Member) -> float:
    """Return the reduction of EN 1993-1-8, 7.1.1(4) for steel above S355."""
    return 0.9 if code == EN and max(member.fy for member in members) > 355 else 1.0


def geometry_limits(layout: Layout, chord: Member, braces: Mapping[str, BraceMember]) -> Iterator[str]:
    """Yield each broken limit of the members' proportions, which both codes have."""
    yield from outside("chord: d0/t0", chord.b / chord.thickness, 10, 40 if layout == "X" else 50)
    for name, brace in braces.items():
        yield from outside(f"{name}: d/d0", brace.b / chord.b, 0.2, 1)
        yield from outside(f"{name}: d/t", brace.b / brace.thickness, 10, 50)
        yield from outside(f"{name}: angle", brace.angle, 30)


def spacing_limits(chord: Member, braces: Mapping[str, BraceMember], gap: float, e: float) -> Iterator[str]:
    """Yield the broken limits of a K joint's gap and eccentricity, on a chord of either shape."""
    if gap >= 0:
        yield from outside("gap", gap, sum(brace.thickness for brace in braces.values()), why="t1 + t2")
    ratio = "e/d0" if chord.circular else "e/h0"
    yield from outside(f"eccentricity: {ratio}", e / chord.h, -0.55, 0.25)


def balance_limits(share: float) -> Iterator[str]:
    """Yield a line if the braces' forces across the chord differ by more than the 20 % that AISC 360 allows a K."""
    why = "the rest loads the chord as in a T, Y or X joint, which is weaker"
    yield from outside("the share of one brace's force across the chord that the other balances", share, 0.8, why=why)


def code_limits(code: str, members: Mapping[str, Member], compressed: list[str]) -> Iterator[str]:
    """Yield the broken limits of one code alone; `compressed` names members."""
    for name, member in members.items():
        yield from outside(f"{name}: fy", member.fy, high=460 if code == EN else 355, why=code)
        ductility = member.fu / min(member.fy, member.steel.yield_stress)
        if code == CIDECT and member.fy <= 355 and member.finish != "a500":  # AISC accepts A500's grade C, at 0.81
            yield from outside(f"{name}: fy/fu", 1 / ductility, high=0.8, why=code)
        if code == EN:
            yield from outside(f"{name}: fu/fy", ductility, 1.1, why="EN 1993-1-1, 3.2.2")
            thickest = 25 if name == "chord" else math.inf
            yield from outside(f"{name}: thickness", member.thickness, 2.5, thickest, why=f"{EN}, 7.1.1")
            if name in compressed:
                yield from class_limits(name, member, EN)


def class_limits(name: str, member: Member, code: str) -> Iterator[str]:
    slenderness, limit = class_2_slenderness(member, member.fy)
    return outside(f"{name}: {'d' if member.circular else 'c'}/t", slenderness, high=limit, why=f"{code}: class 2")
