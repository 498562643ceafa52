"""A flange in tension by the three modes of EN 1993-1-8:2005, Table 6.2, to set beside the dissertation's rules."""

import math

from shelljoint.design.bolted.bolt_rules import thread_resistance
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Link, Mode
from shelljoint.model.kinds.flange import Flange

_GAMMA_M2 = 1.25
_HINGE_SHARE = 0.8  # of the weld's leg
_ONE_BOLT = "Ft_Rd = 0.9 fub As / gamma_M2"


def flange_modes(case: Flange, tension: float) -> list[Mode]:
    bolts, plate = case.bolts, case.plate
    Ft = thread_resistance(bolts.fu * bolts.least_stress_area, math.inf, _GAMMA_M2)
    known = {"fub_MPa": bolts.fu, "As_mm2": bolts.least_stress_area, "gamma_M2": _GAMMA_M2}
    known |= {"fy_MPa": plate.fy, "t_mm": plate.thickness}
    source, sizes, plate_alone, together = _circular(case, Ft) if case.tube.circular else _rectangular(case, Ft)

    def mode(words: str, part: str, link: Link, resistance: float, formula: str) -> Mode:
        plain = Mode(f"{words} (EN 1993-1-8)", source, resistance / 1e3, "kN", tension / 1e3, sizes, confirmed=False)
        definitions = [_ONE_BOLT] if "Ft_Rd" in formula else []
        return explained(plain, part, link, *definitions, f"N_Rd = {formula}", known=known)

    return [
        mode("plate yields", "plate", "plate", *plate_alone),
        mode("bolts fail as the plate yields", "bolts", "joint", *together),
        mode("bolts fail", "bolts", "bolt", bolts.count * Ft, f"{bolts.count} Ft_Rd"),
    ]


Modes = tuple[str, dict[str, float], tuple[float, str], tuple[float, str]]  # the source, the sizes, and modes 1 and 2


def _circular(case: Flange, Ft: float) -> Modes:
    tube, bolts, plate = case.tube, case.bolts, case.plate
    r3 = (tube.b - tube.thickness) / 2  # to the middle of the tube's wall
    r2 = tube.b / 2 + bolts.e1  # to the bolts
    r1 = r2 + min(bolts.e2 or bolts.e1, 1.25 * bolts.e1)  # to the prying force
    k1 = math.log(r2 / r3)
    f3 = (k1 + 2 + math.sqrt((k1 + 2) ** 2 - 4 * k1)) / (2 * k1)
    return (
        "EN 1993-1-8:2005, Table 6.2, on the ring of Igarashi et al. (1985), as in SCI P358",
        {"r1_mm": r1, "r2_mm": r2, "f3": f3},
        (math.pi * f3 * plate.fy * plate.thickness**2 / 2, "pi f3 fy t^2 / 2"),
        (
            bolts.count * Ft / (1 - 1 / f3 + 1 / (f3 * math.log(r1 / r2))),
            f"{bolts.count} Ft_Rd / (1 - 1 / f3 + 1 / (f3 ln(r1 / r2)))",
        ),
    )


def _rectangular(case: Flange, Ft: float) -> Modes:
    """Each bolt has half a T-stub. With two rows the hinge forms in the tube's wall, and not at the weld."""
    bolts, plate = case.bolts, case.plate
    e = bolts.e2 or bolts.e1
    m = bolts.e1 + case.tube.thickness / 2 if bolts.sides == 2 else max(bolts.e1 - _HINGE_SHARE * case.weld.size, 1.0)
    n = min(e, 1.25 * m)
    length = min(bolts.pitch or math.inf, 2 * math.pi * m, 4 * m + 1.25 * e)
    Mpl = length * plate.thickness**2 * plate.fy / 4
    return (
        "EN 1993-1-8:2005, Tables 6.2 and 6.4",
        {"m_mm": m, "n_mm": n, "l_eff_mm": length},
        (bolts.count * 2 * Mpl / m, f"{bolts.count} l_eff t^2 fy / (2 m)"),
        (bolts.count * (Mpl + n * Ft) / (m + n), f"{bolts.count} (l_eff t^2 fy / 4 + n Ft_Rd) / (m + n)"),
    )
