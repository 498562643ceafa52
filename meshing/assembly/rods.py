"""A chain of rods along a member's axis, so that its axial force causes no second-order moment as the member bends."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shelljoint.meshing.assembly.load_points import LoadPoints
from shelljoint.meshing.assembly.rigid_fits import rigid_fit
from shelljoint.meshing.assembly.weighted_nodes import less
from shelljoint.meshing.drives import ROD_STIFFNESS
from shelljoint.meshing.links import hold
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End
from shelljoint.model.fe import Spring, Term


class _Anchor(NamedTuple):
    """A section at which the rods are joined to the member."""

    distance: float
    sideways: list[list[Term]]  # its movements


def add_rods(points: LoadPoints, joint: Assembly, end: End, shift: int) -> int:
    """Add the rods from an end, which the node `shift` moves, to its foot. Return the node on which the force acts."""
    model, planes = points.model, points.planes_along(end)
    free = [dof for dof in (1, 2) if not np.abs(end.axes[dof, planes]).sum() > 0.5]
    if not free:
        return shift
    anchors = [_anchor(points, end, distance, free) for distance in _distances(points, joint, end)]
    anchors.append(_Anchor(end.length, [[(shift, dof, 1.0)] for dof in free]))
    whole_area = sum(wall.profile.length * wall.thickness for wall in joint.layout.bodies[end.member].walls)
    area = whole_area / 2 ** len(planes)
    pulled = shift
    for number, (inner, outer) in enumerate(pairwise(anchors), 1):
        jack = model.add_node(end.origin + outer.distance * end.axes[0])
        length = outer.distance - inner.distance
        model.restraints += hold([jack], 1, 2)
        along = [(pulled, 0, 1.0), (jack, 0, -1.0)]
        across = list(map(less, outer.sideways, inner.sideways))
        stiffness = ROD_STIFFNESS * joint.steel_of(end.member).E * area / length
        model.springs.append(Spring(f"{end.name} rod {number}", along, stiffness, length, across))
        pulled = jack
    return pulled


def _distances(points: LoadPoints, joint: Assembly, end: End) -> list[float | None]:
    """Return where the anchors are, with None for a brace's foot. They are further apart away from the joint."""
    member, size = joint.members[end.member], joint.layout.bodies[end.member].size
    has_a_foot = bool(member.on) and member.start is None and not member.slot
    distances: list[float | None] = [None] if has_a_foot else []
    distance = points.first_section(end) + (size if has_a_foot else 0.0)
    while distance < end.length - size or not distances:
        distances.append(distance)
        distance += max(size, (distance - end.root) / 3)
    return distances


def _anchor(points: LoadPoints, end: End, distance: float | None, free: list[int]) -> _Anchor:
    nodes = points.section(end.member, None if distance is None else end.side * distance)
    along = float((points.model.nodes[nodes].mean(axis=0) - end.origin) @ end.axes[0])
    centre = end.origin + along * end.axes[0]
    fit = rigid_fit(points.model, nodes, np.ones(len(nodes)), centre, points.planes_along(end))
    return _Anchor(along, [fit.terms(np.append(end.axes[dof], np.zeros(3))) for dof in free])
