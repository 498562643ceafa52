"""How large the elements of a joint's walls are."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.bolted_parts import BoltGroup
from shelljoint.model.assembly.layout import Joining, Layout
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.fe import Floats
from shelljoint.model.options.solvable import MeshOptions


@dataclass(frozen=True)
class Density:
    along_a_weld: float  # times √(b t) of the host, the length in which a wall's bending dies away
    first_row: float  # thicknesses: the width of the row beside a weld's toe, where the wall forms a hinge
    rows: int  # of that kind, each wider than the last
    round_a_foot: float  # the fewest elements round a member's section at its weld
    round_a_member: float  # and far from any weld
    round_a_corner: int
    growth: float  # of the size with the distance from a weld
    widening: float = 1.6  # from one row to the next
    rows_on_the_part: int = 0  # beyond the toe of its own weld
    at_a_corner: float = math.inf  # thicknesses: the most, where a weld turns a corner or ends


class HotSpotMeshOptions(MeshOptions):
    """Asks for narrow rows beside both toes of each weld, in which a surface stress can be read."""


_DENSITIES = {
    "draft": Density(0.75, 0.9, 1, 12, 12, 1, 0.4),
    "standard": Density(0.55, 0.6, 2, 16, 16, 2, 0.28),
    "fine": Density(0.36, 0.4, 2, 24, 24, 2, 0.2),
}
_FOR_HOT_SPOTS = {
    "draft": Density(0.6, 0.4, 3, 16, 12, 2, 0.45, widening=1.5, rows_on_the_part=3, at_a_corner=1.2),
    "standard": Density(0.4, 0.4, 4, 32, 20, 4, 0.35, widening=1.2, rows_on_the_part=4, at_a_corner=0.7),
    "fine": Density(0.27, 0.2, 7, 48, 28, 6, 0.27, widening=1.15, rows_on_the_part=7, at_a_corner=0.45),
}
_PLATES_GIRTH = 3.0  # times a plate's smaller dimension: the length used in place of a member's perimeter
_UNBENT = 1.7  # a part with nothing welded on to it bends little, so its mesh may be this much coarser
_AT_A_HOLE = 1.5  # times `along_a_weld` and the hole's diameter
_AT_A_WELDS_END = 0.55  # of the size along it


def density_of(options: MeshOptions) -> Density:
    densities = _FOR_HOT_SPOTS if isinstance(options, HotSpotMeshOptions) else _DENSITIES
    base, finer = densities[options.quality], options.refinement
    return replace(
        base,
        along_a_weld=base.along_a_weld / finer,
        first_row=base.first_row / finer,
        round_a_foot=max(base.round_a_foot * finer, 8),
        round_a_member=max(base.round_a_member * finer, 8),
        round_a_corner=max(round(base.round_a_corner * finer), 1),
        at_a_corner=base.at_a_corner / finer,
        growth=base.growth / math.sqrt(finer),
    )


def girth(body: Body) -> float:
    """Return the length in mm round a member's section."""
    if body.section is not None:
        return float(body.outline.convex_hull.length)
    wall = body.walls[0]
    if wall.lap and wall.profile.is_closed:
        return wall.profile.length
    return max(_PLATES_GIRTH * body.size, math.pi * math.sqrt(wall.region.convex_hull.area))


def weld_size(layout: Layout, joining: Joining, density: Density) -> float:
    """Return the length of the elements along a weld."""
    part, host = layout.bodies[joining.weld.part], layout.bodies[joining.weld.host]
    bending = max(
        math.sqrt(girth(body) / math.pi * body.thinnest) for body in (part, host) if body.section or body is host
    )
    round_the_members = [girth(body) / density.round_a_foot for body in (part, host) if body.section is not None]
    return min(density.along_a_weld * bending, *round_the_members, girth(part) / density.round_a_foot)


@dataclass(frozen=True)
class Sizing:
    """Elements grow from points at which their size is given."""

    points: Floats
    sizes: Floats
    largest: float
    growth: float
    is_drilled: bool = False  # its holes are for bolts, whose heads hide what a finer edge would show


def sizing_of(
    layout: Layout, body: Body, patches: list[Patch], density: Density, bolts: Mapping[str, BoltGroup]
) -> Sizing:
    own, holes = layout.joinings_of(body.name), list(layout.bolting.holes_in(body.name))
    is_bent = any(joining.weld.host == body.name for joining in own) or any(p.part == body.name for p in patches)
    coarsening = 1.0 if is_bent or layout.bolting.points_on(body.name) else _UNBENT
    largest = girth(body) / max(density.round_a_member / coarsening, 8)
    points, sizes = [np.zeros((0, 3))], [np.zeros(0)]

    def add(places: Floats, size: float) -> None:
        _, apart = np.unique(np.round(2.5 * places / size), axis=0, return_index=True)
        points.append(places[apart])
        sizes.append(np.full(len(apart), size))

    for joining in own:
        size = weld_size(layout, joining, density)
        add(joining.points, size)
        for wall in layout.bodies[joining.weld.part].walls:
            at_a_corner = density.at_a_corner * min(wall.thickness, layout.bodies[joining.weld.host].thinnest)
            add(_weld_ends(wall, joining), min(_AT_A_WELDS_END * size, at_a_corner))
            if at_a_corner < size:
                add(_weld_corners(wall, joining), at_a_corner)
    for group, centres in holes:
        add(centres, _AT_A_HOLE * density.along_a_weld * bolts[group].hole_diameter)
    for patch in (patch for patch in patches if patch.part == body.name):
        wall = body.walls[patch.wall]
        u_low, v_low, u_high, v_high = patch.area.bounds
        corners = np.array([(u, v) for u in (u_low, u_high) for v in (v_low, v_high)])
        longer_side = max(u_high - u_low, v_high - v_low)
        add(wall.place(corners), max(longer_side * 3 / density.round_a_foot, wall.thickness))
    return Sizing(np.vstack(points), np.concatenate(sizes), largest, coarsening * density.growth, bool(holes))


def _weld_corners(wall: Wall, joining: Joining) -> Floats:
    """Return the points of a weld that lie in the rounded corners of a wall."""
    uv, out = wall.locate(joining.points)
    is_in_a_corner = np.zeros(len(uv), dtype=bool)
    for start, end in wall.profile.corners:
        is_in_a_corner |= (uv[:, 0] >= start) & (uv[:, 0] <= end)
    return joining.points[is_in_a_corner & (np.abs(out) < wall.thickness)]


def _weld_ends(wall: Wall, joining: Joining) -> Floats:
    """Return the corners of a wall's outline that lie on a weld, since its force gathers there."""
    corners = wall.place(wall.corner_points())
    distances = np.linalg.norm(corners[:, None] - joining.points, axis=2).min(axis=1, initial=np.inf)
    return corners[distances < wall.thickness]
