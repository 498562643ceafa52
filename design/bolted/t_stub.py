"""The equivalent T-stub in tension and an end plate's effective lengths (EN 1993-1-8:2005, 6.2.4 and 6.2.6.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from shelljoint.design.roots import last_true

_ALPHA_RANGE = (4.45, 8.0)

# The formulas of `TStub.resistances`. {l} is the effective length, {bolts} the number of bolts, Bt one's resistance.
FORMULAS = {
    "1": "{l} t^2 fyd / m",
    "1-2": "{l} t^2 fyd / (2 m)",
    "2": "({l} t^2 fyd / 2 + {bolts} n Bt) / (m + n)",
    "3": "{bolts} Bt",
}


class Lengths(NamedTuple):
    """Effective lengths in mm of the two families of yield lines."""

    circular: float
    other: float


class Bolt(NamedTuple):
    area: float  # mm², of the section that elongates
    length: float  # mm; the elongation length that belongs to this T-stub
    resistance: float  # N


@dataclass(frozen=True)
class TStub:
    """One or more rows of two bolts in a flange of thickness `t`, at `m` from the web and `e` from the edge."""

    lengths: Lengths
    m: float
    e: float
    t: float
    fy: float
    bolt: Bolt
    rows: int = 1
    must_pry: bool = False  # as Table 6.2, note 1, allows for a beam's joint to a column

    @property
    def prying_limit(self) -> float:
        """Lb* in mm: a longer bolt lets the flange's edge lift off."""
        return 8.8 * self.m**3 * self.bolt.area * self.rows / (min(self.lengths) * self.t**3)

    @property
    def pries(self) -> bool:
        return self.must_pry or self.bolt.length <= self.prying_limit

    @property
    def n(self) -> float:
        """From the bolts to the prying force, in mm."""
        return min(self.e, 1.25 * self.m)

    def resistances(self) -> dict[str, float]:
        """Return the force in N of each failure mode (Table 6.2, method 1, with γM0 = 1)."""
        m, n, bolts = self.m, self.n, 2 * self.rows * self.bolt.resistance
        M1, M2 = (length * self.t**2 * self.fy / 4 for length in (min(self.lengths), self.lengths.other))
        if not self.pries:
            return {"1-2": 2 * M1 / m, "3": bolts}
        return {"1": 4 * M1 / m, "2": (2 * M2 + n * bolts) / (m + n), "3": bolts}

    @property
    def values(self) -> dict[str, float]:
        """The values of the symbols in FORMULAS, except the effective lengths."""
        values = {"m_mm": self.m, "n_mm": self.n, "t_mm": self.t, "fyd_MPa": self.fy}
        return values | {"Bt_kN": self.bolt.resistance / 1000}

    def force_at(self, bolt_force: float) -> float:
        """Return the pull in N at which the bolts, with their prying, reach this force."""
        forces = replace(self, bolt=self.bolt._replace(resistance=bolt_force)).resistances()
        return min(forces.get("2", math.inf), forces["3"])

    def mode1_by_method2(self, dw: float) -> float:
        """Return mode 1 in N if each bolt's force is spread over a washer of diameter `dw` (Table 6.2)."""
        m, n, ew = self.m, self.n, dw / 4
        M1 = min(self.lengths) * self.t**2 * self.fy / 4
        return (8 * n - 2 * ew) * M1 / (2 * m * n - ew * (m + n))

    def coefficients(self, length: float) -> tuple[float, float]:
        """Return k5 and k10 in mm of one row with the effective `length` (Table 6.11).

        Without prying they take the factors that the table gives for a base plate and its anchors.
        """
        plate, bolt = (0.9, 1.6) if self.pries else (0.425, 2.0)
        return plate * length * (self.t / self.m) ** 3, bolt * self.bolt.area / self.bolt.length


def extension_lengths(mx: float, ex: float, e: float, w: float) -> Lengths:
    """Return the lengths of the row outside the tension flange, with gauge `w` (Table 6.6)."""
    half = 2 * mx + 0.625 * ex
    return Lengths(math.pi * mx + min(math.pi * mx, w, 2 * e), min(2 * half, e + half, w / 2 + e, w / 2 + half))


def inner_lengths(m: float, e: float, ys: Sequence[float], alpha: float | None) -> list[Lengths]:
    """Return each row's share when the rows at the falling heights `ys` yield together (Table 6.6).

    `alpha` belongs to the first of them if it lies next to the flange, and is otherwise None.
    """
    return row_shares(ys, open_end(m, e) if alpha is None else stiffened_end(m, e, alpha), open_end(m, e))


def open_end(m: float, e: float, e1: float = math.inf) -> Lengths:
    """Return what the yield lines add past the last row of a group, where the flange ends after `e1` (Table 6.4)."""
    return Lengths(min(math.pi * m, 2 * e1), min(2 * m + 0.625 * e, e1))


def stiffened_end(m: float, e: float, alpha: float) -> Lengths:
    """Return the same beside a stiffener or a beam's flange (Tables 6.5 and 6.6)."""
    return Lengths(math.pi * m, alpha * m - open_end(m, e).other)


def row_shares(ys: Sequence[float], top: Lengths, bottom: Lengths) -> list[Lengths]:
    """Return the share of each row, at the falling heights `ys`, in yield lines with these two ends."""
    gaps = [Lengths(upper - lower, (upper - lower) / 2) for upper, lower in pairwise(ys)]
    return [
        Lengths(above.circular + below.circular, above.other + below.other)
        for above, below in zip([top, *gaps], [*gaps, bottom], strict=True)
    ]


def alpha_factor(m: float, m2: float, e: float) -> float:
    """Return α of Figure 6.11, from the equations of its curves in SCI P398, Appendix G."""
    lambda1, lambda2 = m / (m + e), m2 / (m + e)

    def curve(alpha: float) -> float:
        asymptote = 1.25 / (alpha - 2.75)
        nearness = max(1 - 2 * lambda2 / (alpha * asymptote), 0.0)
        return asymptote + (1 - asymptote) * nearness ** (0.185 * alpha**1.785)

    least, most = _ALPHA_RANGE
    alpha = least + last_true(lambda excess: curve(least + excess) > lambda1, most - least)
    # Left of the chart's last curve, the flange adds nothing to a lone row's 4 m + 1.25 e.
    return alpha if curve(least) > lambda1 else min(alpha, 4 + 1.25 * e / m)
