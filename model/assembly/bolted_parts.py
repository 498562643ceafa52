"""The tables that describe a joint's bolts, the plates that they join, and the concrete under a base."""

import math
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from shelljoint.model.assembly.parts import Names, Part, Place
from shelljoint.model.assembly.tables import Table
from shelljoint.model.fastenings.bolt import TightenedBolt
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.column_base import joint_strength
from shelljoint.model.params import Conflict, Coordinate, Length, NonNegative, Positive, Thickness, Turn
from shelljoint.model.sections.tubes import PartialFactor

Overhang = Annotated[NonNegative | None, "mm"]

_MOST_BOLTS = 48  # in one group


class EndPlate(Part):
    """A plate across the end of the member that is `on` it, in mm.

    Example:
        >>> shelljoint.EndPlate(against="column", thickness=20, above=90, below=25, width=220).overhang is None
        True
    """

    thickness: Thickness
    against: str | None = None  # the part on whose face it lies; without one, it is square to the member
    overhang: Overhang = None  # beyond the member's outside, wherever the next three leave it open
    above: Overhang = None
    below: Overhang = None  # beyond any haunch
    width: Length | None = None

    def problems(self) -> Iterator[Conflict]:
        if self.weld or self.is_butt_welded:
            yield Conflict("weld", "it belongs to the member that is on this plate")


class Haunch(Part):
    """A tapered web and flange in the corner between a beam and its end plate, in mm.

    Example:
        >>> shelljoint.Haunch(on="rafter", length=900, depth=300, weld=8).side
        'below'
    """

    on: str  # an I section, whose own sizes stand for any that are left out
    length: Length  # along the beam, from the plate
    depth: Length  # along the plate, from the beam's flange to the outside of its own
    side: Literal["below", "above"] = "below"
    width: Length | None = None
    flange_thickness: Thickness | None = None
    web_thickness: Thickness | None = None


class BoltGroup(TightenedBolt, Table):
    """Equal bolts through plates that lie on one another, or anchors through a plate into concrete.

    Their places are in mm, in the axes of the first plate that they go through.

    Example:
        >>> len(shelljoint.BoltGroup(size="M20", grade="8.8", through=["a", "b"], circle=250, count=8).places)
        8
    """

    least_capacity: ClassVar[float] = 0.02  # concrete may hold much less than an anchor's steel

    through: Annotated[Names, Field(min_length=2, max_length=4)]
    rows: Annotated[tuple[Place, ...], Field(max_length=_MOST_BOLTS), "mm"] = ()  # along the plate's second axis
    gauge: Length | None = None  # between the two bolts of each row; without it, a row has one
    circle: Length | None = None  # the diameter on which `count` bolts lie
    count: Annotated[int, Field(ge=2, le=_MOST_BOLTS)] | None = None
    turn: Turn | None = None  # from the plate's second axis to the first of them; by default half a pitch
    at: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(max_length=_MOST_BOLTS), "mm"] = ()
    slip_factor: Annotated[float, Field(gt=0, le=0.7)] | None = None  # of the faces that the pretension clamps
    clearance: bool | None = None  # each bolt starts in the middle of its hole; by default only with a slip factor

    @property
    def places(self) -> Floats:
        if self.circle and self.count:
            first = math.pi / self.count if self.turn is None else math.radians(self.turn)
            angles = first + 2 * math.pi * np.arange(self.count) / self.count
            return (self.circle / 2 * np.column_stack([np.sin(angles), np.cos(angles)])).round(9)
        columns = (-self.gauge / 2, self.gauge / 2) if self.gauge else (0.0,)
        return np.array(self.at or [(x, y) for y in self.rows for x in columns], dtype=float)

    @property
    def play(self) -> float:
        """How far in mm a bolt moves in each hole before it bears."""
        has_clearance = bool(self.slip_factor) if self.clearance is None else self.clearance
        return (self.hole_diameter - self.diameter) / 2 * has_clearance

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if sum(map(bool, (self.rows, self.circle, self.at))) != 1:
            yield Conflict("rows", "place the bolts by one of rows, circle and at")
        elif self.gauge and not self.rows:
            yield Conflict("gauge", "it goes with rows")
        elif bool(self.circle) != bool(self.count) or (self.turn is not None and not self.circle):
            yield Conflict("count", "circle, count and any turn go together")
        if len(set(self.through)) < len(self.through):
            yield Conflict("through", "it names a part twice")
        if self.slip_factor and not self.pretension:
            yield Conflict("slip_factor", "friction needs a pretension")


class Bearing(Table):
    """Two parts whose faces press on one another, but part freely. Bolts and `against` give this by themselves.

    Example:
        >>> shelljoint.Bearing(between=["plate", "seat"]).between
        ('plate', 'seat')
    """

    between: Annotated[Names, Field(min_length=2, max_length=2)]


class Concrete(Table):
    """A block on which a plate presses, and in which anchors may be held. Units are N, mm and MPa.

    Example:
        >>> shelljoint.Concrete(under="base", fck=25).shear
        'friction'
    """

    under: str
    fck: Annotated[float, Field(ge=8, le=150), "MPa"]
    area: Annotated[Positive | None, "mm²"] = None  # of its top, concentric with the plate; by default the plate's
    grout: Annotated[NonNegative, "mm"] = 0.0
    stiffness: Annotated[Positive | None, "N/mm³"] = None  # the pressure for each mm by which the plate sinks
    shear: Literal["friction", "anchors", "key"] = "friction"
    friction: Annotated[float, Field(gt=0, le=0.7)] = 0.2  # EN 1993-1-8, 6.2.2(6)
    gamma_c: PartialFactor = 1.5

    @property
    def E(self) -> float:
        """Ecm in MPa (EN 1992-1-1, Table 3.1)."""
        return float(22e3 * ((self.fck + 8) / 10) ** 0.3)

    def bearing_strength(self, plate_area: float) -> float:
        """Return fjd times gamma_c in MPa, under a plate of this area in mm²."""
        return joint_strength(self.fck, self.area, plate_area)
