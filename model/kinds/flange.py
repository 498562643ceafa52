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
    e1: Length  # from the tube's face to a bolt's centre
    e2: Length | None = None  # from there to the plate's edge
    sides: Annotated[int, Field(ge=2, le=4)] | None = None  # of a rectangular tube that have bolts: 2 or 4
    pitch: Length | None = None  # length of plate for each bolt, along a rectangular tube's face
    pretension: Annotated[NonNegative | None, "N"] = None  # in each bolt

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
    moment: Annotated[Moment | None, "Nmm"] = None  # in the plane of the tube's depth
    rotation: Annotated[float, Field(ge=1, le=200), "mrad"] | None = None  # at which a run under a moment ends

    def problems(self) -> Iterator[Conflict]:
        if "tension" not in self.model_fields_set and self.moment is None and self.rotation is None:
            yield Conflict("tension", "it is missing; give it, or a moment, or both")
        if self.rotation and self.tension and not self.moment:
            yield Conflict("rotation", "it ends a run under a moment; give load.moment too")


class Ribs(Params):
    """Triangles between the tube and its plate, evenly round the tube."""

    count: Annotated[int, Field(ge=2, le=24)]
    thickness: Thickness
    height: Length  # along the tube
    weld: Thickness  # the leg of their fillets


class Flange(VerifiableWelds, AnalysedCase):
    kind: Literal["flange"] = "flange"
    code: ConnectionCode = "current"
    tube: Hollow
    plate: Plate
    bolts: FlangeBolts
    weld: Weld
    load: FlangeLoad
    ribs: Ribs | None = None

    @property
    def is_bent(self) -> bool:
        return bool(self.load.moment or self.load.rotation)

    @property
    def modelled_moment(self) -> float:
        """In N·mm. A test that only gives its rotation is loaded by a unit moment."""
        return abs(self.load.moment or 0.0) or 1e6 * self.is_bent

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
