"""The chord's wall under a plate, an I section or a box (EN 1993-1-8:2005, Tables 7.3, 7.4 and 7.13). N and mm.

The branch's `h` lies along the chord and its `b` across it. Its thickness is that of the plate, the flange or the wall.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shelljoint.design.assembly.branches import Shape
from shelljoint.design.formulas import factored
from shelljoint.design.hollow import chs_joint as chs
from shelljoint.design.hollow import rhs_joint as rhs
from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import Rules
from shelljoint.design.limits import outside
from shelljoint.model.planar.description import BraceMember, ChordMember

_LONGEST = 4.0  # eta, at which Tables 7.3 and 7.4 end
_ONE_PLATE = {  # across a flat face
    "chord face": f"{rhs.KN}; N_Rd = kn fy0 t0^2 (2 + 2.8 beta) / sqrt(1 - 0.9 beta)",
    "effective width": f"{rhs.EFFECTIVE_WIDTH}; N_Rd = fy_i t_i be",
    "punching": f"{rhs.PUNCHING_WIDTH}; N_Rd = fy0 t0 (2 t_i + 2 bep) / sqrt(3)",
    "chord side walls": f"{rhs.KN}; N_Rd = kn fy0 t0 (2 t_i + 10 t0)",
}


@dataclass(frozen=True)
class Resistance:
    """One mode. A moment's resistance is N times its lever, and a lever of 0 means that the table has none."""

    name: str
    N: float
    in_plane_lever: float
    out_of_plane_lever: float
    values: dict[str, float]
    is_confirmed: bool
    formula: str  # of N


def table_of(chord: ChordMember, shape: Shape) -> str:
    circular = "7.3" if shape.endswith("plate") else "7.4"
    return f"EN 1993-1-8:2005, Table {circular if chord.circular else '7.13'}"


def resistances(chord: ChordMember, branch: BraceMember, shape: Shape, rules: Rules) -> Iterator[Resistance]:
    if chord.circular:
        yield _circular_face(chord, branch, shape, rules)
    elif shape == "longitudinal plate":
        yield _face_along(chord, branch, rules)
    else:
        yield from _across_a_flat_face(chord, branch, shape, rules)


def _circular_face(chord: ChordMember, branch: BraceMember, shape: Shape, rules: Rules) -> Resistance:
    n = chs.stress_ratio(chord, *chs.preload_side(chord.sides)) / rules.stress_divisor
    kp = chs.chord_stress_factor(n)
    length = min(branch.h, _LONGEST * chord.b)
    beta, eta = branch.b / chord.b, length / chord.b
    plastic = kp * chord.fy * chord.thickness**2
    lengthening = 1 + 0.25 * eta
    values = {"beta": beta, "eta": eta, "np": n, "kp": kp}
    start = f"{chs.kp_formula(n)}; N_Rd = kp fy0 t0^2"
    if shape == "longitudinal plate":
        formula = factored(f"{start} (1 + 0.25 eta)", ["5"])
        return Resistance("chord face", 5 * plastic * lengthening, length, 0.0, values, True, formula)
    as_t, as_x = 4 + 20 * beta**2, 5 / (1 - 0.81 * beta)
    is_crossed = chord.load * branch.force > 0 and as_x < as_t
    N = plastic * (as_x if is_crossed else as_t)
    formula = f"{start} (5 / (1 - 0.81 beta))" if is_crossed else f"{start} (4 + 20 beta^2)"
    if shape == "transverse plate":
        return Resistance("chord face", N, 0.0, branch.b / 2, values, is_crossed, formula)
    lever = length / lengthening if shape == "I section" else length
    return Resistance("chord face", N * lengthening, lever, branch.b / 2, values, False, f"{formula} (1 + 0.25 eta)")


def _face_along(chord: ChordMember, plate: BraceMember, rules: Rules) -> Resistance:
    n = min(chs.stress_ratio(chord, *side) for side in chord.sides) / rules.stress_divisor
    km = min(1.0, max(0.0, 1.3 * (1 + n)))
    beta, eta = min(plate.thickness / chord.b, WIDE), plate.h / chord.b
    N = km * chord.fy * chord.thickness**2 / (1 - beta) * (2 * eta + 4 * math.sqrt(1 - beta))
    values = {"beta": beta, "eta": eta, "n": n, "km": km}
    formula = "km = min(1, max(0, 1.3 (1 + n))); N_Rd = km fy0 t0^2 (2 eta + 4 sqrt(1 - beta)) / (1 - beta)"
    return Resistance("chord face", N, plate.h / 2, 0.0, values, km == 1, formula)


def _across_a_flat_face(chord: ChordMember, branch: BraceMember, shape: Shape, rules: Rules) -> Iterator[Resistance]:
    """An I section counts as two plates if its flanges are far enough apart, and as between one and two otherwise."""
    beta, t0, t1 = branch.b / chord.b, chord.thickness, branch.thickness
    plates, lever = 1.0, 0.0
    if shape == "I section":
        apart = 2 * math.sqrt(1 - beta) * chord.b
        plates = 1 + (branch.h / apart if branch.h < apart else 1.0)
        lever = (branch.h - t1) / 2  # each flange takes half of the resistance

    def resistance(name: str, one_plate: float, values: dict[str, float], is_confirmed: bool = True) -> Resistance:
        values = {"beta": beta, "plates": plates} | values
        formula = factored(_ONE_PLATE[name], ["plates"])
        return Resistance(name, plates * one_plate, lever, branch.b / 2, values, is_confirmed, formula)

    kn, n = rhs.chord_stress_factor(chord, beta, rules)
    be, bep = rhs.effective_width(branch, chord), rhs.punching_width(branch, chord)
    if beta <= WIDE:
        face = kn * chord.fy * t0**2 * (2 + 2.8 * beta) / math.sqrt(1 - 0.9 * beta)
        yield resistance("chord face", face, {"n": n, "kn": kn}, is_confirmed=False)
    yield resistance("effective width", branch.fy * t1 * be, {"be_mm": be})
    if chs.can_punch(chord, branch):
        yield resistance("punching", chord.fy * t0 / math.sqrt(3) * (2 * t1 + 2 * bep), {"bep_mm": bep})
    if branch.b >= chord.b - 2 * t0:
        yield resistance("chord side walls", kn * chord.fy * t0 * (2 * t1 + 10 * t0), {"n": n, "kn": kn}, False)


def punching_strength(chord: ChordMember, branch: BraceMember, shape: Shape) -> float:
    """Return the force in N for each mm of the branch's wall."""
    return sheared_planes(chord, branch, shape) * chord.thickness * chord.fy / math.sqrt(3)


def sheared_planes(chord: ChordMember, branch: BraceMember, shape: Shape) -> int:
    """The chord shears on both sides of a lone plate."""
    is_one_sided = shape == "box" or (shape == "I section" and branch.h > 2 * chord.b)
    return 1 if is_one_sided else 2


def table_limits(chord: ChordMember, branch: BraceMember, shape: Shape, name: str) -> Iterator[str]:
    why, beta = table_of(chord, shape), branch.b / chord.b
    if chord.circular:
        yield from outside("chord: d0/t0", chord.b / chord.thickness, 10, 40 if chord.load else 50)
        yield from outside(f"{name}: its length along the chord over d0", branch.h / chord.b, high=_LONGEST, why=why)
    else:
        yield from rhs.chord_limits(chord, 35)
        yield from outside("chord: b0/t0", chord.b / chord.thickness, high=30, why=why)
    if shape != "longitudinal plate":
        yield from outside(f"{name}: its width over the chord's", beta, 0.4 if chord.circular else 0.5, 1, why=why)
    elif not chord.circular:
        yield from outside(f"{name}: t/b0", beta, high=0.2, why=why)
