"""What a T-stub and an end plate on I sections share: rows of two bolts, and the roots and welds beside them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import AfterValidator, Field

from shelljoint.model.fastenings.bolt import TightenedBolt
from shelljoint.model.fastenings.brace_weld import FilletSize, Weld
from shelljoint.model.params import Conflict, Length, Params, Positive
from shelljoint.model.sections.tubes import PartialFactor

_LARGEST_LEG = 60
Leg = Annotated[float, Field(ge=0, le=_LARGEST_LEG), "mm"]  # of a fillet weld, or the radius of a root

_HINGE_SHARE = 0.8  # of a root's radius or a weld's leg (EN 1993-1-8, Figures 6.2 and 6.8)
_WASHER_PLAY = 1.0  # mm by which a washer, as measured, may ride on a fillet's toe or pass an edge


def _as_leg(size: float | FilletSize | str) -> float:
    if isinstance(size, FilletSize):
        size = size.leg or math.sqrt(2) * (size.throat or 0.0)
    leg = 0.0 if isinstance(size, str) else size
    if leg > _LARGEST_LEG:
        raise ValueError(f"a leg of {leg:.4g} must be at most {_LARGEST_LEG} mm")
    return leg


# A weld in any of its forms, which is kept as its leg. That of a butt weld is 0.
if TYPE_CHECKING:
    WeldLeg = float
else:
    WeldLeg = Annotated[Weld, AfterValidator(_as_leg)]


@dataclass(frozen=True)
class Wall:
    """A web, flange or stiffener where it stands on a bolted plate, with a root or a weld on each side."""

    name: str
    thickness: float
    fillet: float

    @property
    def toe(self) -> float:
        """Distance in mm from the wall's mid-plane to the fillet's toe."""
        return self.thickness / 2 + self.fillet

    @property
    def hinge(self) -> float:
        """Distance in mm from the wall's mid-plane to the plate's yield line."""
        return self.thickness / 2 + _HINGE_SHARE * self.fillet


class BoltRows(TightenedBolt):
    gauge: Length
    """The distance between the two bolts of a row."""
    rows: Annotated[tuple[float, ...], Field(min_length=1, max_length=8)]
    """The position y of each row of two bolts."""

    @property
    def row_numbers(self) -> range:
        return range(1, len(self.rows) + 1)

    @property
    def _play(self) -> float:
        """How far a washer may overlap what is beside it. The head's seat always stays clear."""
        return min(_WASHER_PLAY, (self.bearing_diameter / 2 - self.seat_radius) / 2)

    def resolved(self) -> Self:
        return self.with_defaults(capacity=self.strength)

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        for number, y in enumerate(self.rows, 1):
            for other, at in enumerate(self.rows[: number - 1], 1):
                if abs(y - at) <= self.bearing_diameter - self._play:
                    yield Conflict("rows", f"the washers of rows {other} and {number} hit one another")

    def side_clashes(self, web: Wall, plate: str, width: float) -> Iterator[Conflict]:
        """Yield whether the washers hit a web's fillet, or pass the side of the plate that they lie on."""
        least = 2 * web.toe + self.bearing_diameter
        most = width - self.bearing_diameter
        if self.gauge <= least - 2 * self._play:
            yield Conflict("bolts.gauge", f"the washers hit {web.name}; it must be at least {least:.4g}")
        if self.gauge >= most + 2 * self._play:
            yield Conflict("bolts.gauge", f"the washers pass the sides of {plate}; it must be at most {most:.4g}")

    def row_clashes(self, wall: Wall, level: float) -> Iterator[Conflict]:
        """Yield each row whose washers hit a wall that lies across the plate at y = `level`."""
        least = wall.toe + self.bearing_diameter / 2
        for number, y in enumerate(self.rows, 1):
            if abs(y - level) <= least - self._play:
                clear = f"keep it out of {level - least:.4g} to {level + least:.4g}"
                yield Conflict("bolts.rows", f"row {number} (y = {y:g}) hits {wall.name}; {clear}")

    def end_clashes(self, plate: str, bottom: float, top: float) -> Iterator[Conflict]:
        low, high = bottom + self.bearing_diameter / 2, top - self.bearing_diameter / 2
        for number, y in enumerate(self.rows, 1):
            if not low - self._play < y < high + self._play:
                clear = f"keep it from {low:.4g} to {high:.4g}" if math.isfinite(low) else f"keep it below {high:.4g}"
                yield Conflict("bolts.rows", f"row {number} (y = {y:g}) passes the edge of {plate}; {clear}")


class BoltedContact(Params):
    stiffness: Annotated[Positive, "N/mm³"] | None = None
    """The contact pressure for each mm by which the parts press into one another. By default, it is the stiffness of
    the steel between the plates' mid-planes, which acts as a rigid contact."""


class BoltedDesign(Params):
    """Inputs of the design check alone."""

    gamma_M0: PartialFactor = 1.0
    """The partial factor on yielding."""
    gamma_M1: PartialFactor = 1.0
    """The partial factor on buckling."""
    gamma_M2: PartialFactor = 1.25
    """The partial factor on fracture, which applies to bolts, welds and net sections."""
