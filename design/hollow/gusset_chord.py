"""The wall of a circular chord under a gusset plate. Forces are in N, and tension is positive."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shelljoint.design.connections import (
    SHEAR_SOURCE,
    TENSION_STRENGTH,
    cited,
    force_mode,
    shear_strength,
    steel_values,
    sum_mode,
)
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.chs_joint import chord_stress_factor, kp_formula
from shelljoint.design.hollow.gusset_layout import ChordLoad
from shelljoint.design.hollow.gusset_welds import welded_length
from shelljoint.design.hollow.local_buckling import class_2_slenderness
from shelljoint.design.limits import outside
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.gusset import Gusset

_LONGEST_PLATE = 4.0  # in chord diameters, that Table 7.3 covers
_TABLE = "EN 1993-1-8:2005, Table 7.3"
_FACE = "5 grade_factor kp fy t^2 (1 + 0.25 eta)"


def _is_checked_as_ring(case: Gusset) -> bool:
    return case.type == "top" and case.code == "dissertation"


def wall_modes(case: Gusset, load: ChordLoad) -> Iterator[Mode]:
    length = welded_length(case, load, case.plate.length)
    walls = length * shear_strength(case.chord)
    values = {"welded_length_mm": length}
    mode = force_mode("wall of the chord along its fillets", SHEAR_SOURCE, walls, load.resultant, values)
    yield _explained(case, load, mode, TENSION_STRENGTH, "F_Rd = 0.6 fd t welded_length")
    if _is_checked_as_ring(case):
        yield _ring_bending(case, load)
    elif case.type == "top":
        yield _face_under_top_plate(case, load)
        yield _punching(case, load)
    else:
        # The table has no plate that passes through, so the chord's stress is taken on its worse side.
        face, values = _face_resistance(case, min(case.chord.force_left, case.chord.force_right))
        source = f"{_TABLE}, for a plate on each of two faces"
        mode = force_mode("chord face under the plate", source, 2 * face, load.across, values, confirmed=False)
        yield _explained(case, load, mode, kp_formula(values["np"]), f"N_Rd = 2 * {_FACE}")


def _explained(case: Gusset, load: ChordLoad, mode: Mode, *lines: str) -> Mode:
    known = steel_values(case.chord) | {"d_mm": case.chord.b, "L_mm": case.plate.length}
    known |= {"N_kN": load.across / 1e3, "M_kNm": load.moment / 1e6, "grade_factor": _steel_factor(case)}
    return explained(mode, "chord", "joint", *lines, known=known)


def wall_limits(case: Gusset) -> Iterator[str]:
    """Yield what is outside the range of Table 7.3, which is that of 7.1.1 and Table 7.1."""
    if _is_checked_as_ring(case):
        return
    chord = case.chord
    slenderness, class_2 = class_2_slenderness(chord.section, chord.fy)
    yield from outside("chord: d0/t0", slenderness, 10, 50, why="EN 1993-1-8, Table 7.1")
    yield from outside("chord.thickness", chord.thickness, 2.5, 25, why="EN 1993-1-8, 7.1.1")
    yield from outside("chord.fy", chord.fy, high=460, why="EN 1993-1-8, 7.1.1")
    if min(chord.force_left, chord.force_right) < 0:
        yield from outside("chord: d0/t0", slenderness, high=class_2, why="class 2, in compression")


def wall_notes(case: Gusset) -> Iterator[str]:
    if _is_checked_as_ring(case):
        yield 'The elastic ring is conservative. With code = "current", EN 1993-1-8, Table 7.3, allows more.'
        return
    if _counted_length(case) < case.plate.length:
        yield f"For the chord's face only {_LONGEST_PLATE:g} diameters of the plate count, where Table 7.3 ends."
    if _steel_factor(case) < 1:
        yield "The resistances of Table 7.3 step down by a tenth once chord.fy exceeds 355."


def _steel_factor(case: Gusset) -> float:
    return 0.9 if case.chord.fy > 355 else 1.0  # 7.1.1(4)


def _counted_length(case: Gusset) -> float:
    return min(case.plate.length, _LONGEST_PLATE * case.chord.b)


def _face_resistance(case: Gusset, chord_force: float) -> tuple[float, dict[str, float]]:
    """Return the resistance of one face to a force across the chord, and the intermediate values."""
    chord = case.chord
    eta = _counted_length(case) / chord.b
    n = max(chord_force / (chord.A * chord.fy), -1.0)
    kp = chord_stress_factor(n)
    face = _steel_factor(case) * 5 * kp * chord.fy * chord.thickness**2 * (1 + 0.25 * eta)
    return face, {"eta": eta, "np": n, "kp": kp}


def _face_under_top_plate(case: Gusset, load: ChordLoad) -> Mode:
    without_braces = max(case.chord.force_left, case.chord.force_right)  # 7.2.1(3)
    N_Rd, steps = _face_resistance(case, without_braces)
    M_Rd = _counted_length(case) * N_Rd
    terms = {"axial": load.across / N_Rd, "bending": load.moment / M_Rd}
    mode = sum_mode("chord face under the plate", f"{_TABLE}, with N/N_Rd + M/M_Rd", terms)
    mode = replace(mode, values=steps | {"N_Rd_kN": N_Rd / 1e3, "M_Rd_kNm": M_Rd / 1e6} | terms)
    lines = kp_formula(steps["np"]), f"N_Rd = {_FACE}", "M_Rd = eta d N_Rd", "u = N / N_Rd + M / M_Rd"
    return _explained(case, load, mode, *lines)


def _punching(case: Gusset, load: ChordLoad) -> Mode:
    chord, L = case.chord, case.plate.length
    resistance = _steel_factor(case) * 2 * chord.thickness * chord.fy / math.sqrt(3)
    mode = Mode("punching of the chord", _TABLE, resistance, "N/mm", load.across / L + 6 * load.moment / L**2)
    return _explained(case, load, mode, "q_Ed = N / L + 6 M / L^2", "q_Rd = 2 grade_factor t fy / sqrt(3)")


def _ring_bending(case: Gusset, load: ChordLoad) -> Mode:
    r, t, L = case.chord.b / 2, case.chord.thickness, case.plate.length
    spread = 12 * t
    fb = 6 * load.moment / ((L + spread) * (L + 2 * spread)) + load.across / (L + spread)
    M = fb * r / math.pi
    values = {"Mh_kNm": load.moment / 1e6, "spread_mm": spread, "fb_N_per_mm": fb, "M_Nmm_per_mm": M}
    source = cited("Blodgett (1966)", "Eqs 2.5 to 2.11")
    mode = Mode("ring bending of the chord", source, case.chord.fy, "MPa", 6 * M / t**2, values, confirmed=False)
    lines = "fb = 6 Mh / ((L + spread) (L + 2 spread)) + N / (L + spread)", "M = fb d / (2 pi)", "sigma_Ed = 6 M / t^2"
    known = steel_values(case.chord) | {"d_mm": case.chord.b, "L_mm": L, "N_kN": load.across / 1e3}
    return explained(mode, "chord", "joint", "spread = 12 t", *lines, "sigma_Rd = fy", known=known)
