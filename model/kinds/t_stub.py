"""A pair of T-stubs, bolted flange to flange and pulled apart by their webs.

The origin is between the flanges' centres: x across the bolts, y along the web, z along the pull.
"""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.fastenings.bolt_rows import BoltedContact, BoltedDesign, BoltRows, Leg, Wall, WeldLeg
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.options.verifiable import Verifiable
from shelljoint.model.params import Conflict, Length, Params, Thickness, unknown_materials
from shelljoint.model.sections.tubes import Force

_USUAL_OPENING = 0.25  # of the lever arm m


class StubFlange(Params):
    thickness: Thickness
    """The flange's thickness."""
    width: Length
    """The flange's size across the web, along a row of bolts."""
    length: Length
    """The flange's size along the web."""
    material: str = "steel"
    """The name of the flange's steel: a grade from the catalogue, or one of the case's `[materials]`."""


class StubWeb(Params):
    thickness: Thickness
    """The web's thickness."""
    radius: Leg = 0.0
    """The root radius of a rolled T-stub. Give either this or `weld`."""
    weld: WeldLeg = 0.0
    """The weld between the web and the flange of a welded T-stub. Give the leg of the fillets as a number,
    `{ leg = 7 }`, `{ throat = 5 }` or `"butt"`."""
    material: str | None = None
    """The name of the web's steel. By default, it is that of the flange."""

    @property
    def wall(self) -> Wall:
        return Wall("the web's root" if self.radius else "the web's weld", self.thickness, self.radius or self.weld)

    def problems(self) -> Iterator[Conflict]:
        if self.radius and self.weld:
            yield Conflict("weld", "give radius for a rolled T-stub or weld for a welded one, not both")


class StubBolts(BoltRows):
    rows: Annotated[tuple[float, ...], Field(min_length=1, max_length=8)] = (0.0,)
    """The position of each row along the web, measured from the middle of the flange. There may be up to eight rows."""


class StubPull(Params):
    analysis: Literal["full", "stiffness"] = "full"
    """`"full"` follows the whole curve. `"stiffness"` gives only the initial stiffness, from one small load step."""
    displacement: Annotated[float, Field(ge=0.1, le=200), "mm"] | None = None
    """The opening between the two flanges at which the analysis stops. By default it is a quarter of the lever arm m,
    and it may be at most m."""
    tension: Force | None = None
    """The design force, which is needed only for a utilisation. A negative value is compression: the check then loads
    only the web and its welds, and the model gives no utilisation."""


class TStubPair(Verifiable, SolvableCase):
    kind: Literal["t-stub"] = "t-stub"
    flange: StubFlange
    """The flange of each of the two equal T-stubs."""
    web: StubWeb
    """The web of each T-stub, with its roots or welds."""
    bolts: StubBolts
    """The bolts, in rows of two with one on each side of the web. `size` and `grade` give the dimensions and strengths,
    and any of those may be given to change it."""
    contact: BoltedContact = BoltedContact()
    """The contact between the two flanges."""
    load: StubPull = StubPull()
    """The extent of the analysis, and the design force."""
    design: BoltedDesign = BoltedDesign()
    """The partial factors of the design check and of `shelljoint verify`. They do not affect the model of an ordinary
    run."""

    @property
    def m(self) -> float:
        """The lever arm in mm, from the bolts to the hinge beside the web."""
        return self.bolts.gauge / 2 - self.web.wall.hinge

    @property
    def e(self) -> float:
        """From the bolts to the flange's side, in mm."""
        return (self.flange.width - self.bolts.gauge) / 2

    @property
    def web_material(self) -> str:
        return self.web.material or self.flange.material

    def resolved(self) -> Self:
        hard = self.materials[self.flange.material].E / (self.flange.thickness / 2)
        update = {
            "bolts": self.bolts.resolved(),
            "contact": self.contact.with_defaults(stiffness=hard),
            "load": self.load.with_defaults(displacement=round(_USUAL_OPENING * self.m, 1)),
        }
        return super().resolved().model_copy(update=update)

    def problems(self) -> Iterator[Conflict]:
        used = {"flange.material": self.flange.material, "web.material": self.web.material}
        yield from unknown_materials(self.materials, used)
        yield from self.bolts.side_clashes(self.web.wall, "the flange", self.flange.width)
        yield from self.bolts.end_clashes("the flange", -self.flange.length / 2, self.flange.length / 2)
        if self.load.displacement and self.load.displacement > self.m > 0:
            yield Conflict("load.displacement", f"the model follows an opening up to the lever arm, {self.m:.3g}")

    def verifying_problems(self) -> Iterator[Conflict]:
        if self.load.tension is None:
            yield Conflict("load.tension", "it is missing; give the design force that the pair must carry")
        elif self.load.tension <= 0:
            yield Conflict("load.tension", "the model pulls the pair apart, so it must be above zero")
