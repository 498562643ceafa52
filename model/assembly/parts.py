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
    material: str | None = None  # the joint's own `material` if left out

    def weld_problems(self, thickness: float | None) -> Iterator[Conflict]:
        """A fillet stiffens its host, so one that is too large by a slip would make the joint too strong."""
        if thickness and self.weld > _LARGEST_LEG * thickness:
            yield Conflict("weld", f"a leg of {self.weld:g} is over three times the wall's thickness")


class Member(Part):
    """A tube, an I section, a channel or a flat bar, on an axis in space. Units are mm and degrees.

    Example:
        >>> shelljoint.Member(section="CHS 114.3x5", angle=135, on="chord", weld=7).diameter
        114.3
    """

    diameter: Length | None = None
    width: Length | None = None
    depth: Length | None = None
    thickness: Thickness | None = None
    finish: Finish | None = None
    radius: Annotated[NonNegative | None, "mm"] = None
    web_thickness: Thickness | None = None
    flange_thickness: Thickness | None = None
    web: Length | None = None
    flange: Length | None = None
    lip: Annotated[NonNegative | None, "mm"] = None
    breadth: Length | None = None  # of a flat bar, along the member's y

    through: bool = False
    angle: Turn | None = None
    plane: Turn | None = None
    direction: Direction | None = None
    roll: Turn = 0.0
    offset: Point = (0.0, 0.0, 0.0)
    beside: str | None = None  # with `gap`, the brace in the same plane from which its place along the chord follows
    gap: Place | None = None  # between their toes on the chord's face; negative where it overlaps that brace
    start: Place | None = None  # along its axis, of an end that is cut square
    slot: Length | None = None  # the length by which it laps over the plate that it is slotted on to
    guided: bool = False  # its far end can sway out of its plane but not turn out of it, like a long strut's
    length: Length | None = None
    on: Names = ()
    web_weld: WeldLeg | None = None  # the fillets of an I section's web, if they differ from its flanges' weld
    hidden_toe: Literal["welded", "unwelded"] = "welded"  # the part of its foot that lies inside an overlapping tube
    continues: str | None = None  # the member to whose end it is butt welded, in a mitre if they are not in line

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
        """Its own x, y and z as rows. Before any roll, z is normal to its plane."""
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
    outline: Annotated[Polygon | None, "mm"] = None
    length: Length | None = None  # with `height`, a rectangle that stands on the first part that it is on
    height: Length | None = None
    holes: Annotated[tuple[tuple[Coordinate, Coordinate, Length], ...], "mm"] = ()  # x, y and diameter
    cutouts: Annotated[tuple[Polygon, ...], "mm"] = ()
    plane: Turn | None = None
    transverse: bool = False  # square to the x axis
    origin: Point = (0.0, 0.0, 0.0)
    normal: Direction | None = None
    along: Direction | None = None  # the outline's first axis
    on: Names = ()
    through: bool = False  # the tubes that it is on are slotted for it
    inside: bool = False  # it is cut to their inner faces
    lap: Literal["all", "sides", "ends"] | None = None  # it lies flat on the part, and is welded along these edges

    @property
    def axes(self) -> Floats:
        """The outline's two axes and the normal, as rows."""
        if self.normal is None:
            return turned(1, math.pi / 2 * self.transverse) @ turned(0, math.radians(self.plane or 0.0))
        normal = unit(np.array(self.normal))
        along = np.array(self.along or ([0.0, 0.0, -normal[0]] if abs(normal[0]) > 0.999 else [1.0, 0.0, 0.0]))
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

    on: str  # a member, or NAME.start or NAME.end of one that runs through
    thickness: Thickness
    overhang: Annotated[NonNegative | None, "mm"] = None  # beyond the member's outside; by default, room for the weld

    def problems(self) -> Iterator[Conflict]:
        return self.weld_problems(self.thickness)


class Doubler(Part):
    """A plate that lies on a tube's wall and is welded round its edge. Units are mm and degrees.

    Example:
        >>> shelljoint.Doubler(on="chord", thickness=10, length=260).plane
        0.0
    """

    on: str
    thickness: Thickness
    length: Length
    width: Length | None = None  # measured round the tube
    at: Place = 0.0  # along the tube's axis, of its middle
    plane: Turn = 0.0  # round that axis, from the tube's own y


class Stiffener(Part):
    """A ring round a tube, a diaphragm across a member, or ribs in the corner of two parts. Units are mm and degrees.

    Example:
        >>> shelljoint.Stiffener(shape="ring", on="chord", at=80, width=30, thickness=8).on
        ('chord',)
    """

    shape: Literal["ring", "diaphragm", "rib"]
    on: Annotated[Names, Field(min_length=1)]  # for ribs: the member, and then what it stands on
    thickness: Thickness
    at: Place = 0.0
    width: Length | None = None  # from the member's face; a diaphragm without one is solid
    height: Length | None = None  # of a rib, along the member
    around: Annotated[tuple[Turn, ...], Field(min_length=1), "degrees"] = (0.0, 180.0)  # ribs, from the member's y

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
    """Return the product of two single vectors, in a tenth of numpy's time."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
