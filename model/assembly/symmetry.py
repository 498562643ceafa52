"""Finds the planes through the node, normal to x, y or z, in which a joint and its load are their own mirror image."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import KDTree

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.parts import flip_of
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading, PlacedSupport, Wrench
from shelljoint.model.fe import Floats

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_SAME_PLACE = 0.1  # mm; cut edges are traced no more closely
_SAME_LOAD = 1e-5  # of the loads' scale


def mirrors_of(joint: "Assembly", loading: Loading) -> list[int]:
    """Return the axes that are normal to the planes of symmetry."""
    found = [(axis, part_images(joint, axis)) for axis in range(3)]
    return [axis for axis, images in found if images and _is_mirrored(joint, loading, flip_of(axis), images)]


def part_images(joint: "Assembly", axis: int) -> dict[str, str] | None:
    """Return each part's mirror image in the plane normal to an axis, or None if that is no plane of symmetry.

    A wall that lies in the plane rules the plane out, since that wall could not buckle in a half model.
    """
    layout, flip = joint.layout, flip_of(axis)
    images = {}
    for name, body in layout.bodies.items():
        alike = (other for other in layout.bodies.values() if _make(joint, other.name) == _make(joint, name))
        image = next((other for other in alike if _is_image(body, other, flip)), None)
        if image is None or _lies_in_plane(body, axis) or (image is body and _is_askew(body, axis)):
            return None
        images[name] = image.name
    if not _is_bolted_alike(joint, flip, images):
        return None
    welds = {(frozenset((weld.part, weld.host)), weld.leg) for weld in joint.welds}
    mirrored_welds = {(frozenset(images[name] for name in pair), leg) for pair, leg in welds}
    return images if welds == mirrored_welds else None


def _is_bolted_alike(joint: "Assembly", flip: Floats, images: Mapping[str, str]) -> bool:
    """Tell whether each bolt group, and each part that is in contact, is its own mirror image."""
    bolting = joint.layout.bolting
    for group in bolting.groups.values():
        if KDTree(group.centres).query(group.centres * flip)[0].max() > _SAME_PLACE:
            return False
        if not np.allclose(group.axis * flip, group.axis):
            return False
    return all(images[name] == name for each in bolting.pressings for name in (each.part, each.other) if name in images)


def _make(joint: "Assembly", name: str) -> tuple[object, ...]:
    """Return what a part's shape does not show: its steel, which of its edges are welded, and how its end is held."""
    part = joint.parts[name]
    return joint.steel_of(name), *(getattr(part, key, None) for key in ("hidden_toe", "lap", "guided", "web_weld"))


def _is_image(body: Body, other: Body, flip: Floats) -> bool:
    if sorted(wall.thickness for wall in body.walls) != sorted(wall.thickness for wall in other.walls):
        return False
    return _lies_within(body, other, flip) and _lies_within(other, body, flip)


def _lies_within(body: Body, other: Body, flip: Floats) -> bool:
    for wall in body.walls:
        edge = wall.edge_points(25.0)
        faces = np.vstack([wall.place(edge, side * wall.thickness / 2) for side in (-1, 1)])
        if other.to_steel(faces * flip).max() > _SAME_PLACE:
            return False
    return True


def _lies_in_plane(body: Body, axis: int) -> bool:
    for wall in body.walls:
        across = wall.place(wall.edge_points(25.0))[:, axis]
        if np.abs(across).max() < wall.thickness:
            return True
    return False


def _is_askew(body: Body, axis: int) -> bool:
    """Tell whether a member's own axes are oblique to the plane, as those of a round tube may be."""
    return body.section is not None and not np.isclose(np.abs(body.axes[:, axis]).max(), 1, atol=1e-9)


def _is_mirrored(joint: "Assembly", loading: Loading, flip: Floats, images: Mapping[str, str]) -> bool:
    ends = joint.layout.ends

    def is_image(place: End | Patch, other: End | Patch) -> bool:
        if isinstance(place, End) and isinstance(other, End):
            is_there = np.allclose(place.tip * flip, other.tip, atol=_SAME_PLACE)
            return is_there and place.is_length_given == other.is_length_given
        if isinstance(place, Patch) and isinstance(other, Patch) and images[place.part] == other.part:
            mirrored, points = _points_of(joint, place) * flip, _points_of(joint, other)
            is_there = np.allclose(place.point * flip, other.point, atol=_SAME_PLACE)
            return is_there and bool(KDTree(points).query(mirrored)[0].max() < 2)
        return False

    def is_equal(wrench: Wrench, other: Wrench) -> bool:
        reversed_image = Wrench(wrench.point * flip, -wrench.force * flip, wrench.moment * flip)
        return (other + reversed_image).size(loading.arm) <= _SAME_LOAD * loading.scale

    def holds_alike(support: PlacedSupport, other: PlacedSupport) -> bool:
        signs = np.tile(flip, 2)
        return np.allclose(_held(support) * np.outer(signs, signs), _held(other), atol=1e-6)

    loads: list[tuple[End | Patch, Wrench]] = [(ends[name], wrench) for name, wrench in loading.at_ends.items()]
    loads += loading.on_parts
    for place, wrench in loads:
        if not any(is_image(place, there) and is_equal(wrench, load) for there, load in loads):
            return False
    for support in loading.supports:
        if not any(is_image(support.place, other.place) and holds_alike(support, other) for other in loading.supports):
            return False
    return True


def _points_of(joint: "Assembly", patch: Patch) -> Floats:
    edge = patch.area if patch.is_edge else patch.area.boundary
    return joint.layout.bodies[patch.part].walls[patch.wall].place(shapely.get_coordinates(edge.segmentize(2.0)))


def _held(support: PlacedSupport) -> Floats:
    """Return a matrix that is equal for two supports only if they restrain the same movements equally stiffly."""
    units = support.held
    return units.T @ (np.log1p(np.minimum(list(support.holds.values()), 1e30))[:, None] * units)
