"""The feet of the members and plates that stand on tubes, and the points at which their indentation is read."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.layout import Joining
from shelljoint.model.assembly.parts import unit
from shelljoint.model.fe import Floats

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_ENCIRCLING = 0.35  # a foot goes round the tube if the mean of the tube's unit normals along it is shorter than this
_NEAR = 1.5  # mm; over half of the distance between a joining's points
_MIDWAY = 2.5  # mm; over that whole distance, since a closed wall may have no point on its seam


@dataclass(frozen=True, eq=False)
class Foot:
    part: str
    tube: Body
    normal: Floats  # out of the tube
    outline: Floats  # points in no order
    axis: Floats  # a member's; for a plate, the tube's normal
    thickness: float  # of the part's wall

    @property
    def sine(self) -> float:
        return float(np.linalg.norm(np.cross(self.axis, self.tube.axes[0])))

    @property
    def levers(self) -> tuple[float, float]:
        """The part's own outside size in mm, along the tube and across it."""
        along, across = (float(np.ptp(self.outline @ axis)) for axis in (self.tube.axes[0], self.across))
        return along * self.sine + self.thickness, across + self.thickness

    @property
    def across(self) -> Floats:
        return np.cross(self.tube.axes[0], self.normal)

    @property
    def tube_width(self) -> float:
        """The tube's outside width in mm, measured across the foot."""
        corners = np.array(self.tube.outline.exterior.coords) @ self.tube.axes[1:]
        return float(np.ptp(corners @ self.across))

    @cached_property
    def points(self) -> Floats:
        """Its two crowns, which are furthest along the tube, and then its two saddles, at the part's own sides."""
        along, across = self.outline @ self.tube.axes[0], self.outline @ self.across
        from_heel_to_toe = self.outline @ unit(np.cross(self.across, self.axis))
        return self.outline[[*_extremes(along, across), *_extremes(across, from_heel_to_toe)]]

    def on_tube(self, direction: Floats, stations: Floats) -> Floats:
        """Return the points of the tube's mid-surface that lie in this direction from its axis."""
        (wall,) = self.tube.walls
        _, y, z = wall.axes @ direction
        uv = np.column_stack([np.full(len(stations), wall.profile.towards(np.arctan2(z, y))), stations])
        # Where the tube is itself a brace, that side may have been cut away. Its nearest edge then stands in.
        is_cut_away = (wall.within(uv) > 3 * wall.thickness) & (self.tube.mitre is None)
        for index in np.flatnonzero(is_cut_away):
            uv[index] = shapely.get_coordinates(shapely.shortest_line(wall.unrolled, shapely.Point(uv[index])))[0]
        return wall.place(uv)

    @property
    def stations(self) -> Floats:
        return (self.points - self.tube.origin) @ self.tube.axes[0]

    def faces(self, other: "Foot") -> bool:
        """Tell whether another foot stands on the opposite side of the tube, whose wall is then no fixed reference."""
        if other is self or other.tube is not self.tube or other.normal @ self.normal > -0.7:
            return False
        mine, theirs = (foot.outline @ self.tube.axes[0] for foot in (self, other))
        gap_along_the_tube = max(mine.min(), theirs.min()) - min(mine.max(), theirs.max())
        return bool(gap_along_the_tube < self.tube_width / 2)


def _extremes(along: Floats, across: Floats) -> list[int]:
    """Return the indices of the points with the least and the greatest `along`, among those midway in `across`."""
    off_the_middle = np.abs(across - (across.min() + across.max()) / 2)
    near = np.flatnonzero(off_the_middle < off_the_middle.min() + _MIDWAY)
    return [int(near[np.argmin(sign * along[near] + 0.1 * off_the_middle[near])]) for sign in (1, -1)]


def feet_of(joint: "Assembly") -> list[Foot]:
    return [foot for name in (*joint.members, *joint.plates) for foot in _feet(joint, name)]


def _feet(joint: "Assembly", part: str) -> Iterator[Foot]:
    layout, table = joint.layout, (joint.members | joint.plates)[part]
    if getattr(table, "inside", False) or not table.on:
        return
    is_through = part in joint.plates and table.through
    own = [j for j in layout.joinings if (j.weld.host if is_through else j.weld.part) == part]

    def under(joining: Joining) -> str:
        other = joining.weld.part if is_through else joining.weld.host
        return joint.doublers[other].on if other in joint.doublers else other

    own = [j for j in own if under(j) not in joint.caps and (not is_through or under(j) in table.on)]
    met = {under(joining) for joining in own}
    tube = next((body for name, body in layout.bodies.items() if name in met and body.is_tube), None)
    if tube is None:
        return
    outline = np.vstack([joining.points for joining in own])
    on_the_tube = np.concatenate([np.full(len(j.points), under(j) == tube.name) for j in own])
    (wall,) = tube.walls
    body = layout.bodies[part]
    gap_between_feet = 2 * tube.size if part in joint.members else 2.5 * _NEAR
    for piece in _pieces(outline, gap_between_feet):
        landed = outline[piece & on_the_tube]
        if not len(landed):
            continue
        normal = wall.normal(wall.locate(landed)[0]).mean(axis=0)
        if np.linalg.norm(normal) > _ENCIRCLING:
            normal = _squared(unit(normal), tube, outline[piece])
            axis = body.axes[0] if body.section else normal
            yield Foot(part, tube, normal, outline[piece], axis, body.thinnest)


def _squared(normal: Floats, tube: Body, outline: Floats) -> Floats:
    """Unevenly spaced points skew a mean normal. Return that of the flat face, or of a circle at the foot's middle."""
    if tube.walls[0].profile.corners:
        faces = np.vstack([tube.axes[1:], -tube.axes[1:]])
        nearest = faces[np.argmax(faces @ normal)]
        return nearest if nearest @ normal > 0.9 else normal
    across, offsets = np.cross(tube.axes[0], normal), outline - tube.origin
    bearings = np.arctan2(offsets @ across, offsets @ normal)
    middle = (bearings.min() + bearings.max()) / 2
    return np.cos(middle) * normal + np.sin(middle) * across


def _pieces(points: Floats, gap: float) -> list[np.ndarray]:
    """Return a mask for each group of points that is further than `gap` from the rest."""
    pairs = KDTree(points).query_pairs(gap, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(points), len(points)))
    count, labels = connected_components(graph, directed=False)
    return [labels == label for label in range(count)]
