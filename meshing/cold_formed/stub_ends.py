"""How the ends of a stub or a long column are restrained, and how its top is moved."""

import math

import numpy as np

from shelljoint.meshing.links import collect, hold, mean_terms
from shelljoint.model.fe import FEModel, Floats, Ints, Restraint, Spring, Term
from shelljoint.model.fe.node_sets import StubSet
from shelljoint.model.fe.shapes import edge_weights
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.sections.open_section import whole_section

_ASSUMPTIONS = {
    "welded": "Both ends are welded to rigid plates that do not rotate.",
    "platens": "The cut ends bear on rigid platens: the walls can rotate there, but cannot slide or lift off.",
    "pinned": "The ends keep their shape, carry a uniform stress, and are free to rotate and warp.",
    "hinged": "Both ends are welded to rigid plates, which turn about the section's weak axis and about no other.",
}
_TURN, _TWIST = 0, 1  # the movements of a hinge's node


def end_arms(model: FEModel, nodes: Ints) -> Floats:
    """Return the (x, y) of an end's nodes from its centroid."""
    areas = _end_areas(model, nodes)
    return model.nodes[nodes, :2] - areas @ model.nodes[nodes, :2] / areas.sum()


def _end_areas(model: FEModel, nodes: Ints) -> Floats:
    return np.sum([b.thickness * edge_weights(model.nodes, b.nodes, nodes) for b in model.blocks], axis=0)


def add_ends(model: FEModel, stub: Stub) -> None:
    z = model.nodes[:, 2]
    bottom, top = np.flatnonzero(z < 1e-6), np.flatnonzero(z > stub.length - 1e-6)
    ram = model.add_node([0, 0, stub.length])
    model.sets |= {StubSet.BOTTOM: bottom, StubSet.TOP: top, StubSet.RAM: np.array([ram])}
    model.boundary_sets += [StubSet.BOTTOM, StubSet.TOP]
    model.assumptions.append(_ASSUMPTIONS[stub.ends.type])
    if stub.ends.type == "hinged":
        model.restraints += hold([ram], 0, 1)
        hinges = [_add_hinge(model, stub, bottom, 0, []), _add_hinge(model, stub, top, 1, [(ram, 2, 1.0)])]
        model.sets[StubSet.HINGES] = np.array(hinges)
        return
    model.restraints += hold([*bottom, *top, ram], 0, 1)
    if stub.ends.type == "pinned":
        # Only the mean movement of each end is prescribed, so the stress on it is uniform and it warps freely.
        for nodes, driver in ((bottom, []), (top, [(ram, 2, -1.0)])):
            terms = mean_terms(nodes, _end_areas(model, nodes), 2)
            model.equations.append(sorted(terms, key=lambda term: -term[2]) + driver)
    else:
        # The top platen is rigid. The ram's x and y freedoms hold its slopes along x and y, times the web's depth.
        model.restraints += hold(bottom, 2)
        for node, (x, y) in zip(top, end_arms(model, top) / stub.channel.web, strict=True):
            model.equations.append(collect([(int(node), 2, -1), (ram, 2, 1), (ram, 0, x), (ram, 1, y)]))


def _add_hinge(model: FEModel, stub: Stub, nodes: Ints, end: int, driver: list[Term]) -> int:
    """Join the nodes of the bottom (0) or the top (1) to a rigid plate, and return the node that turns with it."""
    level = end * stub.length
    depth = stub.channel.web  # the hinge's node holds its rotations times this length
    wx, wy = whole_section(stub).principal_directions[0]
    hinge = model.add_node([0, 0, level])
    model.restraints += hold([hinge], _TWIST, 2)
    cut = nodes[np.abs(model.nodes[nodes, 2] - level) < 1e-6]  # the rows in the weld would shift the centroid
    centroid = np.average(model.nodes[cut], axis=0, weights=_end_areas(model, cut))
    arms = (model.nodes[nodes] - centroid) / depth
    turns, twists = np.cross([-wy, wx, 0], arms), np.cross([0, 0, 1], arms)
    for node, turn, twist in zip(nodes.tolist(), turns, twists, strict=True):
        for dof in range(3):
            plate = [(hinge, _TURN, turn[dof]), (hinge, _TWIST, twist[dof]), *(driver if dof == 2 else [])]
            if followed := collect(plate):
                model.equations.append([(node, dof, -1.0), *followed])
            else:
                model.restraints += hold([node], dof)
    if stiffness := stub.ends.springs[end]:
        name = ("bottom", "top")[end]
        model.springs.append(Spring(f"{name} hinge", [(hinge, _TURN, 1.0)], stiffness / depth**2))
        model.assumptions.append(f"An elastic spring of {stiffness / 1e6:.4g} kN·m/rad restrains the {name} hinge.")
    return hinge


def twist_of_top(model: FEModel, stub: Stub) -> list[Restraint]:
    twist, top = math.radians(stub.ends.twist), model.sets[StubSet.TOP]
    if stub.ends.type == "hinged":
        return [Restraint(model.sets[StubSet.HINGES][1:], _TWIST, twist * stub.channel.web)]
    moves = twist * end_arms(model, top)[:, ::-1] * [-1, 1]  # a small rotation moves (x, y) along (-y, x)
    return [Restraint(top[i : i + 1], dof, moves[i, dof]) for i in range(len(top)) for dof in (0, 1)]
