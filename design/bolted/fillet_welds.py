"""Fillet welds by the directional method (EN 1993-1-8:2005, 4.5.3.2). Units are N and mm."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shelljoint.design.limits import outside
from shelljoint.model.materials import Material

WELD_SOURCE = "EN 1993-1-8:2005, 4.5.3.2"
# The strength on the throat, across the weld and along it.
ACROSS, ALONG = "fw_d = fu_w / (sqrt(2) beta_w gamma_M2)", "fw_d = fu_w / (sqrt(3) beta_w gamma_M2)"
LEAST_THROAT = 3.0
_THINNEST_PART = 4.0
_CORRELATION = ((235, 360, 0.8), (275, 430, 0.85), (355, 510, 0.9))  # Table 4.1: βw up to this fy and fu


def strength_across(leg: float, gamma_M2: float, *joined: Material) -> float:
    """Return the design force in N for each mm of one fillet that is pulled across its length."""
    throat = leg / math.sqrt(2)
    return throat * min(steel.tensile_strength / _beta_w(steel) for steel in joined) / (math.sqrt(2) * gamma_M2)


def strength_along(leg: float, gamma_M2: float, *joined: Material) -> float:
    return math.sqrt(2 / 3) * strength_across(leg, gamma_M2, *joined)


def fillet_values(gamma_M2: float, *joined: Material) -> dict[str, float]:
    """Return the values of the symbols fu_w, beta_w and gamma_M2, for the part that makes the weld weakest."""
    weakest = min(joined, key=lambda steel: steel.tensile_strength / _beta_w(steel))
    return {"fu_w_MPa": weakest.tensile_strength, "beta_w": _beta_w(weakest), "gamma_M2": gamma_M2}


def _beta_w(steel: Material) -> float:
    for fy, fu, beta in _CORRELATION:
        if steel.yield_stress <= fy and steel.tensile_strength <= fu:
            return beta
    return 1


@dataclass(frozen=True)
class WeldedWall:
    """A wall that is welded to a plate, with a fillet on each face or with a butt weld."""

    name: str
    key: str  # that gives the weld's size
    thickness: float
    leg: float  # as assumed for the plate's lever arms; 0 without a fillet
    is_given: bool
    steel: Material
    base: Material  # of the plate
    gamma_M0: float
    gamma_M2: float
    inner_share: float = 1.0  # of the wall's length that has a fillet on its inner face
    room: float = math.inf  # for the leg on the outer face, up to the plate's edge

    @property
    def is_checked(self) -> bool:
        """Only a given fillet is checked. Any other weld is taken to be as strong as the wall."""
        return self.is_given and self.leg > 0

    @property
    def yield_force(self) -> float:
        """In N for each mm of the wall, as are the strengths below."""
        return self.thickness * self.steel.yield_stress / self.gamma_M0

    @property
    def across(self) -> float:
        return strength_across(self._legs, self.gamma_M2, self.steel, self.base)

    @property
    def along(self) -> float:
        return strength_along(self._legs, self.gamma_M2, self.steel, self.base)

    @property
    def part(self) -> str:
        """The wall's table in the case."""
        return "beam" if self.key == "plate.weld" else self.key.partition(".")[0]

    @property
    def values(self) -> dict[str, float]:
        """The values of the symbols in the weld's formulas. `throats` is the sum of the throats on both faces."""
        return {"throats_mm": self._legs / math.sqrt(2), **fillet_values(self.gamma_M2, self.steel, self.base)}

    @property
    def _legs(self) -> float:
        return min(self.leg, self.room) + self.inner_share * self.leg

    @property
    def full_strength_leg(self) -> float:
        """The leg at which the fillets carry the wall's yield force."""
        legs = self.yield_force / strength_across(1.0, self.gamma_M2, self.steel, self.base)
        leg = legs / (1 + self.inner_share)
        if leg <= self.room or not self.inner_share:
            return leg
        return (legs - self.room) / self.inner_share  # the plate's edge limits the outer fillet, so the inner one grows


def weld_limits(walls: Iterable[WeldedWall]) -> Iterator[str]:
    for wall in walls:
        if wall.is_checked:
            throat = wall.leg / math.sqrt(2)
            yield from outside(f"the throat of {wall.key}", throat, LEAST_THROAT, why="EN 1993-1-8, 4.5.2")
            why = "EN 1993-1-8, 4.1; thinner parts are welded by EN 1993-1-3"
            yield from outside(f"the thickness of {wall.name}", wall.thickness, _THINNEST_PART, why=why)


def weld_notes(walls: Iterable[WeldedWall]) -> Iterator[str]:
    """Say what each weld that is not checked must be."""
    butts = []
    for wall in walls:
        if wall.is_given and not wall.leg:
            butts.append(wall.name)
        elif not wall.is_given:
            leg = max(wall.full_strength_leg, LEAST_THROAT * math.sqrt(2))
            size = f"a throat of {_rounded_up(leg / math.sqrt(2))} mm (a leg of {_rounded_up(leg)} mm)"
            unsized = f"{wall.key} {'is not given' if wall.leg else 'gives no fillet'}"
            lever_arms = f" The lever arms assume a leg of {wall.leg:g} mm." if wall.leg > leg else ""
            yield (
                f"{unsized}, so the weld of {wall.name} is taken to be full-strength. That needs a butt weld, or "
                f"fillets with {size}.{lever_arms}"
            )
    if butts:
        yield f"Taken as butt-welded at full strength, having no fillet: {', '.join(butts)}."


def _rounded_up(size: float) -> str:
    return f"{math.ceil(10 * size - 1e-9) / 10:g}"
