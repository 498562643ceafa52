"""One bolt's resistances and spacing by EN 1993-1-8:2005, section 3, and the standard's scope. Forces are in N."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from shelljoint.design.formulas import explained
from shelljoint.design.limits import outside
from shelljoint.design.slips import factor_slips, force_slips
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt import TightenedBolt
from shelljoint.model.fastenings.bolt_rows import BoltedDesign, BoltRows
from shelljoint.model.materials import Material
from shelljoint.model.notices import Notice

STANDARD = "EN 1993-1-8:2005"
_LEFT_FOR_SHEAR = 0.4 / 1.4  # in a bolt at its full tension (Table 3.4 and 6.2.2(2))
_LEAST_DUCTILITY = 1.10  # fu over fy
PUNCHING = "Bp_Rd = 0.6 pi dm t fu / gamma_M2"


def thread_resistance(breaking_load: float, capacity: float, gamma_M2: float) -> float:
    """Return Ft,Rd. A given capacity may be a design value already, so it is a ceiling, and takes no factor."""
    return min(0.9 * breaking_load / gamma_M2, capacity)


def tension_resistance(bolts: TightenedBolt, design: BoltedDesign) -> float:
    capacity = bolts.strength if "capacity" in bolts.model_fields_set else math.inf
    return thread_resistance(bolts.breaking_load, capacity, design.gamma_M2)


def shear_resistance(bolts: TightenedBolt, design: BoltedDesign) -> float:
    return bolts.shear_factor * bolts.fu * bolts.stress_area / design.gamma_M2


def tension_formula(bolts: TightenedBolt) -> str:
    thread = "0.9 fub As / gamma_M2"
    return f"Ft_Rd = min({thread}, capacity)" if "capacity" in bolts.model_fields_set else f"Ft_Rd = {thread}"


def bolt_values(bolts: BoltRows, design: BoltedDesign) -> dict[str, float]:
    """Return the values of the symbols that belong to the bolts, and the partial factors."""
    values = {"fub_MPa": bolts.fu, "As_mm2": bolts.stress_area, "capacity_kN": bolts.strength / 1000}
    values |= {"dm_mm": (bolts.head_width + bolts.head_corners) / 2, "alpha_v": bolts.shear_factor}
    return values | {"gamma_M0": design.gamma_M0, "gamma_M2": design.gamma_M2}


def punching_resistance(bolts: TightenedBolt, t: float, steel: Material, design: BoltedDesign) -> float:
    dm = (bolts.head_width + bolts.head_corners) / 2
    return 0.6 * math.pi * dm * t * steel.tensile_strength / design.gamma_M2


class Bearing(NamedTuple):
    """The factors whose product is a bolt's nominal resistance in bearing."""

    k1: float
    alpha_b: float
    fu: float
    d: float
    t: float


class Holes(NamedTuple):
    """Rows of two bolts of diameter `d` and strength `fub`, in holes of diameter `d0`."""

    d: float
    d0: float
    gauge: float
    rows: Sequence[float]
    fub: float

    def bearing(self, t: float, steel: Material, e1: float, width: float) -> Bearing:
        """Return the factors of the worst-placed bolt. `e1` is the end distance, in the direction of the force."""
        d0, fu, e2 = self.d0, steel.tensile_strength, (width - self.gauge) / 2
        alpha_b = min(e1 / (3 * d0), least_pitch(self.rows) / (3 * d0) - 0.25, self.fub / fu, 1)
        k1 = min(2.8 * e2 / d0 - 1.7, 1.4 * self.gauge / d0 - 1.7, 2.5)
        return Bearing(max(k1, 0), alpha_b, fu, self.d, t)


def group_in_shear(
    word: str, shear: Mapping[str, float], bearings: Mapping[str, Bearing], rows: int, pulled_rows: int
) -> Mode:
    """Return the resistance of all the "bolts" or "rods". `shear` has alpha_v, fub_MPa, As_mm2 and gamma_M2."""
    Fv = shear["alpha_v"] * shear["fub_MPa"] * shear["As_mm2"] / shear["gamma_M2"]
    on_each = {part: math.prod(bearing) / shear["gamma_M2"] for part, bearing in bearings.items()}
    Fb = min(on_each.values())
    pulled, others = 2 * pulled_rows, 2 * (rows - pulled_rows)  # the numbers of bolts with and without tension
    total = pulled * min(_LEFT_FOR_SHEAR * Fv, Fb) + others * min(Fv, Fb)
    values = {"Fv_kN": Fv / 1000, "Fv_with_tension_kN": _LEFT_FOR_SHEAR * Fv / 1000}
    values |= {f"Fb_{part}_kN": force / 1000 for part, force in on_each.items()}
    name = f"{word} in shear and bearing, with tension"
    mode = Mode(name, f"{STANDARD}, Table 3.4 and 6.2.2", total / 1000, values=values)

    known = dict(shear)
    for part, (k1, alpha_b, fu, d, t) in bearings.items():
        known |= {f"k1_{part}": k1, f"alpha_b_{part}": alpha_b, f"fu_{part}_MPa": fu, "d_mm": d, f"t_{part}_mm": t}
    lines = (
        "Fv = alpha_v fub As / gamma_M2",
        "Fv_with_tension = (0.4 / 1.4) Fv",
        *(f"Fb_{part} = k1_{part} alpha_b_{part} fu_{part} d t_{part} / gamma_M2" for part in bearings),
        f"Fb = min({', '.join(f'Fb_{part}' for part in bearings)})",
        f"V_Rd = {pulled} min(Fv_with_tension, Fb) + {others} min(Fv, Fb)",
    )
    return explained(mode, word, "bolt", *lines, known=known)


def least_pitch(rows: Sequence[float]) -> float:
    return min((upper - lower for lower, upper in pairwise(sorted(rows))), default=math.inf)


def end_distance(rows: Sequence[float], bottom: float, top: float) -> float:
    return min(top - max(rows), min(rows) - bottom)


def spacing_limits(key: str, holes: Holes, edges: Mapping[str, float]) -> Iterator[str]:
    """`key` is the bolts' table, and `edges` has the distance in mm from them to each named edge."""
    d0 = holes.d0
    for edge, distance in edges.items():
        yield from outside(f"the distance from the {key} to {edge}", distance, 1.2 * d0, why="1.2 d0, Table 3.3")
    if len(holes.rows) > 1:
        yield from outside(f"the pitch of {key}.rows", least_pitch(holes.rows), 2.2 * d0, why="2.2 d0, Table 3.3")
    yield from outside(f"{key}.gauge", holes.gauge, 2.4 * d0, why="2.4 d0, Table 3.3")


def holes_of(bolts: BoltRows) -> Holes:
    return Holes(bolts.diameter, bolts.hole_diameter, bolts.gauge, bolts.rows, bolts.fu)


def bolt_limits(bolts: BoltRows, edges: Mapping[str, float]) -> Iterator[str]:
    yield from spacing_limits("bolts", holes_of(bolts), edges)
    yield from outside("bolts.fu", bolts.fu, 400, 1040, why="grades 4.6 to 10.9, Table 3.1")
    if bolts.pretension:
        yield from outside("bolts.fy", bolts.fy, 560, why="only high-strength bolts may be preloaded, 3.1.2")


def scope_limits(thicknesses: Mapping[str, float], steels: Mapping[str, Material]) -> Iterator[str]:
    """The thicknesses are by key, and the steels by part."""
    for key, thickness in thicknesses.items():
        yield from outside(key, thickness, 3, why="thinner sheet belongs to EN 1993-1-3")
    for part, steel in steels.items():
        yield from outside(f"fy of the {part}", steel.yield_stress, high=460, why="EN 1993-1-8 ends at S460")
        if steel.fu is not None:
            ratio = steel.fu / steel.yield_stress
            yield from outside(f"fu/fy of the {part}", ratio, _LEAST_DUCTILITY, why="EN 1993-1-1, 3.2.2")


def input_slips(bolts: BoltRows, design: BoltedDesign) -> Iterator[Notice]:
    yield from force_slips({"bolts.pretension": (bolts.pretension, bolts.strength)})
    yield from factor_slips({f"design.{key}": gamma for key, gamma in design})


def input_notes(bolts: BoltRows, design: BoltedDesign, steels: Mapping[str, Material]) -> Iterator[str]:
    yield f"gamma_M0 = {design.gamma_M0:g}, gamma_M1 = {design.gamma_M1:g} and gamma_M2 = {design.gamma_M2:g}."
    if "capacity" in bolts.model_fields_set:
        yield "A bolt carries the lesser of 0.9 fu As / gamma_M2 and bolts.capacity, which takes no partial factor."
    if bolts.pretension:
        yield "The bolts' pretension does not enter these values."
    for part, steel in steels.items():
        if steel.fu is None:
            yield f"The steel of the {part} has no fu, so {steel.tensile_strength:g} MPa stands for it."
