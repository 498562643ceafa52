"""An I beam with an end plate, bolted to the flange of an I or H column.

The origin is on the column's axis at the beam's mid-depth: x across the flanges, y up, z along the beam.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.fastenings.bolt_rows import BoltedContact, BoltedDesign, BoltRows, Wall, WeldLeg
from shelljoint.model.kinds.end_plate import BuildingFrame
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.options.verifiable import Verifiable
from shelljoint.model.params import Conflict, Length, Params, Thickness, unknown_materials
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.unit_hints import metres_hint

_WELD_LEG = 0.8  # of the wall's thickness; the lever arms assume this leg where a weld is not given
_LEAST_LEG = 5  # mm; EN 1993-1-8 asks for a throat of 3
_USUAL_ARM, _SHORTEST_ARM, _LONGEST_ARM = 5.0, 1.5, 100.0  # depths of the beam
_USUAL_STOREY = 10.0  # depths of the deeper member
_WIDTH_TOLERANCE = 4.0  # mm by which a rolled flange and a cut plate of one nominal width may differ
_RIGID_FLANGE = 1.5  # bolt diameters, from which a flange does not hinge before its bolts break
_FLAT_ROOT = 2.0  # mm that a rolled root may have risen under the edge of a nut or washer

Overhang = Annotated[float, Field(ge=-1), "mm"]  # a flush edge, as measured, may fall a little short


class IColumn(ISection):
    weld: WeldLeg = 0.0
    """The weld between the web and the flanges of a welded section, in place of `radius`. Give the leg of the fillets
    as a number, `{ leg = 7 }`, `{ throat = 5 }` or `"butt"`."""
    length: Length | None = None
    """The length between the column's pinned ends, with the joint halfway. By default, it is 10 times the depth of the
    deeper member. The column's shear relieves the web panel, so a long column is on the safe side."""
    above: Overhang | None = None
    """For a joint at the top of a column, the distance from the beam's top face to the column's end. By default, the
    column continues above the joint. With this key the case can be checked, but can be solved only as a general
    joint."""
    material: str = "steel"
    """The name of the column's steel: a grade from the catalogue, or one of the case's `[materials]`."""

    @property
    def web(self) -> Wall:
        return Wall("the column's root", self.web_thickness, self.radius or self.weld)

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.radius and self.weld:
            yield Conflict("weld", "it belongs to a welded section, and this one has a root's radius")


class IBeam(ISection):
    flange_weld: WeldLeg | None = None
    """The weld on both sides of each flange, to the end plate. Give the leg of the fillets as a number, `{ leg = 7 }`,
    `{ throat = 5 }` or `"butt"`. By default, it is taken to be full-strength."""
    compressed_flange_weld: WeldLeg | None = None
    """The weld of the flange that `load.direction` puts in compression. By default, it is the same as `flange_weld`."""
    bears_on_plate: bool | None = None
    """`true` if the beam's end is fitted to the plate, so that compression passes by bearing and does not load the
    flange's weld. By default, the weld carries the compression."""
    web_weld: WeldLeg | None = None
    """The weld between the web and the end plate. By default, it is taken to be full-strength."""
    length: Length | None = None
    """The distance from the column's face to the load, which must be at least 1.5 beam depths. By default it is
    `load.moment` over `load.shear`, kept between 1.5 and 100 depths, or 5 depths without those loads. A run warns if
    this length gives less shear than `load.shear`."""
    material: str = "steel"
    """The name of the beam's steel: a grade from the catalogue, or one of the case's `[materials]`."""

    @property
    def flange(self) -> Wall:
        return Wall(
            "the weld of the beam's flange", self.flange_thickness, _leg(self.flange_weld, self.flange_thickness)
        )

    @property
    def compressed_flange(self) -> Wall:
        leg = self.compressed_flange_weld
        return self.flange if leg is None else Wall(self.flange.name, self.flange_thickness, leg)

    @property
    def web(self) -> Wall:
        return Wall("the weld of the beam's web", self.web_thickness, _leg(self.web_weld, self.web_thickness))


class IPlate(Params):
    thickness: Thickness
    """The plate's thickness."""
    width: Length
    """The plate's width."""
    above: Overhang
    """The distance from the beam's top face to the plate's top edge."""
    below: Overhang
    """The distance from the beam's bottom face to the plate's bottom edge."""
    material: str = "steel"
    """The name of the plate's steel: a grade from the catalogue, or one of the case's `[materials]`."""


class Stiffeners(Params):
    """Pairs of plates between the column's flanges, level with the beam's flanges."""

    thickness: Thickness
    """The thickness of each stiffener."""
    width: Length | None = None
    """The width of one stiffener, from the face of the column's web. By default, it reaches the tips of the flanges."""
    levels: Literal["both", "compression"] = "both"
    """`"both"` puts a pair of stiffeners at each flange of the beam. `"compression"` puts a pair only at the flange
    that `load.direction` puts in compression."""
    weld: WeldLeg | None = None
    """The stiffeners' weld to the column. Give the leg of the fillets as a number, `{ leg = 7 }`, `{ throat = 5 }` or
    `"butt"`. By default, it is taken to be full-strength."""
    material: str | None = None
    """The name of the stiffeners' steel. By default, it is that of the column."""

    @property
    def wall(self) -> Wall:
        return Wall("the weld of the column's stiffener", self.thickness, _leg(self.weld, self.thickness))


class JointBolts(BoltRows):
    rows: Annotated[tuple[float, ...], Field(min_length=2, max_length=8)]
    """The height y of each row above the beam's mid-depth. Give two to eight rows, which are numbered in the order
    given."""


class IJointLoad(Params):
    analysis: Literal["full", "stiffness"] = "full"
    """`"full"` follows the whole curve. `"stiffness"` gives only the initial stiffness, from one small load step."""
    sides: Literal["one", "both"] = "one"
    """`"one"` is a single beam. `"both"` is two equal beams with balanced moments, which put no shear into the web
    panel."""
    direction: Literal["hogging", "sagging"] = "hogging"
    """The direction of a positive moment. `"hogging"` puts the top flange in tension, and `"sagging"` the bottom
    flange."""
    rotation: Annotated[float, Field(ge=1, le=200), "mrad"] = 50.0
    """The joint's rotation at which the analysis stops. The moment resistance needs at least 20 mrad."""
    column_axial: float = 0.0
    """The axial force in the column. Tension is positive."""
    moment: float | None = None
    """The design moment at the column's face, for a utilisation. A negative value acts against `direction`, while the
    welds and stiffeners stay where they are."""
    shear: float | None = None
    """The design shear at the column's face, for a utilisation. Its sign does not matter."""

    @property
    def is_reversed(self) -> bool:
        return (self.moment or 0.0) < 0

    @property
    def bending(self) -> Literal["hogging", "sagging"]:
        """The way in which the moment bends the joint, given its sign."""
        return "hogging" if (self.direction == "hogging") != self.is_reversed else "sagging"

    @property
    def moment_size(self) -> float:
        return abs(self.moment or 0.0)

    @property
    def shear_size(self) -> float:
        return abs(self.shear or 0.0)


def _leg(given: float | None, thickness: float) -> float:
    return float(max(math.ceil(_WELD_LEG * thickness), _LEAST_LEG)) if given is None else given


class ISectionJoint(Verifiable, SolvableCase):
    kind: Literal["i-section-end-plate"] = "i-section-end-plate"
    column: IColumn
    """The I or H column. Give a `section` from the catalogue, or its dimensions."""
    beam: IBeam
    """The I beam, with its welds to the end plate. Give a `section` from the catalogue, or its dimensions."""
    plate: IPlate
    """The end plate, which may be flush or extended."""
    bolts: JointBolts
    """The bolts, in rows of two. `size` and `grade` give the dimensions and strengths, and any of those may be given to
    change it."""
    stiffeners: Stiffeners | None = None
    """Pairs of transverse stiffeners between the column's flanges, level with the beam's flanges. By default there are
    none."""
    contact: BoltedContact = BoltedContact()
    """The contact between the end plate and the column's flange."""
    load: IJointLoad = IJointLoad()
    """How the joint is loaded, and the design actions."""
    frame: BuildingFrame = BuildingFrame()
    """The frame for which the joint is classified by stiffness (EN 1993-1-8, 5.2)."""
    design: BoltedDesign = BoltedDesign()
    """The partial factors of the design check and of `shelljoint verify`. They do not affect the model of an ordinary
    run."""

    @property
    def pulled_side(self) -> int:
        """The sign of y on the side of the tension flange."""
        return 1 if self.load.bending == "hogging" else -1

    @property
    def plate_edges(self) -> tuple[float, float]:
        return -self.beam.depth / 2 - self.plate.below, self.beam.depth / 2 + self.plate.above

    @property
    def overhangs(self) -> tuple[float, float]:
        """How far the plate passes the beam's compression flange, and its tension flange."""
        below, above = max(self.plate.below, 0.0), max(self.plate.above, 0.0)
        return (below, above) if self.pulled_side > 0 else (above, below)

    @property
    def column_top(self) -> float:
        """y of the column's upper end, which is infinite if the column goes on."""
        return math.inf if self.column.above is None else self.beam.depth / 2 + self.column.above

    @property
    def column_past_compression(self) -> float:
        """How far the column passes the outer face of the beam's compression flange."""
        return math.inf if self.pulled_side > 0 else self.column_top - self.beam.depth / 2

    @property
    def column_root(self) -> Wall:
        """The column's web, with as much of its root as holds the flange straight.

        A test rig's heavy column may have its nuts on the thin toe of the root, and that toe is then left out.
        """
        web, radius, bolts = self.column.web, self.column.radius, self.bolts
        overlap = web.toe - (bolts.gauge - bolts.bearing_diameter) / 2
        if not 0 < overlap < radius or self.column.flange_thickness < _RIGID_FLANGE * bolts.diameter:
            return web
        rise = radius - math.sqrt(radius**2 - overlap**2)
        return replace(web, fillet=radius - overlap) if rise <= _FLAT_ROOT else web

    @property
    def welded_width(self) -> float:
        """Of the beam's flanges, on the plate."""
        return min(self.beam.width, self.plate.width)

    @property
    def flanges(self) -> tuple[Wall, Wall]:
        """The beam's compression flange and its tension flange. Each keeps its weld when the moment is reversed."""
        beam = self.beam
        return (beam.flange, beam.compressed_flange) if self.load.is_reversed else (beam.compressed_flange, beam.flange)

    @property
    def flange_levels(self) -> tuple[float, float]:
        """y of the beam's compression flange, and of its tension flange."""
        return -self.pulled_side * self.beam.mid_depth / 2, self.pulled_side * self.beam.mid_depth / 2

    @property
    def stiffener_levels(self) -> tuple[float, ...]:
        walls = self.compression_stiffener, self.tension_stiffener
        return tuple(level for level, wall in zip(self.flange_levels, walls, strict=True) if wall)

    @property
    def compression_stiffener(self) -> Wall | None:
        """A single pair stays where load.direction puts it, so a reversed moment makes it a tension stiffener."""
        table = self.stiffeners
        return table.wall if table and (table.levels == "both" or not self.load.is_reversed) else None

    @property
    def tension_stiffener(self) -> Wall | None:
        table = self.stiffeners
        return table.wall if table and (table.levels == "both" or self.load.is_reversed) else None

    @property
    def arm_of_forces(self) -> float | None:
        """The design moment over the design shear in mm, if the case gives a moment and a shear."""
        load = self.load
        if not load.moment or load.shear is None:
            return None
        return load.moment_size / load.shear_size if load.shear else math.inf

    @property
    def arm(self) -> float:
        """The distance in mm from the column's face to the load on the beam."""
        depth = self.beam.depth
        wanted = self.arm_of_forces or _USUAL_ARM * depth
        return self.beam.length or min(max(wanted, _SHORTEST_ARM * depth), _LONGEST_ARM * depth)

    @property
    def steels(self) -> dict[str, str]:
        """The name of each part's material."""
        names = {"column": self.column.material, "beam": self.beam.material, "plate": self.plate.material}
        return names | ({"stiffeners": self.stiffeners.material or self.column.material} if self.stiffeners else {})

    def resolved(self) -> Self:
        beam, column = self.beam, self.column
        between_mid_planes = (self.plate.thickness + column.flange_thickness) / 2
        update = {
            "column": column.with_defaults(length=_USUAL_STOREY * max(beam.depth, column.depth)),
            "beam": beam.with_defaults(flange_weld=beam.flange.fillet, web_weld=beam.web.fillet, length=self.arm),
            "bolts": self.bolts.resolved(),
            "contact": self.contact.with_defaults(stiffness=self.materials[column.material].E / between_mid_planes),
            "stiffeners": self.stiffeners
            and self.stiffeners.with_defaults(width=self.outstand, weld=self.stiffeners.wall.fillet),
        }
        return super().resolved().model_copy(update=update)

    @property
    def outstand(self) -> float:
        """Of the column's flange, from the face of its web."""
        return (self.column.width - self.column.web_thickness) / 2

    def problems(self) -> Iterator[Conflict]:
        used = {f"{part}.material": name for part, name in self.steels.items()}
        if missing := list(unknown_materials(self.materials, used)):
            yield from missing
            return
        yield from self._size_problems()
        yield from self._bolt_problems()

    def solving_problems(self) -> Iterator[Conflict]:
        squash = self.column.A * self.materials[self.column.material].yield_stress
        if abs(self.load.column_axial) >= squash:
            yield Conflict("load.column_axial", f"it reaches the column's squash load of {squash:.0f} N")
        if self.column.above is not None:
            yield Conflict(
                "column.above",
                "this kind's model has no column's top; `shelljoint expand` writes a general joint that has one",
            )

    def verifying_problems(self) -> Iterator[Conflict]:
        if not self.load.moment:
            yield Conflict("load.moment", "the model bends the joint, so give the design moment that it must carry")

    def _size_problems(self) -> Iterator[Conflict]:
        beam, column = self.beam, self.column
        bottom, top = self.plate_edges
        if self.plate.width < beam.width - _WIDTH_TOLERANCE:
            by = f"by over {_WIDTH_TOLERANCE:g} mm"
            yield Conflict("plate.width", f"{self.plate.width:g} is narrower than the beam ({beam.width:g}) {by}")
        if 2 * beam.web.toe >= beam.width or 2 * beam.flange.toe >= beam.mid_depth:
            yield Conflict("beam.flange_weld", "the welds leave no plate free between them")
        lengths = {
            "beam.length": (beam.length, _SHORTEST_ARM * beam.depth),
            "column.length": (column.length, 2 * (max(top, -bottom) + 1.5 * column.depth)),
            "frame.span": (self.frame.span, beam.depth),
        }
        for key, (length, least) in lengths.items():
            if length and length < least:
                yield Conflict(key, f"must be at least {least:.0f}{metres_hint(length)}")
        width = self.stiffeners and self.stiffeners.width
        if width and not column.web.toe < width <= self.outstand + _WIDTH_TOLERANCE:
            yield Conflict("stiffeners.width", f"it must pass the column's root, and be at most {self.outstand:.4g}")

    def _bolt_problems(self) -> Iterator[Conflict]:
        bolts = self.bolts
        yield from bolts.side_clashes(self.beam.web, "the plate", self.plate.width)
        yield from bolts.side_clashes(self.column_root, "the column's flange", self.column.width)
        yield from bolts.end_clashes("the plate", *self.plate_edges)
        yield from bolts.end_clashes("the column, at column.above", -math.inf, self.column_top)
        for flange, level in zip(self.flanges, self.flange_levels, strict=True):
            yield from bolts.row_clashes(flange, level)
        for level in self.stiffener_levels:
            assert self.stiffeners
            yield from bolts.row_clashes(self.stiffeners.wall, level)
        if max(self.pulled_side * y for y in bolts.rows) <= 0:
            yield Conflict(
                "bolts.rows", f"no row lies in the half of the joint that a {self.load.bending} moment puts in tension"
            )
