"""Where a stub's channels lie in the x-y plane.

Flange-to-web: channel A's web and channel B's first flange touch on y = 0, with B above, and their outer corners are
flush at x = 0. Back-to-back: the webs touch on y = 0. A single channel is A alone.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from shelljoint.model.fe import Floats

if TYPE_CHECKING:
    from shelljoint.model.kinds.stub import Stub


@dataclass(frozen=True)
class Placement:
    """Maps a channel's own (u along the web from its first corner, v towards the flanges' tips) to (x, y)."""

    origin: Floats
    axes: Floats  # rows: the directions of u and v

    def to_section(self, local: Floats) -> Floats:
        return self.origin + local @ self.axes

    def to_local(self, points: Floats) -> Floats:
        return (points[:, :2] - self.origin) @ self.axes.T


def placements(stub: "Stub") -> dict[str, Placement]:
    t = stub.channel.thickness
    offset = 0.0 if stub.composite else t / 2
    found = {"channel_a": Placement(np.array([t / 2, -offset]), np.array([[1.0, 0], [0, -1]]))}
    if stub.arrangement != "single":
        axes = [[0.0, 1], [1, 0]] if stub.arrangement == "flange-to-web" else [[1.0, 0], [0, 1]]
        found["channel_b"] = Placement(np.array([t / 2, offset]), np.array(axes))
    return found
