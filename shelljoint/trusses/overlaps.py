"""Which members each brace is cut to, where braces run into one another."""

import json
from functools import lru_cache
from typing import Any

import numpy as np

from shelljoint.model.assembly.bodies import Body, member_body
from shelljoint.model.assembly.parts import Member

_REACH = 5  # sizes of the largest member, within which braces may meet
_STEPS = 500


def hosts_of(tables: dict[str, dict[str, Any]], chords: int) -> dict[str, list[str]]:
    """Return the members to which each brace is cut. The chords come first, and a brace is cut to earlier members."""
    sizes = {
        name: {k: v for k, v in table.items() if k not in ("steel", "weld", "on")} for name, table in tables.items()
    }
    return _hosts_of(json.dumps(sizes), chords)


@lru_cache(maxsize=1024)
def _hosts_of(text: str, chords: int) -> dict[str, list[str]]:
    members = {name: Member.model_construct(**keys) for name, keys in json.loads(text).items()}
    reach = _REACH * max(member.diameter or member.depth or 0.0 for member in members.values())
    bodies = [
        member_body(name, member, -2 * reach if member.through else member.start or 0.0, 2 * reach)
        for name, member in members.items()
    ]
    found = {}
    for place in range(chords, len(bodies)):
        met = _first_met(bodies[place], bodies[:place], reach)
        reaches_the_chord = min(met, default=0) < chords
        on_the_chord = [bodies[0].name] if reaches_the_chord else []
        found[bodies[place].name] = on_the_chord + [bodies[other].name for other in met if other >= chords]
    return found


def _first_met(brace: Body, others: list[Body], reach: float) -> list[int]:
    """Follow lines along a brace's wall towards the node, and return the indices of the bodies that they meet first."""
    wall = brace.outline.buffer(-brace.thinnest / 4, join_style="mitre").exterior.segmentize(brace.size / 8)
    rim = brace.origin + np.array(wall.coords) @ brace.axes[1:]
    points = rim[:, None] + np.linspace(reach, 0, _STEPS)[:, None] * brace.axes[0]
    distances = np.array([other.to_outside(points.reshape(-1, 3)) for other in others]).reshape(-1, *points.shape[:2])
    is_inside = distances.min(axis=0) < 0
    lines = np.flatnonzero(is_inside.any(axis=1))
    first_steps_inside = is_inside[lines].argmax(axis=1)
    entered = distances[:, lines, first_steps_inside].argmin(axis=0)
    return sorted(set(entered.tolist()))
