"""A bolted flange that splices a tube under an axial force and a moment. Tension is positive."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.fastenings.connection_parts import Bolts, ConnectionCode, Plate, Weld
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Conflict, Length, NonNegative, Params, Thickness
from shelljoint.model.sections.tubes import Force, Hollow, Moment

HOLE_CLEARANCE = 3.5  # mm


class FlangeBolts(Bolts):
    e1: Length
    """The distance from the tube's face to the bolts' centres."""
    e2: Length | None = None
    """The distance from the bolts' centres to the plate's edge. By default, it equals `e1`."""
    sides: Annotated[int, Field(ge=2, le=4)] | None = None
    """The number of the tube's sides that have bolts: 2 or 4. Two rows run along the faces of size `depth`. A
    rectangular tube needs this key, and a circular one does not take it."""
    pitch: Length | None = None
    """The length of plate that belongs to each bolt, along the tube's face. A rectangular tube needs this key, and a
    circular one does not take it."""
    pretension: Annotated[NonNegative | None, "N"] = None
    """The preload in each bolt, which the formulas ignore. By default, the bolts are snug-tight."""

    @property
    def hole(self) -> float:
        return self.diameter + HOLE_CLEARANCE

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        for key, distance in (("e1", self.e1), ("e2", self.e2)):
            if distance and distance <= self.hole / 2:
                yield Conflict(key, f"{distance:g} leaves no room for a hole of {self.hole:g}")
        if self.pitch and self.pitch <= self.hole:
            yield Conflict("pitch", f"{self.pitch:g} leaves no steel between holes of {self.hole:g}")
        if self.sides == 3:
            yield Conflict("sides", "must be 2 or 4")
        elif self.sides and (self.count % 2 or self.count < self.sides):
            yield Conflict("count", f"bolts on {self.sides} sides must be an even number, and at least {self.sides}")


class FlangeLoad(Params):
    tension: Annotated[Force, "N"] = 0.0
    """The design axial force. A negative value is compression, which in the formulas loads only the weld and the
    tube."""
    moment: Annotated[Moment | None, "Nmm"] = None
    """The design moment, in the plane of the tube's depth. It may be given alone or with `tension`."""
    rotation: Annotated[float, Field(ge=1, le=200), "mrad"] | None = None
    """The rotation at which an analysis under a moment stops. Given alone, it makes a bending test with no design
    load."""

    def problems(self) -> Iterator[Conflict]:
        if "tension" not in self.model_fields_set and self.moment is None and self.rotation is None:
            yield Conflict("tension", "it is missing; give it, or a moment, or both")
        if self.rotation and self.tension and not self.moment:
            yield Conflict("rotation", "it ends a run under a moment; give load.moment too")


class Ribs(Params):
    """Triangles between the tube and its plate, evenly round the tube."""

    count: Annotated[int, Field(ge=2, le=24)]
    """The number of ribs on each tube. On a circular tube with as many ribs as bolts, the ribs stand between the
    bolts."""
    thickness: Thickness
    """The thickness of each rib."""
    height: Length
    """The length of each rib along the tube."""
    weld: Thickness
    """The leg length of the ribs' fillet welds."""


class Flange(VerifiableWelds, AnalysedCase):
    kind: Literal["flange"] = "flange"
    code: ConnectionCode = "current"
    """`"current"` applies the rules of the codes in force, and `"dissertation"` the older rules of the Unicamp
    dissertation."""
    tube: Hollow
    """The section and the steel of the two equal tubes."""
    plate: Plate
    """The solid flange plate at the end of each tube."""
    bolts: FlangeBolts
    """The bolts that join the two plates. The formulas take the holes to be 3.5 mm larger than the bolts."""
    weld: Weld
    """The fillet weld between each tube and its plate."""
    load: FlangeLoad
    """The design actions on the splice: an axial force, a moment or both."""
    ribs: Ribs | None = None
    """Triangular ribs between each tube and its plate, evenly spaced round the tube. By default there are none. The
    formulas ignore them."""

    @property
    def is_bent(self) -> bool:
        return bool(self.load.moment or self.load.rotation)

    @property
    def modelled_moment(self) -> float:
        """In N·mm. A case that gives only a rotation is loaded by a reference moment of 1 kN·m."""
        if self.load.moment:
            return abs(self.load.moment)
        return 1e6 if self.is_bent else 0.0

    def solving_problems(self) -> Iterator[Conflict]:
        if not self.load.tension and not self.is_bent:
            yield Conflict("load.tension", "it is zero, and there is no moment, so there is no load to resist")

    def verifying_problems(self) -> Iterator[Conflict]:
        if self.load.rotation and not self.load.moment:
            yield Conflict("load.moment", "it is missing; give the design moment that the splice must carry")

    def resolved(self) -> Self:
        return self.model_copy(update={"bolts": self.bolts.with_defaults(e2=self.bolts.e1)})

    def problems(self) -> Iterator[Conflict]:
        for key in ("sides", "pitch"):
            if self.tube.circular and getattr(self.bolts, key):
                yield Conflict(f"bolts.{key}", "it applies to a rectangular tube only")
            elif not self.tube.circular and not getattr(self.bolts, key):
                yield Conflict(f"bolts.{key}", "a rectangular tube needs it")
