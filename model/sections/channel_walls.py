"""The mid-line of one channel, or of two that act as one section, as straight walls in the x-y plane."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from shelljoint.model.kinds.stub import Channel

Arrangement = Literal["flange-to-web", "back-to-back", "single"]
Point = tuple[float, float]

_BEND_PIECES = 3


class Wall(NamedTuple):
    start: Point
    end: Point
    thickness: float

    @property
    def width(self) -> float:
        return math.dist(self.start, self.end)


class Section(NamedTuple):
    """Area in mm², and second moments in mm⁴ about the centroid."""

    A: float
    Ix: float
    Iy: float
    Ixy: float

    @property
    def I_min(self) -> float:
        return (self.Ix + self.Iy) / 2 - math.hypot((self.Ix - self.Iy) / 2, self.Ixy)


def walls_of(channel: "Channel", arrangement: Arrangement = "single") -> list[Wall]:
    """Return the walls. The first channel's web lies along y; touching walls become one of twice the thickness."""
    first = _path(channel)
    if arrangement == "single":
        paths, shared = [first], 0
    elif arrangement == "back-to-back":
        paths, shared = [first, [(-x, y) for x, y in first]], 0
    else:  # the second channel's web lies under the first one's first flange
        paths, shared = [first, [(y, -x) for x, y in first]], 1
    walls = [Wall(start, end, channel.thickness) for path in paths for start, end in pairwise(path)]
    # The channels touch where coordinate number `shared` is zero.
    touching = [wall for wall in walls if wall.start[shared] == wall.end[shared] == 0]
    return [wall for wall in walls if wall not in touching] + _merged(touching, 1 - shared)


def section_of(walls: list[Wall]) -> Section:
    starts, ends = np.array([wall.start for wall in walls]), np.array([wall.end for wall in walls])
    areas = np.array([wall.width * wall.thickness for wall in walls])
    middles, spans = (starts + ends) / 2, ends - starts
    centroid = areas @ middles / areas.sum()
    arms = middles - centroid
    parallel_axis_terms = (arms.T * areas) @ arms
    about_own_middles = (spans.T * areas) @ spans / 12
    (Iy, Ixy), (_, Ix) = parallel_axis_terms + about_own_middles
    return Section(float(areas.sum()), float(Ix), float(Iy), float(Ixy))


def _path(channel: "Channel") -> list[Point]:
    h, b1, b2, c = channel.midline
    corners = [(b1, 0.0), (0.0, 0.0), (0.0, h), (b2, h)]
    points = np.array([(b1, c), *corners, (b2, h - c)] if c else corners)
    if channel.radius:
        r = channel.radius + channel.thickness / 2
        angles = np.linspace(0, math.pi / 2, _BEND_PIECES + 1)[:, None]
        along = np.sign(np.diff(points, axis=0))
        bends = [
            corner + r * ((np.sin(angles) - 1) * before + (1 - np.cos(angles)) * after)
            for corner, before, after in zip(points[1:-1], along[:-1], along[1:], strict=True)
        ]
        points = np.vstack([points[0], *bends, points[-1]])
    # Rounded, so that the points which two channels share are equal.
    return [(x, y) for x, y in np.round(points, 6).tolist()]


def _merged(walls: list[Wall], along: int) -> list[Wall]:
    """Cut collinear walls at each other's ends, and add their thicknesses where they overlap."""
    spans = [(*sorted((wall.start[along], wall.end[along])), wall.thickness) for wall in walls]
    ends = sorted({point for wall in walls for point in (wall.start, wall.end)})
    return [
        Wall(a, b, sum(t for low, high, t in spans if low <= a[along] and b[along] <= high)) for a, b in pairwise(ends)
    ]
