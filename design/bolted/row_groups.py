"""Rows of bolts that yield together in one plate, as an equivalent T-stub. Forces are in N."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from shelljoint.design.bolted.bolt_rules import (
    PUNCHING,
    bolt_values,
    punching_resistance,
    tension_formula,
    tension_resistance,
)
from shelljoint.design.bolted.t_stub import FORMULAS, Bolt, Lengths, TStub
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt_rows import BoltedDesign, BoltRows
from shelljoint.model.materials import STEEL_MODULUS, Material

NO_PRYING = "no prying"
_FORMULAS = {
    "mode 1": FORMULAS["1"],
    "mode 2": FORMULAS["2"],
    "mode 3": "{bolts} Ft_Rd",
    "punching": "{bolts} Bp_Rd",
    "shear": "2 {l} t min(fyd, fu / gamma_M2) / sqrt(3)",
    NO_PRYING: FORMULAS["1-2"],
}


@dataclass(frozen=True)
class RowGroup:
    """Rows that yield together. Most groups have only one row."""

    rows: tuple[int, ...]  # indices into bolts.rows
    shares: tuple[Lengths, ...]  # of each row
    stub: TStub
    plate: "BoltedPlate"

    @property
    def name(self) -> str:
        return name_of(self.rows)

    @property
    def length(self) -> float:
        """The effective length in mm of mode 1, and of the web behind the plate."""
        return min(self.stub.lengths)

    def resistances(self, method: int = 1) -> dict[str, float]:
        """Return the force of each failure mode, with mode 1 by either method of Table 6.2."""
        count = 2 * len(self.rows)
        prying = replace(self.stub, must_pry=True).resistances()
        forces = {
            "mode 1": prying["1"] if method == 1 else self.stub.mode1_by_method2(self.plate.bolts.bearing_diameter),
            "mode 2": prying["2"],
            "mode 3": count * self.plate.bolt_tension,
            "punching": count * self.plate.punching,
            "shear": 2 * self.length * self.plate.shear_strength,
        }
        return forces if self.stub.pries else forces | {NO_PRYING: self.stub.resistances()["1-2"]}

    def expression(self, cause: str, length: str) -> str:
        """Return the formula of one of `resistances`, with this symbol for its effective length."""
        return _FORMULAS[cause].format(l=length, bolts=2 * len(self.rows))

    @property
    def definitions(self) -> tuple[str, ...]:
        return "fyd = fy / gamma_M0", tension_formula(self.plate.bolts), PUNCHING, "Bt = min(Ft_Rd, Bp_Rd)"

    @property
    def known(self) -> dict[str, float]:
        """The values of the symbols in its expressions and definitions, without the lengths."""
        plate = self.plate
        values = {"fy_MPa": plate.steel.yield_stress, "fu_MPa": plate.steel.tensile_strength}
        values |= {"Ft_Rd_kN": plate.bolt_tension / 1000, "Bp_Rd_kN": plate.punching / 1000}
        return values | self.stub.values | bolt_values(plate.bolts, plate.design)

    def explained(self, mode: Mode, part: str) -> Mode:
        """Return the mode that is the least of its resistances, with the formula of each."""
        symbols, lines = [], [*self.definitions]
        for cause in self.resistances():
            symbol = f"F_{cause.replace(' ', '')}"
            length = "l_eff_2" if cause == "mode 2" else "l_eff_1"
            symbols.append(symbol)
            lines.append(f"{symbol} = {self.expression(cause, length)}")
        lines.append(f"F_Rd = min({', '.join(symbols)})")
        return explained(mode, part, "plate" if part == "plate" else "member", *lines, known=self.known)

    @property
    def punching_pull(self) -> float:
        """The group's force at which a bolt punches through the plate.

        Prying counts only if the bolt punches through before it reaches its capacity. Otherwise the finite-element
        model already limits the bolt's force, including prying.
        """
        plate = self.plate
        is_punched_first = plate.punching < plate.bolts.strength
        return self.stub.force_at(plate.punching) if is_punched_first else self.resistances()["punching"]

    @property
    def values(self) -> dict[str, float]:
        stub = self.stub
        values = {"m_mm": stub.m, "n_mm": stub.n, "l_eff_1_mm": self.length, "l_eff_2_mm": stub.lengths.other}
        values |= {f"F_{mode.replace(' ', '')}_kN": force / 1000 for mode, force in self.resistances().items()}
        return values | {"F_mode1_method2_kN": self.resistances(method=2)["mode 1"] / 1000}


@dataclass(frozen=True)
class BoltedPlate:
    """A flange or an end plate of thickness `t`, in a pack of plates that is `grip` thick."""

    t: float
    steel: Material
    grip: float
    bolts: BoltRows
    design: BoltedDesign
    must_pry: bool = False

    @property
    def bolt_tension(self) -> float:
        return tension_resistance(self.bolts, self.design)

    @property
    def punching(self) -> float:
        return punching_resistance(self.bolts, self.t, self.steel, self.design)

    @property
    def shear_strength(self) -> float:
        """In N for each mm of a line through the thickness, which yields or ruptures."""
        steel, design = self.steel, self.design
        stress = min(steel.yield_stress / design.gamma_M0, steel.tensile_strength / design.gamma_M2)
        return self.t * stress / math.sqrt(3)

    def group(self, rows: Sequence[int], shares: Sequence[Lengths], m: float, e: float) -> RowGroup:
        """`e` runs from the bolts to the edge on which the plate pries."""
        lengths = Lengths(*map(sum, zip(*shares, strict=True)))
        Lb = self.bolts.elongation_length(self.grip)
        bolt = Bolt(self.bolts.stress_area, Lb, min(self.bolt_tension, self.punching))
        fyd = self.steel.yield_stress / self.design.gamma_M0
        stub = TStub(lengths, m, e, self.t, fyd, bolt, len(rows), self.must_pry)
        return RowGroup(tuple(rows), tuple(shares), stub, self)


@dataclass(frozen=True)
class RowSprings:
    """One row's stiffness coefficients in mm (Table 6.11)."""

    length: float  # the least that the row has, alone or in a group
    plate: float
    bolts: float
    E: float  # of the plate

    @property
    def plate_flexibility(self) -> float:
        """In mm/N."""
        return 1 / (self.E * self.plate)

    @property
    def bolt_flexibility(self) -> float:
        return 1 / (STEEL_MODULUS * self.bolts)


def springs_of(row: int, groups: Sequence[RowGroup]) -> RowSprings:
    alone = next(group for group in groups if group.rows == (row,))
    shares = [group.shares[group.rows.index(row)] for group in groups if row in group.rows]
    length = min(min(share) for share in shares)
    stub = replace(alone.stub, lengths=Lengths(length, length))
    return RowSprings(length, *stub.coefficients(length), alone.plate.steel.E)


def runs_of(rows: Sequence[int]) -> Iterator[Sequence[int]]:
    """Yield each row alone, and then with more and more of those before it."""
    for end in range(1, len(rows) + 1):
        for start in reversed(range(end)):
            yield rows[start:end]


def name_of(rows: Iterable[int]) -> str:
    numbers = [str(row + 1) for row in sorted(rows)]
    return ("row " if len(numbers) == 1 else "rows ") + "+".join(numbers)
