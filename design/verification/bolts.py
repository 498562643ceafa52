"""Bolts under the model's tension, which includes prying, and a shear (EN 1993-1-8:2005, Table 3.4)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from shelljoint.design.bolted.bolt_rules import (
    STANDARD,
    Bearing,
    punching_resistance,
    shear_resistance,
    tension_formula,
    tension_resistance,
)
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt import STRAIN_AT_FU, TightenedBolt
from shelljoint.model.fastenings.bolt_rows import BoltedDesign, BoltRows
from shelljoint.model.materials import Material

Bolts = TypeVar("Bolts", bound=TightenedBolt)

_SOURCE = f"{STANDARD}, Table 3.4"
_LEAST_SHARE = 0.4 / 1.4  # of its resistance to shear, which a bolt keeps under its full tension
_HIGHEST_YIELD = 0.9  # of fub; a bolt that did not harden would never quite reach its resistance
_STRAIN_AT_RESISTANCE = 0.02  # a quarter of the least elongation that ISO 898-1 asks of any grade


def design_bolts(bolts: Bolts, design: BoltedDesign) -> Bolts:
    """Return snug bolts that yield at fyb / fub of Ft,Rd, and reach it at a limited strain.

    The code's modes count on bolts that yield, and so shed their prying or pass load to other rows. A preload does not
    change the resistance at the ultimate limit state, and would hide the bolts' own forces.
    """
    Ft_Rd = tension_resistance(bolts, design)
    at_the_limit = Ft_Rd / bolts.stress_area
    fy = at_the_limit * min(bolts.fy / bolts.fu, _HIGHEST_YIELD)
    fu = fy + (at_the_limit - fy) * STRAIN_AT_FU / _STRAIN_AT_RESISTANCE
    return bolts.model_copy(update={"fy": fy, "fu": fu, "capacity": Ft_Rd, "pretension": 0.0})


@dataclass(frozen=True)
class Ply:
    thickness: float
    steel: Material
    bearing: Bearing | None = None  # if the bolts are sheared


@dataclass(frozen=True)
class BoltChecks:
    bolts: TightenedBolt
    design: BoltedDesign
    plies: Mapping[str, Ply]

    def in_tension(self, row: str, Ft: float) -> Iterator[Mode]:
        bolts, gamma = self.bolts, {"gamma_M2": self.design.gamma_M2}
        values = {"fub_MPa": bolts.fu, "As_mm2": bolts.stress_area} | gamma
        if "capacity" in bolts.model_fields_set:
            values["capacity_kN"] = bolts.strength / 1e3
        Ft_Rd = tension_resistance(bolts, self.design)
        yield _mode(row, "tension with prying", Ft_Rd, Ft, values, tension_formula(bolts))
        name, ply = min(self.plies.items(), key=lambda item: item[1].thickness * item[1].steel.tensile_strength)
        values = {"dm_mm": (bolts.head_width + bolts.head_corners) / 2, "tp_mm": ply.thickness}
        values |= {"fu_MPa": ply.steel.tensile_strength} | gamma
        resistance = punching_resistance(bolts, ply.thickness, ply.steel, self.design)
        yield _mode(row, f"punching through the {name}", resistance, Ft, values, "Bp_Rd = 0.6 pi dm tp fu / gamma_M2")

    def in_shear(self, row: str, Ft: float, Fv: float) -> Iterator[Mode]:
        bolts, design = self.bolts, self.design
        Ft_Rd, Fv_Rd = tension_resistance(bolts, design), shear_resistance(bolts, design)
        values = {"alpha_v": bolts.shear_factor, "fub_MPa": bolts.fu, "As_mm2": bolts.stress_area}
        values |= {"gamma_M2": design.gamma_M2}
        yield _mode(row, "shear", Fv_Rd, Fv, values, "Fv_Rd = alpha_v fub As / gamma_M2")
        forces = {"Fv_Ed_kN": Fv / 1e3, "Fv_Rd_kN": Fv_Rd / 1e3, "Ft_Ed_kN": Ft / 1e3, "Ft_Rd_kN": Ft_Rd / 1e3}
        used, formula = Fv / Fv_Rd + Ft / (1.4 * Ft_Rd), "u = Fv_Ed / Fv_Rd + Ft_Ed / (1.4 Ft_Rd)"
        yield Mode(f"bolts of {row}: tension and shear", _SOURCE, 1.0, "", used, forces, True, row, "bolt", formula)

    def in_bearing(self, row: str, ply: str, factors: Bearing, force: float) -> Mode:
        k1, alpha_b, fu, d, t = factors
        values = {"k1": k1, "alpha_b": alpha_b, "fu_MPa": fu, "d_mm": d, "t_mm": t, "gamma_M2": self.design.gamma_M2}
        resistance = math.prod(factors) / self.design.gamma_M2
        return _mode(row, f"bearing on the {ply}", resistance, force, values, "Fb_Rd = k1 alpha_b fu d t / gamma_M2")


@dataclass(frozen=True)
class RowChecks(BoltChecks):
    """Rows of two bolts, which share a shear that the model does not give them."""

    bolts: BoltRows

    def modes(self, tensions: Sequence[float], shear: float | None) -> Iterator[Mode]:
        """`tensions` are those of one bolt in each row, and `shear` is that of all bolts, in N."""
        shears = self._shears(tensions, shear) if shear else [0.0] * len(tensions)
        for row, Ft, Fv in zip(self.bolts.row_numbers, tensions, shears, strict=True):
            yield from self.in_tension(f"row {row}", max(Ft, 0.0))
            if shear:
                yield from self.in_shear(f"row {row}", max(Ft, 0.0), Fv)
                yield self.in_bearing(f"row {row}", *self._weakest_hole[:2], Fv)

    @property
    def _weakest_hole(self) -> tuple[str, Bearing, float]:
        """The ply that is weakest in bearing, with its factors and its design resistance."""
        bearings = {name: ply.bearing for name, ply in self.plies.items() if ply.bearing}
        name = min(bearings, key=lambda name: math.prod(bearings[name]))
        return name, bearings[name], math.prod(bearings[name]) / self.design.gamma_M2

    def _shears(self, tensions: Sequence[float], shear: float) -> list[float]:
        """Share the shear in proportion to the shear resistance that each bolt has left (3.12 and 6.2.2(2))."""
        Ft_Rd, Fv_Rd = tension_resistance(self.bolts, self.design), shear_resistance(self.bolts, self.design)
        *_, bearing = self._weakest_hole
        shares_left = [max(1 - Ft / (1.4 * Ft_Rd), _LEAST_SHARE) for Ft in tensions]
        left = [min(Fv_Rd * share, bearing) + 1e-9 for share in shares_left]
        return [shear / 2 * own / sum(left) for own in left]


def _mode(row: str, words: str, resistance: float, force: float, values: dict[str, float], formula: str) -> Mode:
    name = f"bolts of {row}: {words}"
    return Mode(name, _SOURCE, resistance / 1e3, "kN", force / 1e3, values, part=row, link="bolt", formula=formula)
