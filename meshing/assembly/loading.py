"""Loads a joint's mesh, so that the lengths that the program chose do not change the answer.

Each end is a rigid section that carries its forces, and the joint itself is restrained. Beyond a member's last weld,
its bending moment is kept constant.
"""

import numpy as np

from shelljoint.meshing.assembly.body import JointMesh
from shelljoint.meshing.assembly.load_points import LoadPoints
from shelljoint.meshing.assembly.rigid_fits import rigid_fit
from shelljoint.meshing.assembly.rods import add_rods
from shelljoint.meshing.assembly.spreading import face_shares
from shelljoint.meshing.assembly.supports import Controls, add_support, hold_joint, rigid_end
from shelljoint.meshing.drives import add_drive
from shelljoint.meshing.spread_loads import through_springs
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading, Wrench
from shelljoint.model.fe import Term
from shelljoint.model.fe.node_sets import JointSet

_NOTHING = 1e-9  # of the loads' scale
_OUT_OF_PLANE = 4  # an end's rotation about its y


def load_joint(joint: Assembly, mesh: JointMesh, loading: Loading) -> None:
    """Add the supports, and every load in the proportions that one drive keeps."""
    points = LoadPoints(joint.layout, mesh)
    controls = {end.name: rigid_end(points, end) for end in points.ends}
    for support in loading.supports:
        add_support(points, support, controls)
    for end in (end for end in points.ends if joint.members[end.member].guided):
        controls[end.name].restrain(mesh.model, _OUT_OF_PLANE)
    loads = []
    for number, (patch, wrench) in enumerate(loading.on_parts, 1):
        loads += _on_patch(points, f"load {number}", patch, wrench)
    hold_joint(points, joint, loading)
    carried = {end: _carried(points, joint, end, loading.at_ends[end.name]) for end in points.ends}
    for end, wrench in carried.items():
        loads += _at_end(points, joint, end, wrench, controls[end.name], _NOTHING * loading.scale)
    for end, wrench in carried.items():  # last, since they keep clear of every other load's nodes
        loads += _couples(points, end, wrench, _NOTHING * loading.scale * loading.arm)
    counts_tied_nodes = any(mesh.is_tied[nodes[nodes < len(mesh.is_tied)]].any() for nodes in points.counted)
    if joint.concrete or counts_tied_nodes:
        # An I section's web is tied right up to its ends, so the forces there balance only if all tied nodes are
        # counted. Those nodes also carry the reaction of the concrete. The node that tightens a bolt is left out,
        # because its force is the preload, which is no external force.
        take_ups = [bolt.take_up for bolt in mesh.model.bolts if bolt.take_up is not None]
        points.count(JointSet.TIES, np.setdiff1d(np.flatnonzero(mesh.is_tied), take_ups))
    modelled = loading.scale / 2 ** len(mesh.model.mirrors)  # so the travel is that of the whole joint
    add_drive(mesh.model, [(node, dof, force / modelled) for node, dof, force in loads])


def _on_patch(points: LoadPoints, name: str, patch: Patch, wrench: Wrench) -> list[Term]:
    model = points.model
    if (patch.point[model.mirrors] < 0).any():
        return []
    nodes, areas = points.patch(patch)
    planes = [axis for axis in model.mirrors if abs(patch.point[axis]) < 1e-6]
    forces = np.zeros_like(model.nodes)
    modelled = wrench.along(np.eye(3)) / 2 ** len(planes)
    rigid_fit(model, nodes, areas, wrench.point, planes).add_forces(forces, modelled)
    points.count(name, nodes)
    return through_springs(model, name, forces)


def _carried(points: LoadPoints, joint: Assembly, end: End, wrench: Wrench) -> Wrench:
    """Return the modelled share of an end's forces, about the section whose moment its rigid end carries."""
    share = 2.0 ** -len(points.planes_along(end))
    is_a_real_end = end.is_length_given or end.name in joint.supported
    there = wrench.about(end.tip if is_a_real_end else end.origin + end.root * end.axes[0])
    return Wrench(there.point, share * there.force, share * there.moment)


def _at_end(
    points: LoadPoints, joint: Assembly, end: End, wrench: Wrench, controls: Controls, least: float
) -> list[Term]:
    components = wrench.along(end.axes)
    loads = [controls.term(movement, components[movement]) for movement in range(1, 6)]
    N = components[0]
    if abs(N) > least:
        pulled = controls.shift if end.name in joint.supported else add_rods(points, joint, end, controls.shift)
        loads.append((pulled, 0, N))
    return loads


def _couples(points: LoadPoints, end: End, carried: Wrench, least: float) -> list[Term]:
    """Return axial forces, spread along a member, that cancel the change of moment which its shear would cause.

    The shear stresses are then those of a beam, while the moment stays as it is beside the last weld.
    """
    model, side = points.model, end.side
    couple = -np.cross(end.tip - carried.point, carried.force)
    if np.linalg.norm(couple) <= least:
        return []
    volumes = np.zeros(len(model.nodes))
    for mesh in points.mesh.walls[end.member].values():
        volumes += mesh.wall.thickness * face_shares(model, mesh, lambda uv: side * uv[..., 1] > end.root)
    nodes = np.flatnonzero(volumes[: len(points.is_taken)] * ~points.is_taken)
    nodes = np.setdiff1d(nodes, np.concatenate(points.counted))  # a force on those would count as an external one
    forces = np.zeros_like(model.nodes)
    fit = rigid_fit(model, nodes, volumes[nodes], end.tip, points.planes_along(end), along=end.axes[0])
    fit.add_forces(forces, np.append(np.zeros(3), couple))
    forces[np.abs(forces) < _NOTHING * np.abs(forces).max()] = 0.0
    return through_springs(model, f"{end.name} couples", forces)
