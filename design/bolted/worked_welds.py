"""A weld whose force grows with the moment of an end-plate joint. Forces are in N."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from shelljoint.design.bolted.fillet_welds import ACROSS, ALONG, WELD_SOURCE, WeldedWall
from shelljoint.design.formulas import explained, factored
from shelljoint.design.limits import ROUNDING
from shelljoint.model.checks import Fracture, Mode

MOMENT = "moment_resistance_kNm"


@dataclass(frozen=True)
class WorkedWeld:
    name: str
    key: str
    resistance: float
    demand: float  # at the joint's moment resistance
    most: float  # the force at which the welded wall yields, which the weld's force cannot exceed
    part: str
    strength: str  # the formula of the weld's strength on its throat
    values: dict[str, float]

    @classmethod
    def across(cls, name: str, wall: WeldedWall, length: float, demand: float, helped_by: float = 0.0) -> Self:
        """Return a weld under a transverse force. `helped_by` is the resistance of another part that shares it."""
        resistance = wall.across * length + helped_by
        most = wall.yield_force * length + helped_by
        return cls(name, wall.key, resistance, demand, most, wall.part, ACROSS, _values(wall, length, helped_by))

    @classmethod
    def along(cls, name: str, wall: WeldedWall, length: float, demand: float, helped_by: float = 0.0) -> Self:
        """Return a weld under a longitudinal force."""
        resistance = wall.along * length + helped_by
        most = wall.yield_force / math.sqrt(3) * length + helped_by
        return cls(name, wall.key, resistance, demand, most, wall.part, ALONG, _values(wall, length, helped_by))

    def beside(self, shear: Self) -> Self:
        """Return this weld with its resistance reduced for a longitudinal shear that acts at the same time."""
        if not self.demand:
            return self
        used, used_in_shear = self.demand / self.resistance, shear.demand / shear.resistance
        left = used / math.hypot(used, used_in_shear)
        values = self.values | {"left_by_shear": left}
        return replace(self, resistance=left * self.resistance, most=left * self.most, values=values)

    @property
    def force(self) -> float:
        """At the joint's moment resistance."""
        return min(self.demand, self.most)

    def mode(self, moment_used: float | None) -> Mode:
        """It is unconfirmed, since no source says how a joint's forces are split among its welds."""
        action = moment_used and min(moment_used * self.demand, self.most) / 1000
        values = {"F_at_Mj_kN": self.force / 1000}
        mode = Mode(self.name, WELD_SOURCE, self.resistance / 1000, action=action, values=values, confirmed=False)
        result = "F_Rd = l throats fw_d"
        if self.values["F_beside_kN"]:
            result += " + F_beside"
        result = factored(result, ["left_by_shear"] if "left_by_shear" in self.values else [])
        return explained(mode, self.part, "weld", self.strength, result, known=self.values)


def _values(wall: WeldedWall, length: float, helped_by: float) -> dict[str, float]:
    return wall.values | {"l_mm": length, "F_beside_kN": helped_by / 1000}


def hardest_worked(welds: Iterable[WorkedWeld]) -> WorkedWeld:
    return max(welds, key=lambda weld: (weld.force / weld.resistance, weld.demand / weld.resistance))


def weak_welds(welds: Iterable[WorkedWeld]) -> Iterator[str]:
    """Yield a broken limit for each weld that fails before the joint reaches its moment resistance."""
    for weld in welds:
        if weld.force > (1 + ROUNDING) * weld.resistance:
            yield (
                f"{weld.key}: the {weld.name} carry {weld.resistance / 1000:.4g} kN, and the moment resistance needs "
                f"{weld.force / 1000:.4g} kN (EN 1993-1-8, 6.2.3(4))"
            )


def weld_fractures(welds: Iterable[WorkedWeld], moment: float) -> Iterator[Fracture]:
    """`moment` is the joint's resistance in kN·m. A weld that is stronger than its wall is never reached."""
    for weld in welds:
        if weld.demand and weld.most > (1 + ROUNDING) * weld.resistance:
            yield Fracture(weld.name, MOMENT, moment * weld.resistance / weld.demand)
