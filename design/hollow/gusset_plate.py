"""The path of a brace's force through its slotted end and the gusset plate, by AISC 360 (LRFD). Forces are in N."""

import math
from collections.abc import Iterator

from shelljoint.design.connections import (
    AISC,
    PHI,
    PHI_RUPTURE,
    SHEAR_SOURCE,
    TENSION_STRENGTH,
    force_mode,
    shear_strength,
    steel_values,
    sum_mode,
    tensile_strength,
    tension_strength,
)
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.gusset_layout import ChordLoad, whitmore_width
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.gusset import Gusset
from shelljoint.model.kinds.gusset_shape import free_length
from shelljoint.model.sections.buckling_curves import AISC_ELASTIC_FROM, american_strut_factor

NET_SECTION = "N_Rd = 0.75 fu U An"
TEAR_OUT = "N_Rd = 0.75 t (2 * 0.6 fy lap + fu d)"
_MODULUS = 200_000.0  # MPa, as AISC 360 has it
_SLOT_CLEARANCE = 2.0  # mm
_SWAY_FACTOR = 1.2  # on the plate's free length, since the brace's end can move sideways


def brace_end_modes(case: Gusset, name: str) -> Iterator[Mode]:
    brace, plate = case.braces[name], case.plate
    walls = 4 * case.weld.brace_length * shear_strength(brace)
    mode = force_mode(f"wall of {name} along its fillets", SHEAR_SOURCE, walls, brace.force, {})
    known = steel_values(brace) | {"l_mm": case.weld.brace_length}
    yield explained(mode, name, "member", TENSION_STRENGTH, "N_Rd = 4 * 0.6 fd t l", known=known)
    width = whitmore_width(case, name)
    area, values = plate.thickness * width, {"width_mm": width}
    source = f"{AISC}, J4, on Whitmore's section"
    if brace.force < 0:
        slenderness = _SWAY_FACTOR * free_length(brace) / (plate.thickness / math.sqrt(12))
        chi = buckling_factor(slenderness, plate.fy)
        values |= {"KL_over_r": slenderness, "chi": chi}
        buckling = chi * PHI * plate.fy * area
        mode = force_mode(f"plate buckling at {name}", source, buckling, brace.force, values, confirmed=False)
        euler = "Fe = pi^2 E / KL_over_r^2"
        curve = "chi = 0.658^(fy / Fe)" if chi >= american_strut_factor(AISC_ELASTIC_FROM) else "chi = 0.877 Fe / fy"
        known = steel_values(plate) | {"E_MPa": _MODULUS}
        yield explained(mode, "plate", "plate", euler, curve, "N_Rd = 0.9 chi fy t width", known=known)
    else:
        section = tension_strength(plate) * area
        mode = force_mode(f"plate yield at {name}", source, section, brace.force, values, confirmed=False)
        yield explained(mode, "plate", "plate", TENSION_STRENGTH, "N_Rd = fd t width", known=steel_values(plate))
        yield _net_section(case, name)
        yield _block_shear(case, name)


def chord_section_mode(case: Gusset, load: ChordLoad) -> Mode:
    """Return the plate's section at the chord's surface, which is a radius from where the axes meet."""
    plate = case.plate
    squash = tension_strength(plate) * plate.thickness * plate.length
    terms = {
        "bending": load.moment / (squash * plate.length / 4),
        "normal_squared": (load.across / squash) ** 2,
        "shear_to_the_fourth": (load.along / (0.6 * squash)) ** 4,
    }
    mode = sum_mode("plate at the chord", "M/Mpl + (N/Npl)^2 + (V/Vpl)^4", terms, confirmed=False)
    known = {"L_mm": plate.length, "M_kNm": load.moment / 1e6, "N_kN": load.across / 1e3, "V_kN": load.along / 1e3}
    lines = TENSION_STRENGTH, "N_pl = fd t L", "u = 4 M / (N_pl L) + (N / N_pl)^2 + (V / (0.6 N_pl))^4"
    return explained(mode, "plate", "plate", *lines, known=known | steel_values(plate))


def _net_section(case: Gusset, name: str) -> Mode:
    brace, tp = case.braces[name], case.plate.thickness
    An = max(0.0, brace.A - 2 * brace.thickness * (tp + _SLOT_CLEARANCE))
    U = shear_lag(brace.b / 2, tp, case.weld.brace_length)
    fu = tensile_strength(brace)
    source = f"{AISC}, D2 and Table D3.1, case 5"
    values = {"An_mm2": An, "U": U, "fu_MPa": fu}
    mode = force_mode(f"net section of {name}", source, PHI_RUPTURE * fu * U * An, brace.force, values)
    return explained(mode, name, "member", NET_SECTION)


def shear_lag(R: float, tp: float, length: float) -> float:
    """Return U of a round tube that is slotted over a plate of thickness tp."""
    if tp >= 2 * R:
        return 0.0
    theta = math.acos(tp / 2 / R)  # half of the arc on one side of the plate
    eccentricity = R * math.sin(theta) / theta - tp / 2
    return float((1 + (eccentricity / length) ** 3.2) ** -10)


def _block_shear(case: Gusset, name: str) -> Mode:
    brace, plate = case.braces[name], case.plate
    fu = tensile_strength(plate)
    block = PHI_RUPTURE * plate.thickness * (0.6 * plate.fy * 2 * case.weld.brace_length + fu * brace.b)
    mode = force_mode(f"plate tear-out at {name}", f"{AISC}, J4.3", block, brace.force, {"fu_MPa": fu}, confirmed=False)
    known = steel_values(plate) | {"lap_mm": case.weld.brace_length, "d_mm": brace.b}
    return explained(mode, "plate", "plate", TEAR_OUT, known=known)


def buckling_factor(slenderness: float, fy: float) -> float:
    """Return Fcr/Fy of AISC 360, E3."""
    return american_strut_factor(slenderness / math.pi * math.sqrt(fy / _MODULUS))
