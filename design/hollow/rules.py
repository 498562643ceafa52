"""The codes for welded hollow-section joints, and the choices that a case makes within them."""

from dataclasses import dataclass
from typing import Literal

from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import BraceMember

CIDECT = "CIDECT"
EN = "EN 1993-1-8"
CIDECT_2008 = "CIDECT 2008"
EN_2024 = "EN 1993-1-8:2024"
CODES = {"cidect": CIDECT, "en1993": EN, "cidect-2008": CIDECT_2008, "en1993-2024": EN_2024}  # by the key `code`

Plane = Literal["in-plane", "out-of-plane"]


@dataclass(frozen=True)
class Rules:
    code: str
    gamma_M5: float = 1.0
    as_vieira: bool = False  # the chord's stress is that of its compressed side
    k_only: bool = False  # opposed braces make a K joint however unequal they are, as in the theses
    with_every_fracture: bool = False  # also those that the code omits because another mode is lower

    @property
    def is_second_generation(self) -> bool:
        return self.code in (CIDECT_2008, EN_2024)

    @property
    def stress_divisor(self) -> float:
        """EN 1993-1-8:2005 divides the chord's stress ratio by gamma_M5 (1.5)."""
        return self.gamma_M5 if self.code == EN else 1.0


@dataclass(frozen=True)
class Link:
    """A mode, and what it limits."""

    member: str  # "chord", a brace, or "braces" together
    action: str  # "axial", a Plane, or "combined"
    mode: Mode


def chosen_rules(code: str, gamma_M5: float, chord_stress: str, k_only: bool = False) -> dict[str, Rules]:
    """Return the rules that a case's keys ask for, by the name that each has in a quantity."""
    keys = ("cidect", "en1993") if code == "both" else (code,)
    chosen = {}
    for key in keys:
        as_vieira = chord_stress == "compressed-side" and key == "cidect"
        chosen[key.replace("-", "_")] = Rules(CODES[key], gamma_M5, as_vieira, k_only or as_vieira)
    return chosen


def moments_of(brace: BraceMember) -> dict[Plane, float]:
    """Return the brace's moments that are not zero, by their plane."""
    moments: dict[Plane, float] = {"in-plane": brace.moment, "out-of-plane": brace.moment_out_of_plane}
    return {plane: M for plane, M in moments.items() if M}
