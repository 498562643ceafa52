"""The initial stiffness of Silva (2017), as his tables were computed rather than as his text states it."""

import math
from collections.abc import Iterator

from shelljoint.design.bolted.end_plate_components import equivalent_row
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.end_plate import EndPlate, EndPlateJoint, Rods, given

_ALPHA = 6.3
_SLACK = 0.01  # for the rounding of a range's ends


def silva_stiffness(joint: EndPlateJoint) -> Mode | None:
    """Return the stiffness, or None if the method's own hole layout does not fit the beam."""
    d, t, tc, tp = joint.rods.diameter, joint.beam.thickness, joint.column.thickness, joint.plate.thickness
    z, hc, e = joint.beam.mid_depth, joint.column.mid_depth, 1.6 * d
    m = (joint.beam.width - 3 * t) / 2 - e - t
    if m <= 0 or e >= z:
        return None
    k5 = 0.9 * 5.8 * d * (tp / e) ** 3, 0.9 * _ALPHA * m * (tp / m) ** 3
    k10 = 3.2 * joint.rods.area / (hc + 2 * tp)
    k_eq, _ = equivalent_row([1 / (1 / k + 1 / k10) for k in k5], (z + e, z - e))
    b_eff = (2 + 2 * math.sqrt(2)) * t + 5 * tp
    Q = 0.038 * math.sqrt(hc / tc)  # the factor that Silva fitted
    k2 = Q * 0.7 * b_eff * 2 * tc / hc
    return Mode(
        "initial stiffness (Silva)",
        "Silva (2017), chapter 5, as computed; fitted to his FE results",
        joint.materials[joint.column.material].E * z**2 / (1 / k2 + 1 / k_eq) / 1e6,
        "kNm/rad",
        values={
            "Q": Q,
            "b_eff_mm": b_eff,
            "k2_mm": k2,
            "k5_row1_mm": k5[0],
            "k5_row2_mm": k5[1],
            "k10_mm": k10,
            "k_eq_mm": k_eq,
            "z_mm": z,
            "E_MPa": joint.materials[joint.column.material].E,
        },
        formula="S = E z^2 / (1 / k2 + 1 / k_eq)",
    )


def outside_fit(joint: EndPlateJoint) -> Iterator[str]:
    """Yield each way in which the joint differs from those to which the factor Q was fitted."""
    column, beam, t = joint.column, joint.beam, joint.beam.thickness
    ranges = (
        ("column.depth less its thickness", column.mid_depth, 200, 350),
        ("the column's depth over thickness", column.mid_depth / column.thickness, 31.7, 71.4),
        ("column.thickness", column.thickness, 3.5, 6.3),
        ("column.width less 8 thicknesses", column.width - 8 * column.thickness, 170, 170),
        ("beam.thickness over column.thickness", t / column.thickness, 1, 1),
        ("beam.depth less its thickness", beam.mid_depth, 250, 250),
        ("beam.width less 3 thicknesses", beam.width - 3 * t, 170, 170),
        ("plate.thickness", joint.plate.thickness, 6, 12.5),
        ("rods.diameter", joint.rods.diameter, 12.5, 15.9),  # he discarded his two models with thicker rods
        ("rods.pretension", joint.rods.pretension, 0, 0),
    )
    for name, value, low, high in ranges:
        if not low * (1 - _SLACK) <= value <= high * (1 + _SLACK):
            fitted = f"{low:g}" if low == high else f"{low:g} to {high:g}"
            yield f"Silva's stiffness: {name} is {value:.4g}, but it was fitted for {fitted}"
    if joint.load.beta:
        yield "Silva's stiffness: it was fitted for balanced moments only"
    plain = {
        "rods": Rods(diameter=joint.rods.diameter, material=joint.rods.material),
        "plate": EndPlate(thickness=joint.plate.thickness, material=joint.plate.material),
    }
    own, his = _layout(joint), _layout(joint.model_copy(update=plain).resolved())
    if len(own) != len(his) or any(abs(a - b) > 0.1 * joint.rods.diameter for a, b in zip(own, his, strict=True)):
        yield "Silva's stiffness: it assumes the default holes and plate, and ignores those given here"


def _layout(joint: EndPlateJoint) -> list[float]:
    return [given(joint.rods.gauge), given(joint.plate.width), given(joint.plate.above), *sorted(joint.rods.rows or ())]
