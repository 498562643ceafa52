"""The bolted end-plate joint between cold-formed beams and a box column.

The origin is on the column's axis at the beams' mid-depth: x across the width, y up, z along the beams.
Keys that are left out follow the rules of Silva (2017); `resolved()` writes them out.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.fastenings.bolt_rows import WeldLeg
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.params import Conflict, Length, NonNegative, Params, Positive, Thickness, unknown_materials
from shelljoint.model.unit_hints import metres_hint

THREAD_FACTOR = 0.75  # a thread's stress area over the rod's; M12 has 0.745 and M24 0.78


class Member(Params):
    """Two lipped channels, welded together along their length."""

    depth: Length
    """The overall depth of the channels."""
    width: Length
    """The overall width of both channels together."""
    thickness: Thickness
    """The wall thickness t."""
    lip: Length | None = None
    """The length of each lip, from the flange's outer face. The defaults are those of Silva (2017): 1.5 rod diameters
    plus 2.5 t for the beam. For the column it is (depth − t) / 7.5 + t / 2, and at least `radius` + 2 t."""
    radius: Positive | None = None
    """The inside radius of the bends. By default, it equals the wall thickness."""
    material: str = "steel"
    """The name of the member's steel: a grade from the catalogue, or one of the case's `[materials]`."""

    @property
    def bend(self) -> float:
        """Mid-line radius of the bends in mm."""
        return (self.radius or self.thickness) + self.thickness / 2

    @property
    def mid_depth(self) -> float:
        """Distance in mm between the flanges' mid-planes."""
        return self.depth - self.thickness

    @property
    def flat_start(self) -> float:
        """x in mm at which a flange's flat part begins."""
        return self.thickness / 2 + self.bend

    @property
    def side(self) -> float:
        """x in mm of the outermost wall's mid-plane."""
        return (self.width - self.thickness) / 2


class Column(Member):
    """Toe to toe, with the seams in the faces that carry the plates."""

    extension: Length = 500.0
    """The length of column from each edge of the plate to the fixed end beyond it."""

    @property
    def full_lip(self) -> float:
        """The lip in mm as given, or else by Silva's rule."""
        return self.lip or max(self.mid_depth / 7.5, self.bend + self.thickness) + self.thickness / 2

    @property
    def area(self) -> float:
        """Cross-section in mm² of both channels, with their rounded bends."""
        t = self.thickness
        channel = self.mid_depth + 2 * (self.side - t / 2) + 2 * (self.full_lip - t / 2)
        return 2 * t * (channel - 4 * (2 - math.pi / 2) * self.bend)


class Beam(Member):
    """Back to back."""

    length: Length = 1000.0
    """The distance from the plate's outer face to the load."""
    weld: Literal["rigid", "hinged"] = "rigid"
    """`"rigid"` fixes the beam's walls to the plate. `"hinged"` leaves each wall free to rotate on the plate. It exists
    only to reproduce the model of Silva (2017), and gives a warning."""
    lips: Literal["down", "inward"] = "down"
    """`"down"` points the lips of both flanges downwards, as in Silva (2017). `"inward"` points them towards one
    another."""
    lip_radius: Positive | None = None
    """The inside radius of the bends at the lips. By default, it is half of the wall thickness."""

    @property
    def lip_bend(self) -> float:
        """Mid-line radius of the lips' bends in mm."""
        return (self.lip_radius or self.thickness / 2) + self.thickness / 2


class EndPlate(Params):
    thickness: Thickness
    """The plate's thickness."""
    width: Length | None = None
    """The plate's width. By default, it is the beam's width plus the beam's wall thickness. To allow for measured
    sizes, it may be narrower than the beam by half of that thickness."""
    above: Length | None = None
    """The distance from the beam's top face to the plate's top edge. By default, it is 3.2 rod diameters plus half of
    the beam's wall thickness."""
    below: Length | None = None
    """The distance from the beam's bottom face to the plate's bottom edge. By default, it equals the beam's `lip`."""
    weld: WeldLeg | None = None
    """The weld between the beam and the plate, which only the design check uses. Give the leg of the fillets as a
    number, `{ leg = 7 }`, `{ throat = 5 }` or `"butt"`. By default, it is taken to be full-strength."""
    material: str = "steel"
    """The name of the plate's steel: a grade from the catalogue, or one of the case's `[materials]`."""


class Rods(Params):
    diameter: Length
    """The diameter D of the rods."""
    gauge: Length | None = None
    """The distance between the two rods of a row. By default, it is the beam's width less two wall thicknesses and 3.2
    D."""
    rows: Annotated[tuple[float, ...], Field(min_length=2, max_length=8)] | None = None
    """The height y of each row above the beam's mid-depth, for two to eight rows that are numbered in the order given.
    By default there are the three rows of Silva (2017): one on each side of the top flange, and one above the bottom
    flange."""
    hole_diameter: Length | None = None
    """The diameter of the holes. By default, it equals D."""
    nut_diameter: Length | None = None
    """The outside diameter of the ring on which a nut bears. By default it is 1.51 D, and at least 0.4 D more than the
    hole."""
    capacity: Positive | None = None
    """The tension in one rod that limits the resistance. By default, it is 0.9 fu on a stress area of 0.75 times the
    rod's area. The design check uses it, with no partial factor, where it is below the code's resistance."""
    pretension: NonNegative = 0.0
    """The preload in each rod, which must be below `capacity`. The rods have no sleeves, so the preload squeezes the
    column."""
    material: str = "steel"
    """The name of the rods' steel: a grade from the catalogue, or one of the case's `[materials]`."""

    @property
    def row_numbers(self) -> range:
        return range(1, len(self.rows or ()) + 1)

    @property
    def area(self) -> float:
        """Cross-section in mm² of one plain rod."""
        return math.pi * self.diameter**2 / 4


class PlateContact(Params):
    friction: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The coefficient of friction between the plate and the column. Any friction selects face contact, which is several
    times slower."""
    stiffness: Positive | None = None
    """The contact pressure for each mm by which the parts press into one another. The default is E / t of the column's
    wall, which acts as a rigid contact. A value under a quarter of that gives a warning."""
    rods_stick: bool = False
    """`true` stops the rods from sliding through the column's holes. It exists only to reproduce the model of Silva
    (2017), and gives a warning."""


class JointLoad(Params):
    analysis: Literal["full", "stiffness"] = "full"
    """`"full"` follows the whole curve. `"stiffness"` gives only the initial stiffness, from one small load step."""
    sides: Literal["both", "one"] = "both"
    """`"both"` has a beam on each side of the column. `"one"` has a single beam, and a backing plate on the far side.
    It takes about three times as long to solve as balanced beams."""
    rotation: Annotated[float, Field(ge=1, le=200)] = 50.0
    """The joint's rotation at which the analysis stops. The moment resistance needs at least 20 mrad. The analysis also
    stops once the moment has fallen by 20 %."""
    column_axial: float = 0.0
    """The axial force in the column, with tension positive. The program is tested up to 80 % of the squash load.
    Compression widens the column, which tightens the rods and stiffens the joint until the plate lifts."""
    moment_ratio: float | None = None
    """The far beam's moment over the near beam's, as a plain number from 0 to 1. By default, the two moments are
    equal."""

    @property
    def is_mirrored(self) -> bool:
        """The far side is not modelled, but taken as the mirror image of the near one."""
        return self.sides == "both" and self.moment_ratio is None

    @property
    def far_share(self) -> float:
        """The far beam's moment over the near one's; 0 if there is no far beam."""
        if self.sides == "one":
            return 0.0
        return 1.0 if self.moment_ratio is None else self.moment_ratio

    @property
    def beta(self) -> float:
        """The share of the near beam's moment that shears the column (EN 1993-1-8, 5.3)."""
        return 1 - self.far_share

    def problems(self) -> Iterator[Conflict]:
        ratio = self.moment_ratio
        if ratio is not None and self.sides == "one":
            yield Conflict("moment_ratio", 'it needs a far beam, and so sides = "both"')
        elif ratio is not None and ratio > 1:
            yield Conflict("moment_ratio", f"{ratio:g} is over 1; give the smaller moment over the larger")
        elif ratio is not None and ratio < 0:
            yield Conflict(
                "moment_ratio", f"{ratio:g} would make the far beam sag, and the joint is modelled for hogging only"
            )


class BuildingFrame(Params):
    """The frame for which the joint is classified. The beam's inertia is that of its mesh unless it is given."""

    span: Length = 6000.0
    """The beam's span."""
    braced: bool = True
    """`true` for a braced frame, and `false` for an unbraced one, in which a joint must be stiffer to count as
    rigid."""
    beam_inertia: Annotated[float, Field(ge=1e4)] | None = None
    """The beam's second moment of area. By default, it is that of the beam in the model. For an end plate on a box
    column, it also enters the tip formula."""


class EndPlateJoint(SolvableCase):
    kind: Literal["end-plate"] = "end-plate"
    shell_thickness_factor: Annotated[float, Field(ge=0.3, le=1)] = 1.0
    """A factor on the wall thickness of the beam and the column in the model, which does not move the walls. It exists
    only to reproduce the model of Silva (2017), which has 1 / 1.5. Any value but 1 gives a warning."""
    column: Column
    """The box column: two lipped channels toe to toe, with their seams under the plates."""
    beam: Beam
    """The beam: two lipped channels back to back."""
    plate: EndPlate
    """The extended end plate."""
    rods: Rods
    """The threaded rods that pass through the column, in rows of two."""
    contact: PlateContact = PlateContact()
    """The contact between the plates, the rods and the column."""
    load: JointLoad = JointLoad()
    """How the joint is loaded, and where the analysis stops."""
    frame: BuildingFrame = BuildingFrame()
    """The frame for which the joint is classified by stiffness (EN 1993-1-8, 5.2)."""

    def resolved(self) -> Self:
        column, beam = self.column, self.beam
        D, t = self.rods.diameter, beam.thickness
        top = beam.mid_depth / 2  # y of the top flange's mid-plane
        lip = 1.5 * D + 2 * t  # measured from the flange's mid-plane
        column = column.with_defaults(lip=column.full_lip, radius=column.thickness)
        beam = beam.with_defaults(lip=lip + t / 2, radius=t, lip_radius=t / 2)
        assert beam.lip is not None
        rods = self.rods.with_defaults(
            gauge=beam.width - 2 * t - 3.2 * D,
            rows=(top + t + 1.6 * D, top - lip, -top + t + 1.6 * D),
            hole_diameter=D,
            capacity=0.9 * self.materials[self.rods.material].tensile_strength * THREAD_FACTOR * self.rods.area,
            # The circle with the area of a hexagon that is 1.66 D across corners.
            nut_diameter=max(1.51 * D, (self.rods.hole_diameter or D) + 0.4 * D),
        )
        update = {
            "column": column,
            "beam": beam,
            "plate": self.plate.with_defaults(width=beam.width + t, above=t / 2 + 3.2 * D, below=beam.lip),
            "rods": rods,
            "contact": self.contact.with_defaults(stiffness=self.hard_contact),
        }
        return super().resolved().model_copy(update=update)

    @property
    def hard_contact(self) -> float:
        """The default contact stiffness in N/mm³: that of the column's wall across its own thickness."""
        return self.materials[self.column.material].E / self.column.thickness

    def problems(self) -> Iterator[Conflict]:
        parts = {"column": self.column, "beam": self.beam, "plate": self.plate, "rods": self.rods}
        used = {f"{key}.material": part.material for key, part in parts.items()}  # type: ignore[attr-defined]
        if missing := list(unknown_materials(self.materials, used)):
            yield from missing
        else:
            yield from layout_problems(self.resolved())


def given(value: float | None) -> float:
    """Return a key of a resolved case, which is never None."""
    assert value is not None
    return value


def layout_problems(joint: EndPlateJoint) -> Iterator[Conflict]:
    """Yield every clash in the geometry of a resolved joint."""
    column, beam, plate, rods = joint.column, joint.beam, joint.plate, joint.rods
    for key, member, outer in (("column", column, column.bend), ("beam", beam, beam.lip_bend)):
        if member.side - outer - member.flat_start < 2 * member.thickness:
            yield Conflict(f"{key}.width", "it leaves no flat flange between the bends")
        if member.mid_depth < 6 * member.bend:
            yield Conflict(f"{key}.depth", "it leaves no flat web between the bends")
        if given(member.lip) < outer + member.thickness:
            yield Conflict(f"{key}.lip", f"it ends inside its bend; give at least {outer + member.thickness:g}")
        if 2 * given(member.lip) >= member.depth - member.thickness:
            yield Conflict(f"{key}.lip", "the lips meet")
    if given(plate.width) < beam.width - beam.thickness / 2:  # as measured; the lips' mid-planes stay on the plate
        yield Conflict("plate.width", f"{plate.width:g} is narrower than the beam ({beam.width:g})")
    if beam.lips == "down" and given(plate.below) < given(beam.lip) - beam.thickness / 2:
        yield Conflict("plate.below", f"the beam's bottom lips need at least {given(beam.lip) - beam.thickness / 2:g}")
    if beam.length < 2 * beam.depth:
        yield Conflict("beam.length", f"must be at least twice the beam's depth{metres_hint(beam.length)}")
    if given(rods.hole_diameter) < rods.diameter:
        yield Conflict("rods.hole_diameter", "it is smaller than the rod")
    if given(rods.nut_diameter) < given(rods.hole_diameter) + 0.2 * rods.diameter:
        yield Conflict("rods.nut_diameter", "it must exceed the hole by a fifth of the rod's diameter")
    if rods.pretension >= rods.area * joint.materials[rods.material].yield_stress:
        yield Conflict("rods.pretension", "it reaches the rod's yield load")
    elif rods.pretension >= given(rods.capacity):
        yield Conflict(
            "rods.pretension", f"it reaches rods.capacity ({rods.capacity:.0f} N), so the rods could carry no moment"
        )
    squash = column.area * joint.materials[column.material].yield_stress
    if abs(joint.load.column_axial) >= squash:
        yield Conflict("load.column_axial", f"it reaches the column's squash load of {squash:.0f} N")
    if (span := joint.frame.span) < beam.depth:
        yield Conflict("frame.span", f"{span:g} mm is less than the beam's depth{metres_hint(span)}")
    yield from _hole_problems(joint)


def _hole_problems(joint: EndPlateJoint) -> Iterator[Conflict]:
    column, beam, plate, rods = joint.column, joint.beam, joint.plate, joint.rods
    x, t = given(rods.gauge) / 2, beam.thickness
    nut, hole = given(rods.nut_diameter) / 2, given(rods.hole_diameter) / 2  # radii
    ligament = 0.1 * rods.diameter  # the least steel beside a hole or a nut
    if x - hole < column.flat_start + ligament:
        yield Conflict("rods.gauge", "the holes hit the bends at the column's seam")
    if x + hole > column.side - column.bend - ligament:
        yield Conflict("rods.gauge", "the holes hit the column's corner bends")
    if x + nut > given(plate.width) / 2 - ligament:
        yield Conflict("rods.gauge", "the nuts pass the plate's side edges")
    if x - nut < beam.flat_start + ligament:
        yield Conflict("rods.gauge", "the nuts hit the beam's web or its bends")
    top, lip = beam.mid_depth / 2, given(beam.lip) - t / 2
    top_lip = top - lip, top  # the range of y that it covers
    bottom_lip = (-top - lip, -top) if beam.lips == "down" else (-top, lip - top)
    lowest = -beam.depth / 2 - given(plate.below) + ligament
    highest = beam.depth / 2 + given(plate.above) - ligament
    rows = rods.rows or ()
    for number, y in enumerate(rows, 1):
        row = f"row {number} (y = {y:g})"
        if not lowest < y - nut < y + nut < highest:
            yield Conflict("rods.rows", f"{row} passes the plate's {'top' if y > 0 else 'bottom'} edge")
        if math.hypot(max(x - beam.side, 0), abs(y) - top) < nut + t / 2:
            yield Conflict("rods.rows", f"{row} hits the beam's {'top' if y > 0 else 'bottom'} flange")
        to_lips = (math.hypot(x - beam.side, max(low - y, y - high, 0)) for low, high in (top_lip, bottom_lip))
        if any(distance < nut + t / 2 for distance in to_lips):
            yield Conflict("rods.rows", f"{row} hits the beam's lip")
        if any(abs(y - other) < 2 * nut + ligament for other in rows[: number - 1]):
            yield Conflict("rods.rows", f"{row} hits another row")
    if rows and max(rows) <= 0:
        yield Conflict("rods.rows", "no row lies in the tension half of the joint")


Plate, Frame = EndPlate, BuildingFrame  # their names in release 0.1
