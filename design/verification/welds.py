"""Each weld under the model's own forces, by the directional method (EN 1993-1-8:2005, 4.5.3.2)."""

import math
from collections.abc import Iterator

import numpy as np

from shelljoint.design.assembly.connection import steel_of
from shelljoint.design.bolted.fillet_welds import LEAST_THROAT, WELD_SOURCE, strength_across
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.throats import ThroatStrength
from shelljoint.model.assembly.walls import Weld
from shelljoint.model.checks import Mode
from shelljoint.model.fe import Floats

_SHORTEST_FILLET, _SHORTEST_IN_THROATS = 30.0, 6  # 4.5.1(2)
_YIELDED = 0.99  # of the strength
_FORMULA = (
    "Each R is the force per length that gives sqrt(sigma^2 + 3 tau^2) <= fu / (beta_w gamma_M2) and sigma <= 0.9 fu / "
    "gamma_M2 on the throat; The forces F are those of the hardest-worked point, and u is the mean along the weld of; "
    "sqrt((F_t / R_t)^2 + (F_n / R_n)^2 + (F_p / R_p)^2)"
)


def throat_strengths(joint: Assembly) -> dict[Weld, ThroatStrength]:
    return {weld: _strength(joint, weld) for weld in joint.welds if weld.leg}


def _tensile_strength(joint: Assembly, weld: Weld) -> float:
    return min(steel_of(joint, name).tensile_strength for name in (weld.part, weld.host))


def _strength(joint: Assembly, weld: Weld) -> ThroatStrength:
    """Return the strength of a fillet's throat, which follows from the weaker of the two steels."""
    gamma_M2, own = joint.fracture_factor, joint.steel_of(weld.part)
    stress = 2 * strength_across(1.0, gamma_M2, steel_of(joint, weld.part), steel_of(joint, weld.host))
    full_strength = math.sqrt(2) * own.yield_stress / joint.yield_factor / stress
    return ThroatStrength(stress, 0.9 * _tensile_strength(joint, weld) / gamma_M2, full_strength, own.E)


def fillet_mode(joint: Assembly, weld: Weld, forces: Floats, resistances: Floats, lengths: Floats) -> Mode:
    """Return a fillet's mean utilisation, with the forces at its most utilised point.

    The forces are in N/mm: the wall's tension (t), the shear normal to the wall (n), and that parallel to the weld (p).
    No point in the model can exceed its strength, so the mean only tends to 1 as the whole weld yields. The weld fails
    by its slip, which is checked separately.
    """
    stress = _strength(joint, weld).equivalent
    fu = _tensile_strength(joint, weld)
    gamma_M2 = joint.fracture_factor
    shares = np.linalg.norm(forces / resistances, axis=1)
    worst = int(np.argmax(shares))
    values = {"a_mm": weld.leg / math.sqrt(2), "fu_MPa": fu, "beta_w": fu / stress / gamma_M2, "gamma_M2": gamma_M2}
    for index, force, resistance in zip("tnp", forces[worst].tolist(), resistances[worst].tolist(), strict=True):
        values |= {f"F_{index}_N_per_mm": force, f"R_{index}_N_per_mm": resistance}
    values["yielded_length_pct"] = 100 * float(lengths[shares > _YIELDED].sum() / lengths.sum())
    mean = float(np.minimum(shares, 1 - 10 * ROUNDING) @ lengths / lengths.sum())
    return Mode(
        f"weld of {weld.name}", WELD_SOURCE, 1.0, "", mean, values, part=weld.part, link="weld", formula=_FORMULA
    )


def fillet_limits(weld: Weld, length: float) -> Iterator[str]:
    throat = weld.leg / math.sqrt(2)
    yield from outside(f"the throat of the weld of {weld.name}", throat, LEAST_THROAT, why="EN 1993-1-8, 4.5.2")
    shortest = max(_SHORTEST_FILLET, _SHORTEST_IN_THROATS * throat)
    yield from outside(f"the length of the weld of {weld.name}", length, shortest, why="EN 1993-1-8, 4.5.1")


def sizing_part(joint: Assembly, weld: Weld) -> str:
    """Return the part whose table gives a weld's size. That is the host only for a cap or a through plate."""
    plate = joint.plates.get(weld.host)
    is_a_through_plate = plate and plate.through and weld.part in plate.on
    return weld.host if weld.host in joint.caps or is_a_through_plate else weld.part


def is_butt_weld(joint: Assembly, weld: Weld) -> bool:
    """Tell whether the case gives a butt weld, as opposed to a fillet or no weld at all."""
    return not weld.leg and (
        joint.parts[sizing_part(joint, weld)].is_butt_welded or joint.partner_of(weld.part) == weld.host
    )


def butt_weld_modes(joint: Assembly) -> Iterator[Mode]:
    """A full-penetration butt weld is as strong as its wall, which is checked, so it gets no utilisation."""
    for weld in (weld for weld in joint.welds if is_butt_weld(joint, weld)):
        strength = joint.steel_of(weld.part).yield_stress / joint.yield_factor
        name = f"butt weld of {weld.name}, as strong as the wall"
        yield Mode(name, "EN 1993-1-8:2005, 4.7.1", strength, "MPa", part=weld.part, link="weld")
