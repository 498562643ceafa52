"""Each table of a joint as walls in space, before it is cut to the parts that it meets."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from shelljoint.model.assembly import profiles
from shelljoint.model.assembly.parts import Cap, Doubler, FlatBar, Member, Plate, Section, Stiffener
from shelljoint.model.assembly.walls import Cut, Distance, Wall, Weld, beyond_plane, nearest_of
from shelljoint.model.fe import Floats
from shelljoint.model.params import Conflict, ConflictError
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection

SUNK = 0.5  # mm by which a plate's outline reaches into the part to which it will be cut
CAP_MARGIN = 5.0  # mm beyond the weld's toe
_ROUND_DOUBLER = 0.35  # of the circumference, if its width is not given


@dataclass(frozen=True, eq=False)
class Body:
    """A member or a plate. Its walls come in the order in which they are welded to one another."""

    name: str
    table: str  # of the case file, such as "members"
    walls: tuple[Wall, ...]
    section: Section | None = None  # of a member, whose origin and axes are those of its walls
    mitre: Distance | None = None  # to what lies beyond the plane in which it meets another member

    @property
    def origin(self) -> Floats:
        return self.walls[0].origin

    @property
    def axes(self) -> Floats:
        return self.walls[0].axes

    @property
    def is_tube(self) -> bool:
        return isinstance(self.section, HollowSection)

    @property
    def thinnest(self) -> float:
        return min(wall.thickness for wall in self.walls)

    @cached_property
    def outline(self) -> BaseGeometry:
        """A member's section in its own y and z, with the hollow filled."""
        return shapely.union_all([_outside_of(wall) for wall in self.walls])

    @property
    def size(self) -> float:
        """The larger of a member's depth and width, or the smaller extent of a plate."""
        if self.section is None:
            return float(min(np.ptp(np.reshape(wall.region.bounds, (2, 2)), axis=0).min() for wall in self.walls))
        return float(np.ptp(np.reshape(self.outline.bounds, (2, 2)), axis=0).max())

    def to_outside(self, points: Floats) -> Floats:
        distances = nearest_of([wall.to_outside for wall in self.walls])(points)
        return np.maximum(distances, -self.mitre(points) - SUNK) if self.mitre else distances

    def to_steel(self, points: Floats) -> Floats:
        return nearest_of([wall.to_steel for wall in self.walls])(points)

    def with_walls(self, change: Callable[[Wall], Wall]) -> "Body":
        return replace(self, walls=tuple(map(change, self.walls)))

    def refusal(self, key: str, cause: str) -> ConflictError:
        return ConflictError(Conflict(".".join(filter(None, (self.table, self.name, key))), cause))


def _outside_of(wall: Wall) -> BaseGeometry:
    line = wall.profile
    u = np.union1d(np.linspace(0, line.length, 97), [*(np.linspace(*span, 9) for span in line.corners), [0.0] * 9])
    outer, inner = (line.at(u, side * wall.thickness / 2) for side in (1, -1))
    return shapely.Polygon(outer[:-1] if line.is_closed else np.vstack([outer, inner[::-1]])).simplify(1e-6)


def root_leg(radius: float) -> float:
    """Return the leg of a flat fillet that has the area of a rolled root."""
    return math.sqrt(2 - math.pi / 2) * radius


def member_body(name: str, member: Member, start: float, end: float) -> Body:
    """Return a member from `start` to `end` along its axis."""
    section, origin, axes = member.cross_section, np.array(member.offset), member.axes

    def wall(profile: profiles.Profile, thickness: float, cuts: tuple[Cut, ...] = ()) -> Wall:
        return Wall(origin, axes, profile, thickness, shapely.box(0, start, profile.length, end), cuts)

    if isinstance(section, HollowSection):
        return Body(name, "members", (wall(profiles.tube(section), section.thickness),), section)
    if isinstance(section, FlatBar):
        profile = profiles.flat((-section.breadth / 2, 0.0), (section.breadth / 2, 0.0))
        return Body(name, "members", (wall(profile, section.thickness),), section)
    if not isinstance(section, ISection):
        return Body(name, "members", (wall(profiles.channel(section), section.thickness),), section)
    level = section.mid_depth / 2  # of each flange's mid-plane
    tip = section.width / 2
    root = section.web_depth / 2  # where the web meets a flange
    flanges = [profiles.flat((side * level, -side * tip), (side * level, side * tip)) for side in (1, -1)]
    weld = Weld(name, name, root_leg(section.radius))
    roots = tuple(Cut(beyond_plane(origin + side * root * axes[1], -side * axes[1]), weld) for side in (1, -1))
    web = wall(profiles.flat((-root, 0.0), (root, 0.0)), section.web_thickness, roots)
    return Body(name, "members", (*(wall(flange, section.flange_thickness) for flange in flanges), web), section)


def flat_wall(origin: Floats, first: Floats, second: Floats, thickness: float, region: BaseGeometry) -> Wall:
    """Return a plate whose region is given along two axes in space."""
    axes = np.array([second, first, np.cross(second, first)])
    return Wall(origin, axes, profiles.flat((0.0, 0.0), (1.0, 0.0)), thickness, region)


def plate_body(name: str, plate: Plate, host: Body | None) -> Body:
    """`host` is the first part that the plate is on. A rectangular plate's height is measured from its face."""
    origin = np.array(plate.origin)
    first, second, _ = plate.axes
    blank = Body(name, "plates", ())
    if plate.outline is not None:
        outline = shapely.Polygon(plate.outline)
    else:
        assert plate.length and plate.height
        face, underside = (last_inside(host.to_outside, origin, side * second) if host else 0.0 for side in (1, -1))
        if face is None or underside is None:
            raise blank.refusal("origin", f"it must lie within {plate.on[0]}, from whose face the height is measured")
        if plate.through:
            foot = -underside - plate.weld - CAP_MARGIN
        elif host and not host.is_tube:
            foot = face - SUNK
        else:
            foot = 0.0
        outline = shapely.box(-plate.length / 2, foot, plate.length / 2, face + plate.height)
    if not outline.is_valid or outline.area < 1:
        raise blank.refusal("outline", "its sides cross, or enclose nothing; list the corners in order round the plate")
    holes = [shapely.Point(x, y).buffer(diameter / 2, quad_segs=12) for x, y, diameter in plate.holes]
    cutouts = [shapely.Polygon(corners) for corners in plate.cutouts]
    for key, openings in {"holes": holes, "cutouts": cutouts}.items():
        for number, opening in enumerate(openings, 1):
            if not opening.is_valid or not opening.intersects(outline):
                raise blank.refusal(key, f"number {number} lies outside the plate, or its sides cross")
            outline = outline.difference(opening)
            if not isinstance(outline, shapely.Polygon) or outline.is_empty:
                raise blank.refusal(key, f"number {number} cuts the plate into pieces, or leaves nothing of it")
    return replace(blank, walls=(flat_wall(origin, first, second, plate.thickness, outline),))


def cap_body(name: str, cap: Cap, member: Body, station: float, side: int) -> Body:
    """Return a cap on the end at `station`, which looks along the member's axis if `side` is 1."""
    overhang = cap.weld + CAP_MARGIN if cap.overhang is None else cap.overhang
    is_round = isinstance(member.section, HollowSection) and member.section.circular
    outline = (member.outline if is_round else member.outline.envelope).buffer(overhang, join_style="mitre")
    return Body(name, "caps", (_across(member, station + side * cap.thickness / 2, cap.thickness, outline),))


def _across(member: Body, station: float, thickness: float, outline: BaseGeometry) -> Wall:
    return flat_wall(member.origin + station * member.axes[0], member.axes[1], member.axes[2], thickness, outline)


def doubler_body(name: str, doubler: Doubler, tube: Body) -> Body:
    blank = Body(name, "doublers", ())
    if not tube.is_tube:
        raise blank.refusal("on", f"a doubler lies on a tube, and {tube.name} is none")
    if doubler.weld > doubler.thickness or doubler.is_butt_welded:
        raise blank.refusal("weld", f"it is a fillet, whose leg is at most the plate's {doubler.thickness:g} mm")
    (wall,) = tube.walls
    profile = wall.profile.widened((wall.thickness + doubler.thickness) / 2)
    middle = profile.towards(math.radians(doubler.plane))
    half_way = profile.length / 2
    to_the_corners = np.abs((np.ravel(profile.corners) - middle + half_way) % profile.length - half_way)
    default_width = 2 * to_the_corners.min() if profile.corners else _ROUND_DOUBLER * profile.length
    width = doubler.width or default_width
    if not 2 * doubler.thickness <= width <= 0.9 * profile.length:
        raise blank.refusal("width", f"it must be from {2 * doubler.thickness:g} to {0.9 * profile.length:.0f} mm here")
    half = doubler.length / 2
    region = shapely.box(middle - width / 2, doubler.at - half, middle + width / 2, doubler.at + half)
    lap = Weld(name, tube.name, doubler.weld or min(doubler.thickness, wall.thickness))
    return replace(blank, walls=(Wall(wall.origin, wall.axes, profile, doubler.thickness, region, lap=lap),))


def stiffener_body(name: str, stiffener: Stiffener, hosts: list[Body]) -> Body:
    blank, member = Body(name, "stiffeners", ()), hosts[0]
    if member.section is None:
        raise blank.refusal("on", f"{member.name} is no member")
    if stiffener.shape == "rib":
        return replace(blank, walls=tuple(_rib(blank, stiffener, member, hosts[1], turn) for turn in stiffener.around))
    outline = member.outline.convex_hull
    if stiffener.shape == "ring":
        outline = outline.buffer(stiffener.width or 0.0, quad_segs=12)
    elif stiffener.width and not member.is_tube:
        raise blank.refusal("width", "a diaphragm in an open section fills it; remove this key")
    elif stiffener.width:
        outline = outline.difference(outline.buffer(-member.thinnest - stiffener.width))
    return replace(blank, walls=(_across(member, stiffener.at, stiffener.thickness, outline),))


def _rib(blank: Body, rib: Stiffener, member: Body, base: Body, turn: float) -> Wall:
    """Return a triangle with its two tips cut off, so that the welds can be returned round them."""
    assert rib.width and rib.height
    axis = member.axes[0]
    radial = np.array([math.cos(math.radians(turn)), math.sin(math.radians(turn))])
    ray = shapely.LineString([(0, 0), radial * 2 * member.size]).intersection(member.outline)
    face = float((shapely.get_coordinates(ray) @ radial).max(initial=0.0))
    outwards = radial @ member.axes[1:]
    heel, toe = (last_inside(base.to_outside, member.origin + r * outwards, axis) for r in (face, face + rib.width))
    if heel is None or toe is None:
        raise blank.refusal("width", f"the rib at {turn:g}° runs off {base.name}")
    nose = min(max(rib.thickness, 1.5 * rib.weld), rib.width / 2, rib.height / 2)
    inner, outer = face - SUNK, face + rib.width
    top = max(heel + rib.height, toe + 2 * nose)
    corners = (inner, heel - SUNK), (outer, toe - SUNK), (outer, toe + nose), (face + nose, top), (inner, top)
    return flat_wall(member.origin, outwards, axis, rib.thickness, shapely.Polygon(corners))


def last_inside(solid: Distance, start: Floats, direction: Floats, reach: float = 3000.0) -> float | None:
    """Return how far along a line, before or beyond `start`, it last leaves a solid; None if it never meets it."""
    stations = np.arange(-reach, reach, 1.0)
    distances = solid(start + stations[:, None] * direction)
    inside = np.flatnonzero(distances[:-1] <= 0)
    if not len(inside):
        return None
    before, after = distances[inside[-1] : inside[-1] + 2]
    return float(stations[inside[-1]] + (before / (before - after) if after > 0 else 0.0))
