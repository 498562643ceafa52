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
    """The end plate's thickness."""
    against: str | None = None
    """The member, plate or end plate on whose face this plate lies. Two end plates meet at the node, in the plane that
    bisects the angle between their members. By default the plate is at the node, perpendicular to its member."""
    overhang: Overhang = None
    """The plate's margin round the member, wherever `above`, `below` and `width` do not set it. On a circular tube,
    this key alone gives a round plate. By default it is the leg of the member's weld plus 5 mm."""
    above: Overhang = None
    """The plate's margin beyond the top of the member, or of a haunch above it. By default it is `overhang`."""
    below: Overhang = None
    """The plate's margin beyond the bottom of the member, or of a haunch below it. By default it is `overhang`."""
    width: Length | None = None
    """The plate's whole width. By default it is the member's width, with `overhang` on each side."""

    def problems(self) -> Iterator[Conflict]:
        if self.weld or self.is_butt_welded:
            yield Conflict("weld", "it belongs to the member that is on this plate")


class Haunch(Part):
    """A tapered web and flange in the corner between a beam and its end plate, in mm.

    Example:
        >>> shelljoint.Haunch(on="rafter", length=900, depth=300, weld=8).side
        'below'
    """

    on: str
    """The beam, which must be an I section with an end plate."""
    length: Length
    """The haunch's length along the beam, from the end plate."""
    depth: Length
    """The haunch's depth along the end plate, from the beam's flange to the outside of the haunch's flange."""
    side: Literal["below", "above"] = "below"
    """Whether the haunch is `"below"` or `"above"` the beam."""
    width: Length | None = None
    """The width of the haunch's flange. By default it is that of the beam."""
    flange_thickness: Thickness | None = None
    """The thickness of the haunch's flange. By default it is that of the beam."""
    web_thickness: Thickness | None = None
    """The thickness of the haunch's web. By default it is that of the beam."""


class BoltGroup(TightenedBolt, Table):
    """Equal bolts through plates that lie on one another, or anchors through a plate into concrete.

    Their places are in mm, in the axes of the first plate that they go through.

    Example:
        >>> len(shelljoint.BoltGroup(size="M20", grade="8.8", through=["a", "b"], circle=250, count=8).places)
        8
    """

    least_capacity: ClassVar[float] = 0.02  # concrete may hold much less than an anchor's steel

    through: Annotated[Names, Field(min_length=2, max_length=4)]
    """The two to four parts that the bolts join, which must lie on one another. The bolts' positions are in the axes of
    the first plate in this list. For anchors, give one plate and then the concrete."""
    rows: Annotated[tuple[Place, ...], Field(max_length=_MOST_BOLTS), "mm"] = ()
    """The positions of the bolt rows along the plate's second axis, which on an end plate runs up from the member's
    axis. Give exactly one of `rows`, `circle` and `at`."""
    gauge: Length | None = None
    """The distance between the two bolts of each row. By default each row has one bolt, on the centre line."""
    circle: Length | None = None
    """The diameter of a bolt circle, centred on the plate's origin."""
    count: Annotated[int, Field(ge=2, le=_MOST_BOLTS)] | None = None
    """The number of bolts on the `circle`, evenly spaced."""
    turn: Turn | None = None
    """The angle from the plate's second axis to the first bolt on the `circle`. By default it is half the pitch."""
    at: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(max_length=_MOST_BOLTS), "mm"] = ()
    """The position `[x, y]` of each bolt, for any other pattern."""
    slip_factor: Annotated[float, Field(gt=0, le=0.7)] | None = None
    """The slip factor of the faces that the preload clamps. It needs a `pretension`. By default there is no
    friction."""
    clearance: bool | None = None
    """With `true`, each bolt starts in the middle of its hole, so that the plates slip before it bears. By default this
    is so only if there is a `slip_factor`."""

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
    """The two parts, as `[A, B]`. A flat face of one must touch a flat face of the other."""


class Concrete(Table):
    """A block on which a plate presses, and in which anchors may be held. Units are N, mm and MPa.

    Example:
        >>> shelljoint.Concrete(under="base", fck=25).shear
        'friction'
    """

    under: str
    """The plate that bears on the concrete."""
    fck: Annotated[float, Field(ge=8, le=150), "MPa"]
    """The concrete's characteristic cylinder strength."""
    area: Annotated[Positive | None, "mm²"] = None
    """The area of the top of the block, which is concentric with the plate. By default it is the plate's area."""
    grout: Annotated[NonNegative, "mm"] = 0.0
    """The thickness of the grout, which adds to the length of the anchors."""
    stiffness: Annotated[Positive | None, "N/mm³"] = None
    """The bearing pressure for each mm by which the plate sinks. By default it is the stiffness k13 of EN 1993-1-8,
    Table 6.11, spread over the area which that table assumes."""
    shear: Literal["friction", "anchors", "key"] = "friction"
    """What carries the shear into the concrete: `"friction"`, the `"anchors"`, or a shear `"key"`."""
    friction: Annotated[float, Field(gt=0, le=0.7)] = 0.2
    """The coefficient of friction between the plate and the grout (EN 1993-1-8, 6.2.2(6))."""
    gamma_c: PartialFactor = 1.5
    """The partial factor for concrete in `shelljoint verify`. `shelljoint run` does not apply it."""

    @property
    def E(self) -> float:
        """Ecm in MPa (EN 1992-1-1, Table 3.1)."""
        return float(22e3 * ((self.fck + 8) / 10) ** 0.3)

    def bearing_strength(self, plate_area: float) -> float:
        """Return fjd times gamma_c in MPa, under a plate of this area in mm²."""
        return joint_strength(self.fck, self.area, plate_area)
