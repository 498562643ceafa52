"""Places a joint's bolts, drills their holes, and finds the faces that press on one another or on concrete."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise, product
from typing import TYPE_CHECKING

import numpy as np
import shapely

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.bolted_parts import BoltGroup
from shelljoint.model.assembly.walls import TOUCHING, Wall
from shelljoint.model.fe import Floats
from shelljoint.model.params import Conflict, ConflictError

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_PARALLEL = 1 - 1e-6
_STEP = 5.0  # mm between the points of an outline that are tried for contact
_PLAY = 1.0  # mm by which a head may ride on a fillet's toe
_NARROWEST_RIM = 0.15  # of a hole's diameter, between it and an edge


@dataclass(frozen=True)
class Ply:
    """A wall that bolts go through."""

    part: str
    wall: int
    level: float  # of its mid-plane, along the bolts' axis from their centres
    thickness: float


@dataclass(frozen=True, eq=False)
class PlacedBolts:
    name: str
    centres: Floats  # (bolts, 3)
    axis: Floats  # from the first ply to the last, or on into the concrete
    plies: tuple[Ply, ...]
    concrete: str | None = None  # in which they are anchors

    def centres_in(self, ply: Ply) -> Floats:
        return self.centres + ply.level * self.axis

    @property
    def grip(self) -> float:
        return sum(ply.thickness for ply in self.plies)


@dataclass(frozen=True, eq=False)
class Pressing:
    """A face of a plate that presses on a wall of another part, or on concrete."""

    part: str
    wall: int
    side: int  # 1 for the face to which the wall's normal points
    other: str
    other_wall: int | None  # None for concrete
    outline: Floats  # points round the area in which they touch


@dataclass(frozen=True, eq=False)
class Bolting:
    groups: dict[str, PlacedBolts] = field(default_factory=dict)
    pressings: tuple[Pressing, ...] = ()

    @property
    def beds(self) -> list[Pressing]:
        return [pressing for pressing in self.pressings if pressing.other_wall is None]

    @property
    def pairs(self) -> list[set[str]]:
        """The parts that bolts hold together."""
        return [{a.part, b.part} for group in self.groups.values() for a, b in pairwise(group.plies)]

    def holes_in(self, part: str) -> Iterator[tuple[str, Floats]]:
        """Yield each group that goes through a part, with its holes' centres."""
        for name, group in self.groups.items():
            yield from ((name, group.centres_in(ply)) for ply in group.plies if ply.part == part)

    def points_on(self, part: str) -> list[Floats]:
        """Return where a part is drilled or pressed on."""
        pressed = [each.outline for each in self.pressings if part in (each.part, each.other)]
        return [*(centres for _, centres in self.holes_in(part)), *pressed]


def _refusal(key: str, cause: str) -> ConflictError:
    return ConflictError(Conflict(key, cause))


def bolting_of(joint: "Assembly", bodies: Mapping[str, Body]) -> Bolting:
    """Raises ConflictError if bolts miss a part or hit one, or if faces that must touch do not."""
    beds = {name: _bed(name, joint, bodies) for name in joint.concrete}
    groups = {name: _placed(name, table, bodies, beds) for name, table in joint.bolts.items()}
    _refuse_clashes(joint, groups, bodies)
    named = {
        frozenset((a.part, b.part)): f"bolts.{name}.through"
        for name, group in groups.items()
        for a, b in pairwise(group.plies)
    }
    for name, plate in joint.end_plates.items():
        if plate.against:
            named[frozenset((name, plate.against))] = f"end_plates.{name}.against"
    named |= {frozenset(bearing.between): f"bearings.{name}.between" for name, bearing in joint.bearings.items()}
    laps = (body.walls[0].lap for body in bodies.values())
    lapped = {frozenset((lap.part, lap.host)) for lap in laps if lap}
    pressings = [
        _pressing(key, *(body for name, body in bodies.items() if name in pair))
        for pair, key in named.items()
        if pair not in lapped
    ]
    return Bolting(groups, (*pressings, *beds.values()))


def drilled(joint: "Assembly", bodies: Mapping[str, Body], bolting: Bolting) -> dict[str, Body]:
    found = dict(bodies)
    for name, group in bolting.groups.items():
        for ply in group.plies:
            walls = list(found[ply.part].walls)
            uv, _ = walls[ply.wall].locate(group.centres_in(ply))
            holes = shapely.buffer(shapely.points(uv), joint.bolts[name].hole_diameter / 2, quad_segs=12)
            walls[ply.wall] = replace(walls[ply.wall], region=walls[ply.wall].region - shapely.union_all(holes))
            found[ply.part] = replace(found[ply.part], walls=tuple(walls))
    return found


def _bed(name: str, joint: "Assembly", bodies: Mapping[str, Body]) -> Pressing:
    """Return the face of a base plate that bears on the concrete: the face on which no part stands."""
    plate, key = bodies[joint.concrete[name].under], f"concrete.{name}"
    wall = plate.walls[0]
    welded = (body for body in bodies.values() if any(_is_cut_to(own, plate.name) for own in body.walls))
    heights = [wall.locate(own.place(own.edge_points(50.0)))[1] for body in welded for own in body.walls]
    heights_of_all = np.concatenate([np.zeros(0), *heights])
    sides = {int(side) for side in np.sign(heights_of_all[np.abs(heights_of_all) > wall.thickness])}
    if plate.section is not None or len(plate.walls) > 1 or wall.lap or len(sides) != 1:
        raise _refusal(f"{key}.under", f"{plate.name} must be a plate with parts that stand on only one of its faces")
    area = joint.concrete[name].area
    if area and area < wall.region.area * (1 - 1e-6):
        raise _refusal(f"{key}.area", f"it is less than the plate's {wall.region.area:.0f} mm²")
    side = -sides.pop()
    return Pressing(plate.name, 0, side, name, None, wall.place(wall.edge_points(_STEP), side * wall.thickness / 2))


def _is_cut_to(wall: Wall, host: str) -> bool:
    return any(cut.weld and cut.weld.host == host for cut in wall.cuts)


def _placed(name: str, table: BoltGroup, bodies: Mapping[str, Body], beds: Mapping[str, Pressing]) -> PlacedBolts:
    key, parts = f"bolts.{name}", [bodies[part] for part in table.through if part in bodies]
    plate = next((body for body in parts if body.table in ("plates", "end_plates", "caps")), None)
    if plate is None:
        raise _refusal(f"{key}.through", "it must name a plate, an end plate or a cap, in whose axes the bolts lie")
    centres = plate.walls[0].place(table.places)
    axis = plate.walls[0].normal(np.zeros(2)).round(12)
    bed = next((beds[part] for part in table.through if part in beds), None)
    axis = axis * bed.side if bed else axis
    plies = sorted((_ply(key, table, body, centres, axis) for body in parts), key=lambda ply: ply.level)
    if bed and plies[-1].part != bed.part:
        raise _refusal(f"{key}.through", f"anchors go through {bed.part}, which lies on {bed.other}")
    for first, second in pairwise(plies):
        gap = second.level - first.level - (first.thickness + second.thickness) / 2
        if abs(gap) > TOUCHING / 3:
            how = "clear of" if gap > 0 else "into"
            raise _refusal(f"{key}.through", f"{first.part} is {abs(gap):.3g} mm {how} {second.part}; they must touch")
    return PlacedBolts(name, centres, axis, tuple(plies), bed.other if bed else None)


def _ply(key: str, table: BoltGroup, body: Body, centres: Floats, axis: Floats) -> Ply:
    """Return the part's nearest wall that is square to the bolts."""
    located = [(index, wall, wall.locate(centres)[0]) for index, wall in enumerate(body.walls)]
    square = [(index, wall, uv) for index, wall, uv in located if np.abs(wall.normal(uv) @ axis).min() > _PARALLEL]
    if not square:
        raise _refusal(f"{key}.through", f"{body.name} has no flat wall that is square to these bolts")
    levels = [float((wall.place(uv[0]) - centres[0]) @ axis) for _, wall, uv in square]
    level = min(levels, key=abs)
    index, wall, uv = square[levels.index(level)]
    edge_distances = -wall.within(uv)
    least = (0.5 + _NARROWEST_RIM) * table.hole_diameter
    worst = float(edge_distances.min())
    if worst < max(least, table.seat_radius - _PLAY):
        x, y = table.places[int(edge_distances.argmin())].tolist()
        where = (
            f"misses {body.name} by {-worst:.3g}"
            if worst < 0
            else f"is too near an edge of {body.name}, at {worst:.3g}"
        )
        raise _refusal(key, f"the bolt at ({x:.4g}, {y:.4g}) {where} mm")
    return Ply(body.name, index, level, wall.thickness)


def _heads(group: PlacedBolts) -> list[tuple[Ply, Floats]]:
    """Return each outer ply, with a point just above it under each head or nut."""
    ends = [(group.plies[0], -1)]
    if not group.concrete:  # an anchor's other end is in the concrete
        ends.append((group.plies[-1], 1))
    return [(ply, group.centres_in(ply) + side * (ply.thickness / 2 + _PLAY) * group.axis) for ply, side in ends]


def _refuse_clashes(joint: "Assembly", groups: Mapping[str, PlacedBolts], bodies: Mapping[str, Body]) -> None:
    heads = [(name, ply, points) for name, group in groups.items() for ply, points in _heads(group)]
    for name, ply, points in heads:
        table = joint.bolts[name]
        own = {(each.part, each.wall) for each in groups[name].plies}
        for body in bodies.values():
            for wall in (wall for index, wall in enumerate(body.walls) if (body.name, index) not in own):
                leg = max((cut.weld.leg for cut in wall.cuts if cut.weld and cut.weld.host == ply.part), default=0.0)
                clear = wall.to_steel(points) - leg + _PLAY - table.seat_radius
                if clear.min() < 0 and not _is_behind(wall, points, groups[name], ply):
                    x, y = table.places[int(clear.argmin())].tolist()
                    obstacle = f"the weld of {body.name}" if leg else body.name
                    what = f"{obstacle} by {-clear.min():.2g} mm"
                    raise _refusal(f"bolts.{name}", f"the head of the bolt at ({x:.4g}, {y:.4g}) hits {what}")
    single = [(name, point) for name, _, points in heads for point in points]
    for (first, a), (second, b) in combinations(single, 2):
        room = (joint.bolts[first].bearing_diameter + joint.bolts[second].bearing_diameter) / 2
        is_level = abs((a - b) @ groups[first].axis) < _PLAY
        if is_level and (apart := float(np.linalg.norm(a - b))) < room - _PLAY:
            raise _refusal(f"bolts.{second}", f"two washers, of {room:g} mm, are only {apart:.3g} mm apart")


def _is_behind(wall: Wall, heads: Floats, group: PlacedBolts, ply: Ply) -> bool:
    """Tell whether a wall that is near the heads lies wholly on the other side of their ply."""
    outwards = np.sign((heads[0] - group.centres_in(ply)[0]) @ group.axis) * group.axis
    return bool(((wall.place(wall.edge_points(50.0)) - heads[0]) @ outwards).max() < 0)


def _pressing(key: str, *pair: Body) -> Pressing:
    """Return where two parts touch. The one that presses is the plate, or the smaller of two plates."""
    plate, other = sorted(pair, key=lambda body: (body.section is not None, body.walls[0].region.area))
    for (index, wall), (other_index, under), side in product(enumerate(plate.walls), enumerate(other.walls), (1, -1)):
        own = wall.place(wall.edge_points(_STEP), side * wall.thickness / 2)
        facing = under.place(under.edge_points(_STEP), np.array([[1], [-1]]) * under.thickness / 2).reshape(-1, 3)
        uv, out = wall.locate(facing)
        is_on_it = (np.abs(out - side * wall.thickness / 2) < TOUCHING / 3) & (wall.within(uv) < TOUCHING)
        outline = np.vstack([own[np.abs(under.to_steel(own)) < TOUCHING / 3], facing[is_on_it]])
        if len(outline) and _are_parallel(wall, under, outline[0]):
            return Pressing(plate.name, index, side, other.name, other_index, outline)
    raise _refusal(key, f"no face of {plate.name} lies flat on one of {other.name}")


def _are_parallel(first: Wall, second: Wall, point: Floats) -> bool:
    normals = [wall.normal(wall.locate(point)[0]) for wall in (first, second)]
    return bool(abs(normals[0] @ normals[1]) > _PARALLEL)
