"""Where the parting of two bolted faces is measured, and over which depth it counts as a rotation."""

import numpy as np

from shelljoint.model.assembly.bolting import Pressing
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import Floats

_DIRECTIONS = 16


def under_the_welds(layout: Layout, pressing: Pressing) -> Floats:
    """Return the outermost points of the touching faces on whose backs a part stands."""
    wall = layout.bodies[pressing.part].walls[pressing.wall]
    hosts = [
        name for name in (pressing.part, pressing.other) if name in layout.bodies and not layout.bodies[name].section
    ]
    feet = np.vstack([np.zeros((0, 3)), *(j.points for j in layout.joinings if j.weld.host in hosts)])
    uv = wall.locate(feet)[0]
    points = wall.place(uv, pressing.side * wall.thickness / 2)
    is_between = wall.within(uv) < 0
    if pressing.other_wall is not None:
        is_between &= layout.bodies[pressing.other].walls[pressing.other_wall].to_steel(points) < TOUCHING
    if not is_between.any():
        return np.zeros((0, 3))
    # Take the furthest point in each direction. Along a straight edge, prefer the point nearest to its middle.
    directions = np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
    flat = uv[is_between] @ [1, 1j]
    rotated = np.outer(flat - flat.mean(), 1 / directions)
    along, beside = rotated.real, rotated.imag
    furthest = (along - 1e-3 * np.abs(beside)).argmax(axis=0)
    return points[is_between][np.unique(furthest)]


def depth_of(layout: Layout, pressing: Pressing) -> float:
    """Return the depth in mm of what stands on two touching faces: its larger extent along the plate's axes."""
    wall = layout.bodies[pressing.part].walls[pressing.wall]
    return float(np.ptp(wall.locate(under_the_welds(layout, pressing))[0], axis=0).max())
