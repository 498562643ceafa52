"""A joint in space: its parts as they are cut, the lines along which they are welded, and the members' ends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import shapely

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.bolting import Bolting, bolting_of, drilled
from shelljoint.model.assembly.fitting import Fitting, between
from shelljoint.model.assembly.walls import TOUCHING, Wall, Weld
from shelljoint.model.fe import Floats
from shelljoint.model.planar.member_lengths import brace_lengths, chord_lengths
from shelljoint.model.sections.tube_properties import HollowSection

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_STEP = 2.0  # mm between the points of a joining
_SHORTEST_FREE_LENGTH = 0.25  # sizes of a member, from its last weld to its rigid end
_ELASTIC_AT_A_SUPPORT = 0.5  # sizes of a member, next to its rigid end


@dataclass(frozen=True, eq=False)
class Joining:
    """Where a weld runs: points in no order, at the middle of the part's wall."""

    weld: Weld
    points: Floats


@dataclass(frozen=True, eq=False)
class End:
    """A section at which the model cuts a member off. Distances are in mm from its offset, along the end's x."""

    name: str
    member: str
    origin: Floats
    axes: Floats
    side: int  # 1 if it lies along its member's x, or else -1
    root: float  # to the last weld or load on the member
    yielding: float  # beyond this the steel is elastic, since the rigid end alone would make it yield
    length: float
    is_length_given: bool

    @property
    def tip(self) -> Floats:
        return self.origin + self.length * self.axes[0]


@dataclass(frozen=True, eq=False)
class Layout:
    bodies: dict[str, Body]  # hosts come first
    joinings: tuple[Joining, ...]
    ends: dict[str, End]
    bolting: Bolting = field(default_factory=Bolting)

    def with_ends(self, ends: dict[str, End]) -> "Layout":
        """Return the layout with each member shortened or extended to these ends."""
        return replace(self, bodies={name: _shortened(body, ends) for name, body in self.bodies.items()}, ends=ends)

    def tubes_on(self, part: str) -> list[Body]:
        standing = (self.bodies[joining.weld.part] for joining in self.joinings if joining.weld.host == part)
        return [body for body in standing if body.is_tube]

    def ends_of(self, member: str) -> list[End]:
        return [end for end in self.ends.values() if end.member == member]

    def joinings_of(self, part: str) -> list[Joining]:
        """Return a part's welds to its hosts, and the welds of other parts to it."""
        return [joining for joining in self.joinings if part in (joining.weld.part, joining.weld.host)]


def laid_out(joint: "Assembly") -> Layout:
    """Raises ConflictError if the parts do not fit together."""
    from shelljoint.model.assembly.faults import refuse_clashes, refuse_loose_parts, refuse_misses

    bodies = Fitting(joint).bodies
    joinings = tuple(joining for body in bodies.values() for joining in _joinings(body, bodies))
    unshortened = Layout(bodies, joinings, {})
    refuse_misses(joint, unshortened)
    bolting = bolting_of(joint, bodies)
    unshortened = replace(unshortened, bodies=drilled(joint, bodies, bolting), bolting=bolting)
    refuse_loose_parts(joint, unshortened)
    ends = {end.name: end for name in joint.members for end in _ends(joint, unshortened, name)}
    layout = unshortened.with_ends(ends)
    refuse_clashes(layout)
    return layout


def _joinings(body: Body, bodies: dict[str, Body]) -> Iterator[Joining]:
    found: dict[Weld, list[Floats]] = {}
    for wall in body.walls:
        cuts = [cut for cut in wall.cuts if cut.weld and cut.weld.host != body.name]
        if not (cuts or wall.lap):
            continue
        edge = wall.edge_points(_STEP)
        if wall.lap:
            found[wall.lap] = [wall.place(edge[wall.is_lap_welded(edge)], -wall.thickness / 2)]
        points = wall.place(edge)
        for cut in cuts:
            assert cut.weld
            is_touching = np.abs(cut.distance(points)) < TOUCHING
            if cut.is_inside:  # the inner face goes on past the tube's end
                is_touching &= bodies[cut.weld.host].to_steel(points) < TOUCHING
            found.setdefault(cut.weld, []).append(points[is_touching])
    along_welds = {weld: np.vstack(pieces) for weld, pieces in found.items()}
    return (Joining(weld, points) for weld, points in along_welds.items() if len(points))


def _ends(joint: "Assembly", layout: Layout, name: str) -> Iterator[End]:
    member, body = joint.members[name], layout.bodies[name]
    own = layout.joinings_of(name)
    for end_name, side in joint.end_sides(name).items():
        axes = body.axes * np.array([side, side, 1])[:, None]
        stations = [(joining.points - body.origin) @ axes[0] + joining.weld.leg for joining in own]
        stations += [(point - body.origin) @ axes[0] + np.array([body.size / 2]) for point in joint.points_on(name)]
        stations += [(points - body.origin) @ axes[0] for points in layout.bolting.points_on(name)]
        root = max([0.0 if member.through else -math.inf, *(float(along.max()) for along in stations)])
        root = max(root, body.walls[0].span[0]) if side > 0 else root
        yielding, beyond = _free_lengths(joint, layout, body)
        if not member.length and root + body.size > side * body.walls[0].span[side > 0]:
            raise body.refusal("", "it is welded along its whole length, since it lies almost parallel to another part")
        end_count = 2 if member.through else 1
        length = member.length / end_count if member.length else root + beyond
        least = root + _SHORTEST_FREE_LENGTH * body.size
        if length < least:
            needed = least * end_count
            raise body.refusal("length", f"its end would lie among the welds; give at least {math.ceil(needed)} mm")
        last_yielding = max(root, length - _ELASTIC_AT_A_SUPPORT * body.size)
        yielding = last_yielding if end_name in joint.supported else min(root + yielding, last_yielding)
        yield End(end_name, name, body.origin, axes, side, root, yielding, length, member.length is not None)


def _free_lengths(joint: "Assembly", layout: Layout, body: Body) -> tuple[float, float]:
    """Return the lengths beyond a member's last weld over which it may yield, and over which it is modelled."""
    member = joint.members[body.name]
    parts = (joint.members | joint.plates).values()
    is_a_host = any(getattr(part, "on", ())[:1] == (body.name,) for part in parts)
    if member.on and not is_a_host:
        return brace_lengths(body.size, joint.length_factors)
    tube = body.section if isinstance(body.section, HollowSection) else None
    return chord_lengths(body.size, tube, joint.length_factors, is_tipped=not joint.is_planar)


def _shortened(body: Body, ends: dict[str, End]) -> Body:
    for end in (end for end in ends.values() if end.member == body.name):
        body = body.with_walls(partial(_ending_at, side=end.side, length=end.length))
    return body


def _ending_at(wall: Wall, side: int, length: float) -> Wall:
    """Return a member's wall, shortened or extended to this length."""
    start, stop = wall.span
    girth = wall.profile.length
    end = stop if side > 0 else start
    longer = wall.region.union(shapely.box(0, end - side, girth, end + side * (1 + length)))
    new_span = (start, length) if side > 0 else (-length, stop)
    return between(replace(wall, region=longer), *new_span)
