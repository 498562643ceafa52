"""Places the braces that are given by their gap to another."""

from typing import TYPE_CHECKING

import numpy as np

from shelljoint.model.assembly.bodies import Body, last_inside, member_body
from shelljoint.model.assembly.parts import Member, unit
from shelljoint.model.fe import Floats

if TYPE_CHECKING:
    from shelljoint.model.assembly.joint import Assembly

_FAR = 1e4  # mm


def placed_members(joint: "Assembly") -> dict[str, Member]:
    """Return the members, with each gap turned into an offset.

    Raises:
        ConflictError: two braces have no gap to measure.
    """
    placed = {name: member for name, member in joint.members.items() if not member.beside}
    while waiting := [name for name in joint.members if name not in placed]:
        ready = [name for name in waiting if joint.members[name].beside in placed]
        if not ready:
            raise Body(waiting[0], "members", ()).refusal("beside", "these braces are each placed by the other")
        placed |= {name: _placed(name, joint.members[name], placed) for name in ready}
    return {name: placed[name] for name in joint.members}


def _placed(name: str, member: Member, known: dict[str, Member]) -> Member:
    assert member.beside and member.gap is not None
    own = member_body(name, member, -_FAR, _FAR)
    other = member_body(member.beside, known[member.beside], -_FAR, _FAR)
    if member.on[0] not in known:
        raise own.refusal("on", f"a gap is measured along a member, and {member.on[0]} is none")
    chord = member_body(member.on[0], known[member.on[0]], -_FAR, _FAR)
    along = chord.axes[0]
    up, others_up = (unit(body.axes[0] - (body.axes[0] @ along) * along) for body in (own, other))
    if not np.isclose(up @ others_up, 1, atol=1e-6):
        raise own.refusal("beside", f"{other.name} is in another plane, or on another face; give an offset instead")
    face = chord.origin + (last_inside(chord.to_outside, chord.origin, up) or 0.0) * up
    side = 1 if (own.axes[0] - other.axes[0]) @ along > -1e-9 else -1  # it stands on the side to which it leans
    shift = _toe(other, face, side * along, up) + member.gap + _toe(own, face, -side * along, up)
    offset = own.origin + side * shift * along
    return member.model_copy(update={"offset": tuple(offset.round(6).tolist())})


def _toe(brace: Body, face: Floats, along: Floats, up: Floats) -> float:
    """Return the distance from the point `face` on the chord to a brace's toe, in the direction `along`."""
    corners = brace.origin + np.array(brace.outline.convex_hull.exterior.coords) @ brace.axes[1:]
    landed = corners + np.outer((face - corners) @ up / (brace.axes[0] @ up), brace.axes[0])
    return float(((landed - face) @ along).max())
