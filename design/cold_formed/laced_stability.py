"""Critical and second-order loads of a pin-ended laced column, after Bastos (2019), 4.3 and 4.4. Loads are in N."""

import math
from dataclasses import dataclass

from shelljoint.model.kinds.laced_column import Direction, LacedColumn

_EULER = "Euler = pi^2 E I / L^2"
_DIAGONAL = "d = sqrt(a^2 + h0^2)"
_SHEAR = f"{_DIAGONAL}; Sv = 2 lacing_EA a h0^2 / (d^3 + h0^3)"
CRITICAL_LOADS = {
    "Engesser": f"{_EULER}; {_SHEAR}; Pcr = Euler / (1 + Euler / Sv)",
    "Bleich": f"{_EULER}; slenderness = L / sqrt(I / A); Pcr = Euler / {{}}",
    "Timoshenko": f"{_EULER}; {_DIAGONAL}; Pcr = Euler / (1 + Euler (d^3 / (a h0^2) + h0 / a) / (2 lacing_EA))",
    "Eurocode 3": f"Ieff = A h0^2 / 4; {_SHEAR}; Pcr = 1 / (L^2 / (pi^2 E Ieff) + 1 / Sv)",
}
AT_DIAGONAL_FORCE = "Pn = 1 / (1 / Pcr + pi bow length / (2 h0 L diagonal_strength))"


@dataclass(frozen=True)
class Plane:
    """The column bending in one plane, with two chords on each side and two faces of N lacing."""

    L: float
    E: float
    A: float  # of the four chords
    I: float  # with the chords' own second moments
    h0: float  # between the chords' centroids
    a: float  # a panel's length
    lacing_EA: float  # of one post or diagonal
    bow: float

    @property
    def d(self) -> float:
        return math.hypot(self.a, self.h0)

    @property
    def slenderness(self) -> float:
        return self.L / math.sqrt(self.I / self.A)

    @property
    def euler(self) -> float:
        return math.pi**2 * self.E * self.I / self.L**2

    @property
    def Sv(self) -> float:
        """Shear stiffness (EN 1993-1-1, Figure 6.9)."""
        return 2 * self.lacing_EA * self.a * self.h0**2 / (self.d**3 + self.h0**3)

    @property
    def engesser(self) -> float:
        return self.euler / (1 + math.pi**2 * self.E * self.A / (self.Sv * self.slenderness**2))

    @property
    def bleich(self) -> float:
        return self.euler / (1.1**2 if self.slenderness <= 40 else 1 + 300 / self.slenderness**2)

    @property
    def timoshenko(self) -> float:
        sin, cos = self.a / self.d, self.h0 / self.d
        flexibility = (1 / (sin * cos**2) + self.h0 / self.a) / (2 * self.lacing_EA)
        return self.euler / (1 + self.euler * flexibility)

    @property
    def eurocode(self) -> float:
        """The critical load by Eurocode 3, which leaves out the chords' own second moments."""
        return 1 / (self.L**2 / (math.pi**2 * self.E * self.A * self.h0**2 / 4) + 1 / self.Sv)

    @property
    def values(self) -> dict[str, float]:
        """The value of each symbol in the printed formulas."""
        values = {"L_mm": self.L, "E_MPa": self.E, "A_mm2": self.A, "I_mm4": self.I, "h0_mm": self.h0, "a_mm": self.a}
        return values | {"lacing_EA_kN": self.lacing_EA / 1000, "bow_mm": self.bow}

    def critical_formula(self, name: str) -> str:
        return CRITICAL_LOADS[name].format("1.1^2" if self.slenderness <= 40 else "(1 + 300 / slenderness^2)")

    def deflection(self, P: float) -> float:
        """Return the distance in mm from the line of the pins at mid-length, with the bow."""
        return self.bow / (1 - P / self.timoshenko)

    def load_at_chord_force(self, N: float, *, with_bow: bool = True) -> float:
        """Return the load P at which the worst chord carries N = P / 4 + P arm / (2 h0).

        The lever arm is the whole deflection. Without `with_bow` it leaves out the initial bow, as Eq. 4.12 does.
        """
        Pcr = self.timoshenko
        k = self.bow / (2 * self.h0)
        direct = 1 / 4 if with_bow else 1 / 4 - k
        b = direct + k + N / Pcr
        return 2 * N / (b + math.sqrt(b**2 - 4 * direct * N / Pcr))

    @staticmethod
    def chord_formula(*, with_bow: bool = True) -> str:
        """Return the formula of `load_at_chord_force`, for printing."""
        direct = "(1 / 4)" if with_bow else "(1 / 4 - k)"
        root = f"Pn = 2 chord_strength / (b + sqrt(b^2 - 4 {direct} chord_strength / Pcr))"
        return f"k = bow / (2 h0); b = {direct} + k + chord_strength / Pcr; {root}"

    def diagonal_force(self, P: float) -> float:
        """Return the force in a diagonal at the ends, where the shear is π M / L (EN 1993-1-1, Eq. 6.70)."""
        return math.pi * P * self.deflection(P) / self.L * self.d / (2 * self.h0)

    def load_at_diagonal_force(self, N: float) -> float:
        return 1 / (1 / self.timoshenko + math.pi * self.bow * self.d / (2 * self.h0 * self.L * N))


def plane_of(column: LacedColumn, direction: Direction) -> Plane:
    chord, h0 = column.chord_section, column.faces(direction).spacing
    return Plane(
        L=column.pin_length,
        E=column.materials[column.channel.material].E,
        A=4 * chord.A,
        I=chord.A * h0**2 + 4 * (chord.Iy if direction == "x" else chord.Ix),
        h0=h0,
        a=column.panel(direction),
        lacing_EA=column.materials[column.lacing_channel.material].E * column.lacing_area,
        bow=column.bow,
    )
