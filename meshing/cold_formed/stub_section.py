"""The mid-line of a stub's cross-section, as a chain of points for each channel."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from shelljoint.meshing.sheets import divisions
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.sections.channel_placement import placements

Wall = Literal["lip1", "flange1", "web", "flange2", "lip2", "bend"]
_WALLS: tuple[Wall, ...] = ("lip1", "flange1", "web", "flange2", "lip2")


@dataclass(frozen=True)
class Segment:
    start: Floats
    end: Floats
    wall: Wall
    count: int  # of elements
    centre: Floats | None = None  # of a bend
    touching: bool = False


def touching_range(stub: Stub) -> tuple[float, float]:
    """Return the x between which the channels' flat walls touch."""
    channel = stub.channel
    h, b1, _, _ = channel.midline
    bend = channel.bend
    end = h - bend if stub.arrangement == "back-to-back" else min(b1 - (bend if channel.lip else 0), h - bend)
    return channel.thickness / 2 + bend, channel.thickness / 2 + end


def segments(stub: Stub, part: str, size: float) -> list[Segment]:
    """Return a channel's mid-line from its first lip to its second, in elements about `size` wide."""
    channel, placement = stub.channel, placements(stub)[part]
    h, b1, b2, c = channel.midline
    corners = [(c, b1), (0, b1), (0, 0), (h, 0), (h, b2), (h - c, b2)]
    points = list(placement.to_section(np.array(corners if c else corners[1:-1], dtype=float)))
    walls = _WALLS if c else _WALLS[1:-1]
    bend = channel.bend
    directions = [(b - a) / np.linalg.norm(b - a) for a, b in pairwise(points)]
    found = []
    for i, (wall, direction) in enumerate(zip(walls, directions, strict=True)):
        last = i == len(walls) - 1
        start = points[i] + direction * (bend if i else 0)
        end = points[i + 1] - direction * (0 if last else bend)
        found += _flat(stub, start, end, wall, size)
        if bend and not last:
            turned = directions[i + 1] * bend
            found.append(Segment(end, points[i + 1] + turned, "bend", math.ceil(2 * bend / size), end + turned))
    return found


def _flat(stub: Stub, start: Floats, end: Floats, wall: Wall, size: float) -> list[Segment]:
    """Split a flat wall where the other channel stops touching it, so that the two meshes match there."""
    on_plane = stub.channel_count == 2 and max(abs(start[1]), abs(end[1])) <= stub.channel.thickness / 2 + 1e-9
    _, limit = touching_range(stub)
    cuts = [start, end]
    if on_plane and min(start[0], end[0]) + 1e-6 < limit < max(start[0], end[0]) - 1e-6:
        cuts.insert(1, np.array([limit, start[1]]))
    return [
        Segment(a, b, wall, divisions(math.dist(a, b) / size), touching=on_plane and (a[0] + b[0]) / 2 < limit)
        for a, b in pairwise(cuts)
    ]
