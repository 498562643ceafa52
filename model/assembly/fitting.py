"""Cuts each part of a joint to the parts that it is on, in the order in which they depend on one another."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from shelljoint.model.assembly import bodies
from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.bolted_parts import EndPlate, Haunch
from shelljoint.model.assembly.end_plates import end_plate_body, haunch_body, seat_on
from shelljoint.model.assembly.gaps import placed_members
from shelljoint.model.assembly.laps import lapped
from shelljoint.model.assembly.parts import Cap, Doubler, Member, Plate, Stiffener, unit
from shelljoint.model.assembly.trimming import cut_to, pieces_of
from shelljoint.model.assembly.walls import Cut, Wall, Weld, beyond_plane, nearest_of
from shelljoint.model.params import Conflict, ConflictError

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_LONG = 12  # sizes of the largest member: how far members reach until their lengths are chosen
_BEHIND = 4  # sizes of the largest member: how far a member reaches behind its offset until it is cut
_SHARPEST_MITRE = -0.7  # cosine of the kink


class Stand(NamedTuple):
    """A host to which a part is cut and welded."""

    host: str
    leg: float
    is_optional: bool = False
    is_inside: bool = False


def stands_of(joint: "Assembly") -> dict[str, list[Stand]]:
    """Return each part's hosts. A tube is cut to its cap and to a plate through it, so those are its hosts."""
    stands: dict[str, list[Stand]] = {name: [] for name in joint.parts}
    for name, part in joint.parts.items():
        if isinstance(part, Cap):
            stands[joint.member_at(part.on)].append(Stand(name, part.weld))
        elif isinstance(part, Haunch):
            stands[name] += [Stand(host, part.weld) for host in (part.on, *joint.members[part.on].on[:1])]
        elif isinstance(part, Plate) and part.through:
            for tube in part.on:
                stands[tube].append(Stand(name, part.weld))
        elif isinstance(part, Member | Plate | Stiffener) and not getattr(part, "lap", None):
            is_inside = getattr(part, "inside", False) or getattr(part, "shape", "") == "diaphragm"
            stands[name] += [Stand(host, part.weld, is_inside=is_inside) for host in part.on]
        if isinstance(part, Member) and part.beside and (part.gap or 0) < 0 and part.beside not in part.on:
            stands[name].append(Stand(part.beside, part.weld))
    for name, own in stands.items():
        named = [stand.host for stand in own]
        for stand in [stand for stand in own if not stand.is_inside]:
            others = [other for other in _also_met(joint, stand.host) if other not in (name, *named)]
            own += [Stand(other, stand.leg, is_optional=True) for other in others]
            named += others
    return stands


def _also_met(joint: "Assembly", host: str) -> list[str]:
    """Return the parts that count as this one: the rest of a kinked chord, and the doublers on either."""
    if host in joint.doublers:
        host = joint.doublers[host].on
    pairs = [(name, member.continues) for name, member in joint.members.items() if member.continues]
    run = [host, *(other for pair in pairs if host in pair for other in pair if other != host)]
    return [*run, *(name for name, doubler in joint.doublers.items() if doubler.on in run)]


class Fitting:
    """The parts of a joint, cut to one another.

    In `bodies`, each host comes before the parts on it. A member without a given length is still far too long.

    Raises:
        ConflictError: a part cannot be cut to what it is on.
    """

    def __init__(self, joint: "Assembly") -> None:
        self._joint, self.stands = joint, stands_of(joint)
        sizes = [bodies.member_body(name, member, 0, 1).size for name, member in joint.members.items()]
        self._largest = max(sizes)
        self._blanks = {name: self._blank_member(name, member) for name, member in placed_members(joint).items()}
        self.bodies: dict[str, Body] = {}
        for name in self._order():
            self.bodies[name] = self._fitted(self._blank(name))

    def _order(self) -> list[str]:
        joint = self._joint
        needs = {name: [stand.host for stand in stands] for name, stands in self.stands.items()}
        for name, part in joint.parts.items():
            host = part.on if isinstance(part, Doubler) else getattr(part, "continues", None)
            if host:
                needs[name].append(host)
            if isinstance(part, EndPlate) and part.against is not None and part.against in joint.plates:
                needs[name].append(part.against)
            if isinstance(part, Plate) and part.lap:
                needs[name] += part.on
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            cause = f"parts cannot each be cut to the other: {' is on '.join(circle)}"
            raise ConflictError(Conflict(f"{joint.table_of(circle[0])}.{circle[0]}.on", cause)) from None

    def _blank_member(self, name: str, member: Member) -> Body:
        joint = self._joint
        far = _LONG * self._largest + 2 * joint.reach
        if member.through:
            half = member.length / 2 if member.length else far
            return bodies.member_body(name, member, -half, half)
        start = member.start
        if start is None:
            will_be_cut = member.on or joint.partner_of(name)
            start = -_BEHIND * self._largest - joint.reach if will_be_cut else 0.0
        return bodies.member_body(name, member, start, member.length or far)

    def _blank(self, name: str) -> Body:
        part, known = self._joint.parts[name], self._blanks | self.bodies
        if isinstance(part, Plate):
            body = bodies.plate_body(name, part, known.get(part.on[0]) if part.on else None)
            return lapped(body, part, known[part.on[0]]) if part.lap else body
        if isinstance(part, Doubler):
            return bodies.doubler_body(name, part, known[part.on])
        if isinstance(part, Stiffener):
            return bodies.stiffener_body(name, part, [known[host] for host in part.on])
        if isinstance(part, Cap):
            member = known[self._joint.member_at(part.on)]
            side = self._joint.capped_side(part)
            start, end = member.walls[0].span
            return bodies.cap_body(name, part, member, end if side > 0 else start, side)
        if isinstance(part, EndPlate):
            return self._end_plate(name, part, known)
        if isinstance(part, Haunch):
            return haunch_body(name, part, known[part.on], known[self._joint.members[part.on].on[0]])
        assert isinstance(part, Member)
        body = self._mitred(self._blanks[name], part)
        return self._slotted(body, part.slot, self.bodies[part.on[0]]) if part.slot else body

    def _end_plate(self, name: str, plate: EndPlate, known: dict[str, Body]) -> Body:
        """Two end plates meet where their members' axes do, in the plane that halves the angle between those."""
        joint, blank = self._joint, Body(name, "end_plates", ())
        member = self._blanks[joint.member_on(name)]
        facing = (other for other, table in joint.end_plates.items() if table.against == name)
        host = plate.against or next(facing, None)
        if host in joint.end_plates:
            other = self._blanks[joint.member_on(host)]
            seat = member.origin, unit(member.axes[0] - other.axes[0])
            if np.linalg.norm(member.origin - other.origin) > 1e-6 or member.axes[0] @ other.axes[0] > 0:
                cause = f"{member.name} and {other.name} must have one offset, and point away from each other"
                raise blank.refusal("against", cause)
        else:
            seat = seat_on(blank, member, known[host]) if host else (member.origin, member.axes[0])
        haunches = [haunch for haunch in joint.haunches.values() if haunch.on == member.name]
        return end_plate_body(name, plate, member, seat, joint.members[member.name].weld, haunches)

    def _mitred(self, body: Body, member: Member) -> Body:
        if (other := self._joint.partner_of(body.name)) is None:
            return body
        partner = self._blanks[other]
        if member.continues and np.linalg.norm(body.origin - partner.origin) > 1e-6:
            raise body.refusal("offset", f"it must be that of {other}, since their axes meet there")
        if body.axes[0] @ partner.axes[0] > -_SHARPEST_MITRE:
            raise body.refusal("continues", f"it folds back on {other}; both point away from the node")
        plane = beyond_plane(body.origin, unit(body.axes[0] - partner.axes[0]))
        cut = Cut(plane, Weld(body.name, other, 0.0) if member.continues else None)
        mitred = body.with_walls(lambda wall: replace(cut_to(wall, plane, wall.thickness, 0.0), cuts=(*wall.cuts, cut)))
        return replace(mitred, mitre=plane)

    @staticmethod
    def _slotted(body: Body, slot: float, plate: Body) -> Body:
        edge = bodies.last_inside(plate.to_steel, body.origin, body.axes[0])
        if edge is None or plate.section is not None:
            raise body.refusal("slot", f"it needs a plate in which the member's axis lies, and {plate.name} is none")
        return body.with_walls(lambda wall: between(wall, edge - slot, wall.span[1]))

    def _fitted(self, body: Body) -> Body:
        stands = self.stands[body.name]
        if not stands:
            return body
        cuts = tuple(self._cut(body, stand) for stand in stands)
        solid = nearest_of([cut.distance for cut in cuts])
        detail = min(self.bodies[stand.host].thinnest for stand in stands)
        cut = body.with_walls(lambda wall: replace(cut_to(wall, solid, detail), cuts=(*wall.cuts, *cuts)))
        if any(wall.region.is_empty for wall in cut.walls):
            raise body.refusal("", f"nothing of it is left once it is cut to {stands[0].host}")
        member = self._joint.members.get(body.name)
        if member and member.web_weld:
            *flanges, web = cut.walls
            cut = replace(cut, walls=(*flanges, _with_web_weld(web, member.web_weld, member.on)))
        if member and member.on:
            return replace(cut, walls=tuple(map(_outer_end, cut.walls)))
        return cut

    def _cut(self, body: Body, stand: Stand) -> Cut:
        host = self.bodies[stand.host]
        is_inside = stand.is_inside and host.is_tube
        distance = host.walls[0].to_inner_face if is_inside else host.to_outside
        return Cut(distance, Weld(body.name, host.name, stand.leg), stand.is_optional, is_inside)


def _with_web_weld(web: Wall, leg: float, hosts: tuple[str, ...]) -> Wall:
    cuts = (
        replace(cut, weld=replace(cut.weld, leg=leg, wall="web")) if cut.weld and cut.weld.host in hosts else cut
        for cut in web.cuts
    )
    return replace(web, cuts=tuple(cuts))


def _outer_end(wall: Wall) -> Wall:
    """Return a member's wall without what comes out at the far side of its host."""
    pieces = [piece for piece in pieces_of(wall.region) if piece.bounds[3] > wall.span[1] - 1e-3]
    return replace(wall, region=shapely.MultiPolygon(pieces))


def between(wall: Wall, start: float, end: float) -> Wall:
    """Return the length of a wall between two stations."""
    u_low, _, u_high, _ = wall.region.bounds
    return replace(wall, region=wall.region.intersection(shapely.box(u_low - 1, start, u_high + 1, end)))
