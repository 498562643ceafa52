"""The tables that describe a joint's members and plates."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from shelljoint.model.assembly.tables import Table
from shelljoint.model.fastenings.bolt_rows import WeldLeg
from shelljoint.model.fastenings.brace_weld import WeldedFoot
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.materials.cold_forming import usual_radius
from shelljoint.model.params import Conflict, Coordinate, Direction, Length, NonNegative, Point, Thickness, Turn
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import Finish, HollowSection
from shelljoint.model.sections.tubes import Walled

Place = Annotated[Coordinate, "mm"]
Polygon = Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=3, max_length=200)]
Names = Annotated[tuple[str, ...], BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)]


class FlatBar(NamedTuple):
    breadth: float
    thickness: float


Section = HollowSection | ISection | Channel | FlatBar

_LARGEST_LEG = 3  # thicknesses
_SHAPE_KEYS = {
    "a circular tube": (("diameter", "thickness"), ("finish",)),
    "an I section": (("depth", "width", "web_thickness", "flange_thickness"), ("radius",)),
    "a channel": (("web", "flange", "thickness"), ("lip", "radius")),
    "a flat bar": (("breadth", "thickness"), ()),
    "a rectangular tube": (("width", "thickness"), ("depth", "radius", "finish")),
}


class Part(WeldedFoot, Table):
    material: str | None = None
    """A steel grade, or the name of a `[materials]` table. By default it is the joint's `material`."""

    def weld_problems(self, thickness: float | None) -> Iterator[Conflict]:
        """A fillet stiffens its host, so a leg that is too large by mistake would make the joint too strong."""
        if thickness and self.weld > _LARGEST_LEG * thickness:
            yield Conflict("weld", f"a leg of {self.weld:g} is over three times the wall's thickness")


class Member(Part):
    """A tube, an I section, a channel or a flat bar, on an axis in space. Units are mm and degrees.

    Example:
        >>> shelljoint.Member(section="CHS 114.3x5", angle=135, on="chord", weld=7).diameter
        114.3
    """

    diameter: Length | None = None
    """The outside diameter of a circular tube."""
    width: Length | None = None
    """The outside width of a rectangular tube, or the flange width of an I section, along the member's z."""
    depth: Length | None = None
    """The overall depth of a rectangular tube or an I section, along the member's y. By default a tube is square."""
    thickness: Thickness | None = None
    """The wall thickness of a tube or a channel, or the thickness of a flat bar."""
    finish: Finish | None = None
    """How a rectangular tube was made, which sets its corner radius: `"hot-finished"` (EN 10210-2), `"cold-formed"` (EN
    10219-2) or `"a500"` (ASTM A500)."""
    radius: Annotated[NonNegative | None, "mm"] = None
    """The outer corner radius of a rectangular tube, the root radius of an I section, or the inside bend radius of a
    channel. By default a tube's radius follows from its `finish` (twice the wall without one), an I section's is 0, and
    a channel's is that of AISI S201."""
    web_thickness: Thickness | None = None
    """The web thickness of an I section. The web lies along the member's y."""
    flange_thickness: Thickness | None = None
    """The flange thickness of an I section."""
    web: Length | None = None
    """The outside depth of a channel, along the member's y. The member's axis is the channel's centroid."""
    flange: Length | None = None
    """The outside width of a channel's flanges, which point along the member's z."""
    lip: Annotated[NonNegative | None, "mm"] = None
    """The outside length of a channel's lips. By default there are none."""
    breadth: Length | None = None
    """The breadth of a flat bar, along the member's y."""

    through: bool = False
    """With `true`, the member runs through the node, and has the two ends `NAME.start` and `NAME.end`."""
    angle: Turn | None = None
    """The angle from the joint's +x to the member, within the member's plane. For the first member it is 0 by default.
    Every other member needs this key or `direction`."""
    plane: Turn | None = None
    """The member's plane, as a rotation of the x-y plane about x. By default it is 0."""
    direction: Direction | None = None
    """The member's direction as a vector `[x, y, z]`, in place of `angle` and `plane`."""
    roll: Turn = 0.0
    """The rotation of the section, and of the member's y and z, about the member's axis."""
    offset: Point = (0.0, 0.0, 0.0)
    """A point `[x, y, z]` on the member's axis. The member's forces are referred to this point."""
    beside: str | None = None
    """The name of the brace from which `gap` is measured. It must be in the same plane, on the same face."""
    gap: Place | None = None
    """The gap on the chord's face between this brace's toe and that of the brace that `beside` names. This brace is
    moved along the chord to give the gap. With a negative gap, it overlaps the other brace."""
    start: Place | None = None
    """The position of a square-cut end, along the axis from `offset`. It is negative for a chord that ends behind the
    node."""
    slot: Length | None = None
    """The length by which a slotted member laps over the plate that it is `on`."""
    guided: bool = False
    """With `true`, a brace's far end can sway out of its plane but cannot rotate out of it, as in a long strut. A
    guided brace takes no `Vz` or `My`."""
    length: Length | None = None
    """The modelled length from `offset`, or the whole length of a member that runs through. By default the program
    chooses it. Give it only to place a support or a cap."""
    on: Names = ()
    """The part that the member is cut to and welded to, or a list of such parts. An overlapping brace names both the
    chord and the overlapped brace."""
    web_weld: WeldLeg | None = None
    """The fillet welds of an I section's web, as a leg or a table. By default the web has the same `weld` as the
    flanges."""
    hidden_toe: Literal["welded", "unwelded"] = "welded"
    """Whether the part of an overlapped brace's foot that lies inside the overlapping tube is `"welded"` or
    `"unwelded"`. An unwelded toe carries neither tension nor compression."""
    continues: str | None = None
    """The member to whose end this one is butt welded, with a mitre if the two are not in line. Use it for a kink or a
    change of wall thickness."""

    @property
    def shape(self) -> str:
        if self.diameter:
            return "a circular tube"
        if self.web_thickness or self.flange_thickness:
            return "an I section"
        if self.breadth:
            return "a flat bar"
        return "a channel" if self.web or self.flange else "a rectangular tube"

    @property
    def cross_section(self) -> Section:
        required, optional = _SHAPE_KEYS[self.shape]
        sizes: dict[str, Any] = {key: getattr(self, key) for key in (*required, *optional)}
        sizes = {key: value for key, value in sizes.items() if value is not None}
        if self.shape == "an I section":
            return ISection.model_construct(**sizes)
        if self.shape == "a flat bar":
            return FlatBar(**sizes)
        if self.shape == "a channel":
            sizes.setdefault("radius", usual_radius(sizes["thickness"]))
            return Channel.model_construct(**sizes)
        return Walled.model_construct(**sizes).section

    @property
    def axes(self) -> Floats:
        """The member's local x, y and z as rows. Before any roll, z is normal to the member's plane."""
        if self.direction is None:
            angle, plane = math.radians(self.angle or 0.0), math.radians(self.plane or 0.0)
        else:
            x, y, z = self.direction
            plane = math.atan(z / y) if y else math.pi / 2 * bool(z)
            angle = math.atan2(y * math.cos(plane) + z * math.sin(plane), x)
        return _member_axes(angle, plane, math.radians(self.roll)).copy()

    def problems(self) -> Iterator[Conflict]:
        yield from self._size_problems()
        yield from self.weld_problems(self.thickness or self.flange_thickness)
        if self.web_weld is not None:
            yield from self._web_weld_problems(self.web_weld)
        if self.direction is not None and not any(self.direction):
            yield Conflict("direction", "it has no length")
        if self.direction is not None and (self.angle is not None or self.plane is not None):
            yield Conflict("direction", "give it, or angle and plane, but not both")
        for key in ("on", "start", "slot", "continues") if self.through else ():
            if getattr(self, key) not in (None, ()):
                yield Conflict(key, "a member that runs through has no end at the node; remove this key or `through`")
        if sum(getattr(self, key) is not None for key in ("start", "slot", "continues")) > 1:
            yield Conflict("start", "give only one of start, slot and continues")
        if (self.gap is None) != (self.beside is None) or (self.beside and not self.on):
            yield Conflict("gap", "give it with `beside`, which names the other brace, and `on`, which names the chord")
        if self.guided and not self.on:
            yield Conflict("guided", "it applies only to a brace, which is `on` another part")
        if self.slot and not self.on:
            yield Conflict("on", "name the plate on to which the member is slotted")

    def _web_weld_problems(self, leg: float) -> Iterator[Conflict]:
        if not (self.web_thickness and self.on and (self.weld or self.is_butt_welded)):
            yield Conflict("web_weld", "it belongs to an I section that is `on` another part, and has a `weld`")
        elif not 0 < leg <= _LARGEST_LEG * self.web_thickness:
            yield Conflict("web_weld", "it is a fillet, whose leg is at most three times the web's thickness")

    def _size_problems(self) -> Iterator[Conflict]:
        required, optional = _SHAPE_KEYS[self.shape]
        every_key = {key for groups in _SHAPE_KEYS.values() for group in groups for key in group}
        given = {key for key in every_key if getattr(self, key) is not None}
        if not given:
            yield Conflict("section", 'it is missing; give a name such as "CHS 114.3x5", or the sizes')
            return
        found = [Conflict(key, f"it is missing, and {self.shape} needs it") for key in required if key not in given]
        found += [Conflict(key, f"{self.shape} has none") for key in sorted(given - {*required, *optional})]
        yield from found or self._proportion_problems()

    def _proportion_problems(self) -> Iterator[Conflict]:
        section = self.cross_section
        if isinstance(section, FlatBar):
            if section.breadth < 2 * section.thickness:
                yield Conflict("breadth", f"{section.breadth:g} is less than twice the thickness")
        elif not isinstance(section, HollowSection):
            yield from section.problems()
        elif min(section.b, section.h) < 6 * section.thickness:
            yield Conflict("thickness", f"{section.thickness:g} is over a sixth of the tube's size, too thick to model")
        else:
            sizes = self.model_dump(include={"diameter", "width", "depth", "thickness", "radius"})
            yield from Walled.model_construct(**sizes).problems()


class Plate(Part):
    """A flat plate of any outline, in mm. What lies inside the parts that it is `on` is cut away.

    Example:
        >>> shelljoint.Plate(thickness=12, length=250, height=100, on="chord", weld={"throat": 5}).weld > 7
        True
    """

    thickness: Thickness
    """The plate's thickness."""
    outline: Annotated[Polygon | None, "mm"] = None
    """The plate's corners in order, each as `[x, y]` in its own plane. Give this, or `length` and `height`."""
    length: Length | None = None
    """The length of a rectangular plate, along its first axis and centred on `origin`."""
    height: Length | None = None
    """The height of a rectangular plate above the face of the first part that it is `on`."""
    holes: Annotated[tuple[tuple[Coordinate, Coordinate, Length], ...], "mm"] = ()
    """Round holes, each as `[x, y, diameter]` in the plate's own plane."""
    cutouts: Annotated[tuple[Polygon, ...], "mm"] = ()
    """Openings of other shapes, each as a list of corners `[x, y]`."""
    plane: Turn | None = None
    """The plate's rotation about the joint's x. By default it is 0, and the plate's axes are the joint's x and y."""
    transverse: bool = False
    """With `true`, the plate is perpendicular to the joint's x. Before any `plane`, its axes are then -z and y."""
    origin: Point = (0.0, 0.0, 0.0)
    """The point `[x, y, z]` of the plate's mid-plane from which its own coordinates are measured."""
    normal: Direction | None = None
    """The normal `[x, y, z]` of a plate in any plane, in place of `plane` and `transverse`."""
    along: Direction | None = None
    """With `normal`, the direction `[x, y, z]` of the plate's first axis. By default it is the joint's x, projected on
    to the plate, or -z if the normal is +x."""
    on: Names = ()
    """The part that the plate is cut to and welded to, or a list of such parts."""
    through: bool = False
    """With `true`, the plate stays whole, and the tubes that it is `on` are slotted for it."""
    inside: bool = False
    """With `true`, the plate is cut to fit the inside of the tube that it is `on`."""
    lap: Literal["all", "sides", "ends"] | None = None
    """Lays the plate flat on the plate, flange or web that it is `on`, with one fillet along the edges that lie over
    that part: `"all"`, the `"sides"` (which run along the plate's first axis) or the `"ends"`. Elsewhere the plate
    bears on the part, but can lift off."""

    @property
    def axes(self) -> Floats:
        """The outline's two axes and the normal, as rows."""
        if self.normal is None:
            return turned(1, math.pi / 2 * self.transverse) @ turned(0, math.radians(self.plane or 0.0))
        normal = unit(np.array(self.normal))
        is_transverse = abs(normal[0]) > 0.999
        default_along = [0.0, 0.0, -normal[0]] if is_transverse else [1.0, 0.0, 0.0]
        along = np.array(self.along or default_along)
        along = unit(along - (along @ normal) * normal)
        return np.array([along, np.cross(normal, along), normal])

    def problems(self) -> Iterator[Conflict]:
        yield from self.weld_problems(self.thickness)
        if (self.outline is None) != (self.length is not None and self.height is not None):
            yield Conflict("outline", "give either an outline, or both length and height")
        elif self.outline is not None and (self.length or self.height):
            yield Conflict("outline", "give either an outline, or length and height, but not both")
        if self.normal is not None and (self.plane is not None or self.transverse):
            yield Conflict("normal", "give it, or plane and transverse, but not both")
        elif self.normal is not None and not any(self.normal):
            yield Conflict("normal", "it has no length")
        elif self.along is not None and self.normal is None:
            yield Conflict("along", "it goes with normal, which is missing")
        elif self.along is not None and self.normal and not np.cross(self.along, self.normal).any():
            yield Conflict("along", "it must lie in the plate, and not along its normal")
        for key in ("through", "inside"):
            if getattr(self, key) and not self.on:
                yield Conflict(key, "it needs `on`, which names the tube")
        if self.lap and (len(self.on) != 1 or self.through or self.inside or self.outline is None):
            yield Conflict("lap", "a lapped plate has an outline, and lies on one part, which `on` names")
        elif self.lap and not 0 < self.weld <= self.thickness:
            yield Conflict("weld", f"a lap needs a fillet, whose leg is at most the plate's {self.thickness:g} mm")
        if self.through and self.inside:
            yield Conflict("inside", "a plate is either inside a tube or through it")


class Cap(Part):
    """A plate across a member's end, in mm.

    Example:
        >>> shelljoint.Cap(on="chord", thickness=10).overhang is None
        True
    """

    on: str
    """The member to close, or `NAME.start` or `NAME.end` of a member that runs through. Given a plain name, the cap
    closes the member's start if that is free, and otherwise its far end."""
    thickness: Thickness
    """The cap's thickness."""
    overhang: Annotated[NonNegative | None, "mm"] = None
    """The cap's margin beyond the outside of the member. By default it is the weld's leg plus 5 mm."""

    def problems(self) -> Iterator[Conflict]:
        return self.weld_problems(self.thickness)


class Doubler(Part):
    """A plate that lies on a tube's wall and is welded round its edge. Units are mm and degrees.

    Example:
        >>> shelljoint.Doubler(on="chord", thickness=10, length=260).plane
        0.0
    """

    on: str
    """The tube on which the doubler lies."""
    thickness: Thickness
    """The doubler's thickness."""
    length: Length
    """The doubler's length along the tube."""
    width: Length | None = None
    """The doubler's width, measured round the tube. By default it covers the flat face of a rectangular tube, or 35 %
    of the circumference of a circular one."""
    at: Place = 0.0
    """The position of the doubler's middle, along the tube's axis from the tube's `offset`."""
    plane: Turn = 0.0
    """The position of the doubler's middle round the tube, as an angle from the tube's y."""


class Stiffener(Part):
    """A ring round a tube, a diaphragm across a member, or ribs in the corner of two parts. Units are mm and degrees.

    Example:
        >>> shelljoint.Stiffener(shape="ring", on="chord", at=80, width=30, thickness=8).on
        ('chord',)
    """

    shape: Literal["ring", "diaphragm", "rib"]
    """A `"ring"` goes round a member. A `"diaphragm"` lies inside a tube, or between the flanges of an I section. A
    `"rib"` is a triangular plate in the corner between a member and the part on which it stands."""
    on: Annotated[Names, Field(min_length=1)]
    """The member to stiffen. For ribs, give `[MEMBER, BASE]`, where the member stands on the base."""
    thickness: Thickness
    """The stiffener's thickness."""
    at: Place = 0.0
    """The position of a ring or a diaphragm, along the member's axis from the member's `offset`."""
    width: Length | None = None
    """The width of a ring, or of a rib along the base, from the member's face. A diaphragm is solid by default; in a
    tube, a width makes it an inner ring."""
    height: Length | None = None
    """The height of a rib, along the member."""
    around: Annotated[tuple[Turn, ...], Field(min_length=1), "degrees"] = (0.0, 180.0)
    """The positions of the ribs round the member, as angles from the member's y. There is one rib at each."""

    def problems(self) -> Iterator[Conflict]:
        is_rib = self.shape == "rib"
        yield from self.weld_problems(self.thickness)
        if len(self.on) != 1 + is_rib:
            yield Conflict("on", "name the member, and then what it stands on" if is_rib else "name one member")
        if self.width is None and self.shape != "diaphragm":
            yield Conflict("width", f"it is missing, and a {self.shape} needs it")
        if is_rib == (self.height is None):
            yield Conflict("height", "it is missing, and a rib needs it" if is_rib else "only a rib has one")


@lru_cache(maxsize=1024)
def _member_axes(angle: float, plane: float, roll: float) -> Floats:
    return turned(0, roll) @ turned(2, angle) @ turned(0, plane)


def turned(axis: int, angle: float) -> Floats:
    """Return the rows x, y and z after a right-handed turn in radians about one of them."""
    cos, sin = (round(value, 15) for value in (math.cos(angle), math.sin(angle)))
    return np.roll(np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]], dtype=float), (axis, axis), (0, 1))


def flip_of(axis: int) -> Floats:
    """Return the signs that mirror a vector in the plane normal to an axis."""
    return 1 - 2 * np.eye(3)[axis]


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-12)


def cross(a: Floats, b: Floats) -> Floats:
    """Return the cross product of two single vectors, in a tenth of numpy's time."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
