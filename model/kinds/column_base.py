"""An unstiffened base plate under a hollow or an I column. Compression is positive."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from shelljoint.model.fastenings.connection_parts import Bolts, ConnectionCode, Plate, Weld
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Conflict, Length, NonNegative, Params, Positive, Strength, Thickness
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.model.sections.tubes import Force, Moment, Outline

Bending = Literal["elastic", "eurocode", "plastic"]
Bearing = Literal["nbr8800-2008", "aisc", "nbr8800", "nbr6118"]

_JOINT_COEFFICIENT = 2 / 3  # βj (EN 1993-1-8, 6.2.5)
_MOST_CONFINEMENT = 3.0  # EN 1992-1-1, 6.7


def joint_strength(fck: float, block_area: float | None, plate_area: float) -> float:
    """Return fjd times gamma_c in MPa. The areas are in mm²."""
    return _JOINT_COEFFICIENT * min(math.sqrt((block_area or plate_area) / plate_area), _MOST_CONFINEMENT) * fck


class BaseColumn(Outline):
    """A tube, or an I section that bends about its major axis. With its walls and an fy, it is checked too."""

    thickness: Thickness | None = None
    """The wall thickness of a tube, which is given together with `fy`. Without it, the column's section is not checked,
    and the model has a wall of a sixteenth of the tube's smaller size."""
    web_thickness: Thickness | None = None
    """The web thickness of an I section."""
    flange_thickness: Thickness | None = None
    """The flange thickness of an I section."""
    radius: Annotated[NonNegative | None, "mm"] = None
    """The root radius of an I section, by default 0. A tube does not take this key."""
    fy: Strength | None = None
    """The yield strength of the column's steel. Without it, the column's section is not checked, and the model uses the
    plate's yield strength."""

    @property
    def tube(self) -> HollowSection | None:
        return HollowSection(self.b, self.h, self.thickness, self.circular) if self.thickness else None

    @property
    def i_section(self) -> ISection | None:
        if not (self.web_thickness and self.flange_thickness):
            return None
        return ISection.model_construct(**self.model_dump(include=set(ISection.model_fields), exclude_none=True))

    @property
    def thickest(self) -> float:
        """Its thickest wall in mm, or 0 if the case gives only a tube's outline."""
        return self.thickness or self.flange_thickness or 0.0

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.web_thickness or self.flange_thickness:
            yield from self._i_section_problems()
        elif self.radius is not None:
            yield Conflict("radius", "it is that of an I section's roots, and this column is a tube")
        elif (self.thickness is None) != (self.fy is None):
            yield Conflict("fy" if self.thickness else "thickness", "give thickness and fy together, or neither")
        elif self.b and self.thickness and 4 * self.thickness >= min(self.b, self.h):
            yield Conflict("thickness", f"{self.thickness:g} is a quarter of the tube's size or more")

    def _i_section_problems(self) -> Iterator[Conflict]:
        missing = [key for key in ("depth", "width", "web_thickness", "flange_thickness") if not getattr(self, key)]
        found = [Conflict(key, "it is missing, and an I section needs it") for key in missing]
        found += [Conflict(key, "an I section has none") for key in ("diameter", "thickness") if getattr(self, key)]
        if found:
            yield from found
        elif self.i_section:
            yield from self.i_section.problems()


class BasePlate(Plate):
    length: Length
    """The plate's size in the plane of bending, which is also the plane of the column's depth."""
    width: Length
    """The plate's size across the plane of bending."""
    bending: Bending = "elastic"
    """The rule for the plate's moment resistance per unit width. `"elastic"` is 0.9 fy t²/6, `"eurocode"` is fy t²/6.6
    as in the prestandard, and `"plastic"` is 0.9 fy t²/4."""


class Concrete(Params):
    fck: Annotated[float, Field(ge=8, le=150), "MPa"]
    """The characteristic compressive strength of the concrete."""
    bearing: Bearing | None = None
    """The rule for the bearing strength in the formulas: `"nbr8800-2008"` (NBR 8800:2008), `"aisc"` (AISC 360-22),
    `"nbr8800"` (NBR 8800:1986) or `"nbr6118"` (fck / 1.4). The default is `"nbr8800-2008"`, or `"nbr6118"` with
    `code = "dissertation"`."""
    area: Positive | None = None
    """The area of the top of the concrete block, which is taken to be concentric with the plate and of the same shape.
    By default, it is the plate's area."""
    modular_ratio: Annotated[float, Field(ge=3, le=30)] = 8.0
    """The elastic modulus of steel over that of the concrete. The elastic method uses it, and in a model with anchors
    it sets the concrete's stiffness."""


class Anchors(Bolts):
    """Those on the tension side. Under uplift the other side is taken to have the same."""

    offset: Length
    """The distance from the column's axis to the row of anchors."""
    capacity: Annotated[Positive | None, "N"] = None
    """The design resistance of one anchor's anchorage in the concrete. Without it, the anchorage is listed as not
    checked."""

    def spread(self, distance: float) -> float:
        """Return the width in mm over which the anchors' tension has spread, at 45 degrees, after this distance."""
        return self.count * (2 * distance + self.diameter)


class BaseLoad(Params):
    compression: Force
    """The design axial force in the column. A negative value is uplift."""
    moment: Moment = 0.0
    """The design moment, which may have either sign. A base without a moment is checked as pinned."""
    shear: Annotated[Force | None, "N"] = None
    """The design shear force, in the plane of bending. By default there is none."""


class ColumnBase(VerifiableWelds, AnalysedCase):
    kind: Literal["column-base"] = "column-base"
    code: ConnectionCode = "current"
    """`"current"` applies the rules of the codes in force, and `"dissertation"` the older rules of the Unicamp
    dissertation."""
    method: Literal["elastic", "stress-block"] = "elastic"
    """How the formulas find the pressure and the anchors' tension once part of the plate lifts. `"elastic"` assumes a
    linear pressure (Blodgett), and `"stress-block"` a uniform one (Rautaruukki)."""
    column: BaseColumn
    """A tube, or an I section that bends about its major axis. Give a `section` from the catalogue, a `diameter`, or a
    `width` and a `depth`. An I section also needs `web_thickness` and `flange_thickness`."""
    plate: BasePlate
    """The unstiffened base plate."""
    concrete: Concrete
    """The concrete block under the plate."""
    anchors: Anchors | None = None
    """The anchors on the tension side, so `count` is the number on one side. The other side is taken to have the same
    anchors. By default there are none."""
    weld: Weld | None = None
    """The fillet weld round the column. Without this table the weld is not checked. A note then gives the leg that is
    as strong as the column's wall, if that wall is known."""
    load: BaseLoad
    """The design actions at the foot of the column."""
    shear_by: Literal["friction", "anchors", "key"] | None = None
    """What carries the shear into the concrete: `"friction"` under the plate, which is the default, the `"anchors"`, or
    a shear `"key"`. A shear key is not checked."""

    @property
    def bearing(self) -> Bearing:
        return self.concrete.bearing or ("nbr6118" if self.code == "dissertation" else "nbr8800-2008")

    @property
    def shear_path(self) -> str:
        return self.shear_by or "friction"

    def solving_problems(self) -> Iterator[Conflict]:
        if not (self.load.compression or self.load.moment or self.load.shear):
            yield Conflict("load.compression", "it is zero, like the other loads, so there is nothing to resist")

    @property
    def eccentricity(self) -> float:
        """M/N in mm. It is infinite under a load that does not press the plate down."""
        N, M = self.load.compression, abs(self.load.moment)
        if N > 0:
            return M / N
        return math.inf if N or M else 0.0

    @property
    def lifts(self) -> bool:
        """Whether the load lies outside the middle third of the plate."""
        return self.eccentricity > self.plate.length / 6

    def problems(self) -> Iterator[Conflict]:
        plate, column = self.plate, self.column
        for key, size, least in (("length", plate.length, column.h), ("width", plate.width, column.b)):
            if size <= least:
                yield Conflict(f"plate.{key}", f"{size:g} must be more than the column's {least:g}")
        if self.concrete.area and self.concrete.area < plate.length * plate.width:
            yield Conflict("concrete.area", f"it is less than the plate's {plate.length * plate.width:.0f} mm²")
        if self.shear_by == "anchors" and not self.anchors:
            yield Conflict("shear_by", "there are no anchors")
        if self.anchors and not column.h / 2 < self.anchors.offset < plate.length / 2:
            yield Conflict(
                "anchors.offset",
                f"it is measured from the column's axis, and must lie between the column's face "
                f"({column.h / 2:g}) and the plate's edge ({plate.length / 2:g})",
            )
