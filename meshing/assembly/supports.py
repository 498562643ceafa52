"""Rigid sections, the supports that act on them, and the springs that keep a joint from drifting."""

from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.assembly.bricks import MIDDLE
from shelljoint.meshing.assembly.load_points import LoadPoints
from shelljoint.meshing.assembly.rigid_fits import rigid_fit, symmetric_motions
from shelljoint.meshing.links import hold, planes_through, rigid_section, split_collapsed
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading, PlacedSupport
from shelljoint.model.fe import FEModel, Floats, Ints, Spring, Term
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.planar.description import RIGID

_HOLDING_STIFFNESS = 1e7  # N/mm


@dataclass(frozen=True)
class Controls:
    """The two nodes that move a rigid section. The second one's movements are its rotations times `arm`."""

    shift: int
    turn: int
    arm: float
    planes: list[int]  # of symmetry, that cut the section

    def term(self, movement: int, factor: float = 1.0) -> Term:
        """Return the term of a movement (0 to 2) or a rotation (3 to 5)."""
        return (self.shift, movement, factor) if movement < 3 else (self.turn, movement - 3, factor / self.arm)

    def restrain(self, model: FEModel, movement: int) -> None:
        node, dof, _ = self.term(movement)
        model.restraints += hold([node], dof)


def rigid_end(points: LoadPoints, end: End) -> Controls:
    arm = points.layout.bodies[end.member].size / 2
    return _rigid(points, JointSet.end(end.name), points.ring(end), end.tip, end.axes, arm, turns_far=True)


def _rigid(
    points: LoadPoints, name: str, nodes: Ints, centre: Floats, axes: Floats, arm: float, *, turns_far: bool
) -> Controls:
    model, planes = points.model, planes_through(points.model, nodes)
    led = nodes[~points.mesh.is_follower[nodes]]
    copies, _ = split_collapsed(model, led)
    model.restraints += [hold(copies[model.nodes[copies, axis] == 0], axis)[0] for axis in planes]
    shift, turn = rigid_section(model, np.append(led, copies), centre, axes, arm, turns_far=turns_far)
    controls = Controls(shift, turn, arm, planes)
    to_own_axes = np.abs(np.kron(np.eye(2), axes))  # for the translations and the rotations alike
    is_barred = to_own_axes @ ~symmetric_motions(planes) > 0.5
    for movement in np.flatnonzero(is_barred).tolist():
        controls.restrain(model, movement)
    points.count(name, np.concatenate([nodes, copies, points.mesh.copies_of(nodes)]))
    points.take_as_rigid(nodes)
    return controls


def add_support(points: LoadPoints, support: PlacedSupport, ends: dict[str, Controls]) -> None:
    place, name = support.place, JointSet.support(support.name)
    controls = ends.get(place.name) if isinstance(place, End) else _rigid_patch(points, name, place)
    if controls is None:  # symmetry leaves it out
        return
    for movement, stiffness in support.holds.items():
        if stiffness == RIGID:
            controls.restrain(points.model, movement)
        else:
            modelled = stiffness / 2 ** len(controls.planes)
            points.model.springs.append(Spring(f"{name} {movement}", [controls.term(movement)], modelled))


def _rigid_patch(points: LoadPoints, name: str, patch: Patch) -> Controls | None:
    """A support on a part keeps its patch flat, as a bearing does."""
    nodes, _ = points.patch(patch, level=MIDDLE + 2 * patch.side)
    arm = points.layout.bodies[patch.part].size / 2
    return _rigid(points, name, nodes, patch.point, np.eye(3), arm, turns_far=False) if len(nodes) else None


def hold_joint(points: LoadPoints, joint: Assembly, loading: Loading) -> None:
    """Restrain the chord beside the joint against each rigid-body motion that the supports leave free.

    The loads are in equilibrium, so these springs carry only the small imbalance that the deformation causes.
    """
    if not len(loading.free_motions):
        return
    model, nodes = points.model, _held_nodes(points, joint)
    fit = rigid_fit(model, nodes, np.ones(len(nodes)), np.zeros(3), model.mirrors)
    _, strengths, motions = np.linalg.svd(loading.free_motions * symmetric_motions(model.mirrors))
    rank = int((strengths > 1e-6).sum())
    for number, motion in enumerate(motions[:rank], 1):
        terms = fit.terms(motion * np.repeat([1, loading.arm], 3))
        model.springs.append(Spring(f"{JointSet.HELD} {number}", terms, _HOLDING_STIFFNESS))


def _held_nodes(points: LoadPoints, joint: Assembly) -> Ints:
    chord = joint.first_member, joint.partner_of(joint.first_member)
    chord_ends = [end for end in points.ends if end.member in chord]
    ends = chord_ends or points.ends[:1]
    if ends:
        return np.concatenate([points.section(end.member, end.side * points.first_section(end)) for end in ends])
    capped = next(name for name in joint.members if name in points.mesh.walls)
    return points.section(capped, float(np.mean(joint.layout.bodies[capped].walls[0].span)))
