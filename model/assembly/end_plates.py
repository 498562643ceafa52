"""End plates and haunches as walls in space. They take their places and sizes from the member that stands on them."""

from dataclasses import replace

import numpy as np
import shapely

from shelljoint.model.assembly.bodies import CAP_MARGIN, SUNK, Body, flat_wall, last_inside
from shelljoint.model.assembly.bolted_parts import EndPlate, Haunch
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.walls import Cut, Weld, beyond_plane
from shelljoint.model.fe import Floats
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection

_FLATTEST = 0.5  # cosine between a member's axis and its plate's normal
_COPE = 2.0  # thicknesses of a haunch's web: the height at which its tip is cut off


def upwards(member: Body) -> Floats:
    """Return the direction of a member's depth: its local y, reversed if that points downwards."""
    return member.axes[1] * (-1 if member.axes[1, 1] < -1e-9 else 1)


def seat_on(blank: Body, member: Body, host: Body) -> tuple[Floats, Floats]:
    """Return the point at which a member's axis leaves another part's face, and that face's normal."""
    distance = last_inside(host.to_outside, member.origin, member.axes[0])
    if distance is None:
        raise blank.refusal("against", f"the axis of {member.name} misses {host.name}")
    point = member.origin + distance * member.axes[0]
    wall = min(host.walls, key=lambda wall: abs(float(wall.to_steel(point[None])[0])))
    uv, out = wall.locate(point)
    normal, beside = (wall.normal(uv + np.array([step, 0.0])) * np.sign(out) for step in (0.0, 1.0))
    if normal @ member.axes[0] < _FLATTEST or not np.allclose(normal, beside):
        raise blank.refusal("against", f"{host.name} has no flat face that {member.name} meets at 30° or more")
    return point, normal.round(12)


def end_plate_body(
    name: str, plate: EndPlate, member: Body, seat: tuple[Floats, Floats], weld: float, haunches: list[Haunch]
) -> Body:
    """`seat` is a point of the plate's back, and the normal towards the member."""
    point, normal = seat
    axis = member.axes[0]
    on_its_face = member.origin + axis * ((point - member.origin) @ normal + plate.thickness) / (axis @ normal)
    up = unit(upwards(member) - (upwards(member) @ normal) * normal)
    across = np.cross(up, normal)

    def projected_on_the_plate(section: Floats) -> Floats:
        offsets = section @ member.axes[1:]
        return (offsets - np.outer(offsets @ normal / (axis @ normal), axis)) @ np.transpose([across, up])

    foot = shapely.transform(member.outline, projected_on_the_plate)
    margin = weld + CAP_MARGIN if plate.overhang is None else plate.overhang
    is_round = isinstance(member.section, HollowSection) and member.section.circular
    if is_round and plate.above is None and plate.below is None and plate.width is None:
        outline = foot.buffer(margin, join_style="mitre")
    else:
        left, bottom, right, top = foot.bounds
        bottom -= max((each.depth for each in haunches if each.side == "below"), default=0.0)
        top += max((each.depth for each in haunches if each.side == "above"), default=0.0)
        below = margin if plate.below is None else plate.below
        above = margin if plate.above is None else plate.above
        left, right = (-plate.width / 2, plate.width / 2) if plate.width else (left - margin, right + margin)
        outline = shapely.box(left, bottom - below, right, top + above)
    wall = flat_wall(on_its_face - plate.thickness / 2 * normal, across, up, plate.thickness, outline)
    return Body(name, "end_plates", (wall,))


def haunch_body(name: str, haunch: Haunch, beam: Body, plate: Body) -> Body:
    """Return a haunch's flange and web. Each reaches a little into the beam and the plate, to be cut to them."""
    blank, section = Body(name, "haunches", ()), beam.section
    if not isinstance(section, ISection):
        raise blank.refusal("on", f"a haunch is on an I section, and {beam.name} is none")
    tf = haunch.flange_thickness or section.flange_thickness
    tw = haunch.web_thickness or section.web_thickness
    along = beam.axes[0]
    away = upwards(beam) * (-1 if haunch.side == "below" else 1)
    underside = beam.origin + section.depth / 2 * away
    heel = underside + (last_inside(plate.to_outside, underside, along) or 0.0) * along
    normal = plate.walls[0].normal(np.zeros(2))
    down_the_plate = unit(away - (away @ normal) * normal)

    # Points in the web's plane are complex numbers x + iy, with x along the beam from the heel and y away from it.
    corner = haunch.depth * complex(down_the_plate @ along, down_the_plate @ away)
    slope = (haunch.length - corner) / abs(haunch.length - corner)

    def ends(inwards: float) -> tuple[complex, complex]:
        """Return where a line, this far inside the flange's outer face, meets the plate and the beam."""
        point = corner - 1j * slope * inwards
        at_the_plate = point - slope * (point / corner).imag / (slope / corner).imag
        return at_the_plate, point - slope * point.imag / slope.imag

    def in_space(point: complex) -> Floats:
        return point.real * along + point.imag * away

    start, end = ends(tf / 2)  # the flange's mid-plane
    low, tip = ends(tf)  # the flange's inner face, which is the web's edge
    if low.imag < 2 * _COPE * tw or haunch.length < haunch.depth / 2:
        raise blank.refusal("depth", f"it leaves no web, or is over twice the length of {haunch.length:g}")
    half = (haunch.width or section.width) / 2
    strip = shapely.box(-half, -SUNK, half, abs(end - start) + SUNK / abs(slope.imag))
    flange = flat_wall(heel + in_space(start), beam.axes[2], in_space(slope), tf, strip)
    coped = tip + slope * _COPE * tw / slope.imag
    corners = -SUNK * (1 + 1j), low - SUNK * slope, coped, coped.real - 1j * SUNK
    web = flat_wall(heel, along, away, tw, shapely.Polygon([(point.real, point.imag) for point in corners]))
    root = Cut(beyond_plane(heel + in_space(low), in_space(-1j * slope)), Weld(name, name, 0.0))
    return replace(blank, walls=(flange, replace(web, cuts=(root,))))
