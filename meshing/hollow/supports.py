"""The supports on the ends of a joint's tubes."""

from collections.abc import Collection
from itertools import product

import numpy as np

from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.placing import end_axis
from shelljoint.meshing.links import collect, hold, rigid_section, symmetry
from shelljoint.model.fe import FEModel, Ints, Spring, Term
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.planar.description import RIGID, CornerPlate, HeldEnd, HollowJoint


def add_ends(model: FEModel, joint: HollowJoint, tubes: dict[str, Axis], loaded: Collection[str]) -> None:
    """Support each end and any plane of symmetry. The `loaded` ends are left free along their tubes."""
    on_plane = np.flatnonzero(model.nodes[:, 2] == 0)  # taken before the ends add their control nodes
    chord_ends = [end for end in ("chord_left", "chord_right") if end in joint.ends]  # an open one is not among them
    for end in (*chord_ends, *(name for name in tubes if name != "chord")):
        axis, held = end_axis(end, tubes), joint.ends.get(end, joint.ends["brace1"])
        ring = axis.at_its_end(model, end if end in tubes else "chord")
        if end in loaded:
            load_end(model, ring, axis, held, end, turns_far=joint.is_bent or bool(joint.chord.sides))
        else:
            hold_end(model, end, ring, axis, held)
        model.boundary_sets.append(end)
    if model.mirrors:
        model.restraints += hold(on_plane, 2) if model.is_solid else symmetry(model, on_plane, 2)


def _controls(model: FEModel, name: str, ring: Ints, axis: Axis, turns_far: bool = False) -> tuple[int, int]:
    """Make an end rigid. Its controls move along the tube, across it, and out of the joint's plane."""
    axes = np.array([axis.direction, axis.across, [0, 0, 1]])
    shift, turn = rigid_section(model, ring, axis.end, axes, axis.half_depth, turns_far=turns_far)
    if model.mirrors:
        model.restraints += hold([shift], 2) + hold([turn], 0, 1)
    model.sets |= {name: ring, TubeSet.control(name): np.array([shift]), TubeSet.turning(name): np.array([turn])}
    return shift, turn


def load_end(
    model: FEModel, ring: Ints, axis: Axis, held: HeldEnd, name: str = TubeSet.LOADED_END, *, turns_far: bool = False
) -> None:
    shift, turn = _controls(model, name, ring, axis, turns_far)
    if held.across:
        model.restraints += hold([shift], 1, 2)
    if held.turning:
        model.restraints += hold([turn], 0, 1, 2)


def hold_end(model: FEModel, name: str, ring: Ints, axis: Axis, held: HeldEnd) -> None:
    if held.plate:
        _hold_plate(model, name, ring, axis, held.plate, held.slides)
        return
    if held.is_fixed:
        model.sets[name] = ring
        model.restraints += hold(ring, 0, 1, 2)
        return
    shift, turn = _controls(model, name, ring, axis)
    model.restraints += hold([shift], 2) + hold([turn], 0, 1)
    share = 0.5 if model.mirrors else 1.0
    freedoms = {
        "axial": (shift, 0, held.along),
        "transverse": (shift, 1, held.across),
        "rotational": (turn, 2, held.turning / axis.half_depth**2),
    }
    for label, (node, dof, stiffness) in freedoms.items():
        if stiffness == RIGID:
            model.restraints += hold([node], dof)
        elif stiffness:
            model.springs.append(Spring(f"{name} {label}", [(node, dof, 1.0)], share * stiffness))


def _hold_plate(model: FEModel, name: str, ring: Ints, axis: Axis, plate: CornerPlate, slides: bool) -> None:
    nodes = axis.at_its_end(model, f"{name}_plate")
    distance = np.linalg.norm(model.nodes[nodes] - axis.end, axis=1)
    corners = nodes[distance > distance.max() - 1e-4]
    model.sets[name] = np.union1d(nodes, ring) if plate.bearing else corners
    frame: list[Term] = []  # the movement along the tube of what the plate is bolted to
    if slides:
        control = model.add_node(axis.end)
        model.sets[TubeSet.control(name)] = np.array([control])
        model.restraints += hold([control], 1, 2) + hold(corners, 2)
        frame = [(control, 0, -1.0)]
        for node, dof in product(corners.tolist(), (0, 1)):
            model.equations.append(collect([(node, dof, 1.0), (control, 0, -axis.direction[dof])]))
    else:
        model.restraints += hold(corners, 0, 1, 2)
    if plate.bearing:
        main = int(np.argmax(np.abs(axis.direction)))
        for node in np.setdiff1d(nodes, corners).tolist():
            model.equations.append(collect((node, dof, axis.direction[dof]) for dof in (main, 1 - main)) + frame)
