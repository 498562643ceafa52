"""Gauges of the indentation and rotation of each foot on its tube, and of the opening between plates."""

import numpy as np

from shelljoint.meshing.assembly.body import JointMesh
from shelljoint.meshing.links import collect
from shelljoint.meshing.ties import followers_of
from shelljoint.model.assembly.bolting import Pressing
from shelljoint.model.assembly.feet import Foot, feet_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.openings import under_the_welds
from shelljoint.model.fe import Floats, Term
from shelljoint.model.fe.node_sets import JointSet

_CLEAR = 0.5  # widths of the tube, from a foot to the sections whose twist is the tube's own


def add_gauges(joint: Assembly, mesh: JointMesh) -> None:
    """Add for each foot its mean sinking, and the differences between its two crowns and its two saddles, in mm."""
    model, feet = mesh.model, feet_of(joint)
    for number, foot in enumerate(feet):
        is_faced = any(map(foot.faces, feet)) or _is_through(joint, foot)
        sinking = _sinking(mesh, foot, is_faced=is_faced)
        width = float((foot.points[3] - foot.points[2]) @ foot.across)
        readings = {
            "sinking": [term for terms in sinking for term in _times(terms, 1 / 4)],
            "turning": sinking[0] + _times(sinking[1], -1),
            "tipping": sinking[2] + _times(sinking[3], -1) + _times(_twist(joint, mesh, foot), width),
        }
        model.gauges |= {JointSet.gauge(number, name): collect(terms) for name, terms in readings.items()}
    for number, pressing in enumerate(joint.layout.bolting.pressings):
        openings = _openings(joint, mesh, pressing)
        model.gauges |= {JointSet.opening(number, point): terms for point, terms in enumerate(openings)}
    if nodes := sorted({node for terms in model.gauges.values() for node, _, _ in terms}):
        model.sets[JointSet.GAUGED] = np.array(nodes)


def _openings(joint: Assembly, mesh: JointMesh, pressing: Pressing) -> list[list[Term]]:
    """Return how far two faces part, at points under the welds on either."""
    points = under_the_welds(joint.layout, pressing)
    if not len(points):
        return []
    wall = joint.layout.bodies[pressing.part].walls[pressing.wall]
    away = -pressing.side * wall.normal(wall.locate(points[0])[0])
    own = _movements(mesh, points, away, pressing.part)
    if pressing.other_wall is None:
        return own
    return [a + _times(b, -1) for a, b in zip(own, _movements(mesh, points, away, pressing.other), strict=True)]


def _is_through(joint: Assembly, foot: Foot) -> bool:
    return foot.part in joint.plates and joint.plates[foot.part].through


def _times(terms: list[Term], factor: float) -> list[Term]:
    return [(node, dof, factor * weight) for node, dof, weight in terms]


def _movements(mesh: JointMesh, points: Floats, direction: Floats, *parts: str) -> list[list[Term]]:
    """Return the terms of each point's movement in a direction. A point that symmetry leaves out mirrors another."""
    model = mesh.model
    flips = model.flips_of(points)
    bricks = mesh.bricks_of(*(parts or mesh.walls))
    found = followers_of(model.nodes, points * flips, bricks)
    return [
        collect((node, dof, w * towards[dof]) for node, w in zip(masters, weights, strict=True) for dof in range(3))
        for masters, weights, towards in zip(found.masters, found.weights, flips * direction, strict=True)
    ]


def _sinking(mesh: JointMesh, foot: Foot, is_faced: bool) -> list[list[Term]]:
    """Return how far each of a foot's points sinks towards the tube's far side, or its axis if that side is loaded."""
    directions = [foot.across, -foot.across] if is_faced else [-foot.normal]
    stations = foot.stations.clip(*foot.tube.walls[0].span)
    references = [_movements(mesh, foot.on_tube(direction, stations), foot.normal) for direction in directions]
    return [
        _times(own, -1) + [term for terms in others for term in _times(terms, 1 / len(others))]
        for own, *others in zip(_movements(mesh, foot.points, foot.normal), *references, strict=True)
    ]


def _twist(joint: Assembly, mesh: JointMesh, foot: Foot) -> list[Term]:
    """Return the tube's own rotation about its axis beside a foot: its walls' movement round it, over their area."""
    tube, clear = foot.tube, _CLEAR * foot.tube_width
    stations = np.array([foot.stations.min() - clear, foot.stations.max() + clear])
    (wall,) = tube.walls
    stations = stations.clip(wall.span[0] + (clear if joint.members[tube.name].on else 0.0), wall.span[1])
    sides = [foot.normal, foot.across, -foot.normal, -foot.across]
    points = [foot.on_tube(side, stations) for side in sides]
    arms = [float((own[0] - tube.origin) @ side) for own, side in zip(points, sides, strict=True)]
    return [
        term
        for own, side, arm in zip(points, sides, arms, strict=True)
        for terms in _movements(mesh, own, np.cross(tube.axes[0], side))
        for term in _times(terms, 1 / (8 * arm))
    ]
