"""Linear equations that join groups of nodes. CalculiX's own rigid bodies fail on shells."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints, Restraint, Term
from shelljoint.model.fe.shapes import SMOOTH, node_normals

_NEGLIGIBLE = 1e-9


def hold(nodes: Ints | list[int], *dofs: int) -> list[Restraint]:
    return [Restraint(np.asarray(nodes), dof) for dof in dofs]


def clamp_edges(model: FEModel, nodes: Ints, axis: int) -> list[Restraint]:
    """Return the restraints that stop shell edges, in a plane normal to `axis`, from rotating out of that plane.

    A node on a smooth wall is restrained about one axis, the one nearest to its edge. CalculiX would turn a second
    restraint, about the wall's normal, into an ill-posed constraint that stalls the iterations. Where walls meet at an
    angle, both restraints are needed.
    """
    normals: dict[int, list[Floats]] = defaultdict(list)
    for block in model.blocks:
        if block.shape in ("quad8", "tri6"):
            cells = block.nodes[np.isin(block.nodes, nodes).any(axis=1)]
            found = node_normals(block.shape, model.nodes[cells])
            for node, normal in zip(cells.ravel().tolist(), found.reshape(-1, 3), strict=True):
                normals[node].append(normal)
    others = [other for other in range(3) if other != axis]
    held: dict[int, list[int]] = {other: [] for other in others}
    for node in nodes.tolist():
        first = normals[node][0]
        is_smooth = min(first @ normal for normal in normals[node]) > SMOOTH
        along_the_edge = min(others, key=lambda i: abs(first[i]))
        for other in [along_the_edge] if is_smooth else others:
            held[other].append(node)
    return [Restraint(np.array(members), 3 + other) for other, members in held.items() if members]


def symmetry(model: FEModel, nodes: Ints, axis: int) -> list[Restraint]:
    """Return the restraints of shell nodes on a plane of symmetry normal to `axis`."""
    return hold(nodes, axis) + clamp_edges(model, nodes, axis)


def collect(terms: Iterable[Term]) -> list[Term]:
    """Add up the terms of each degree of freedom, in their order, and drop those that vanish."""
    sums: dict[tuple[int, int], float] = defaultdict(float)
    for node, dof, coefficient in terms:
        sums[int(node), dof] += float(coefficient)
    return [(node, dof, value) for (node, dof), value in sums.items() if abs(value) > _NEGLIGIBLE]


def mean_terms(nodes: Ints, weights: Floats, dof: int, factor: float = 1.0) -> list[Term]:
    """Return the terms of a weighted mean displacement, times `factor`."""
    return collect((node, dof, factor * w) for node, w in zip(nodes, weights / weights.sum(), strict=True))


def planes_through(model: FEModel, nodes: Ints) -> list[int]:
    """Return the axes of the planes of symmetry on which any of the nodes lies."""
    return [axis for axis in model.mirrors if (model.nodes[nodes, axis] == 0).any()]


def rigid_section(
    model: FEModel, nodes: Ints, centre: Floats, axes: Floats, arm: float, *, turns_far: bool = False
) -> tuple[int, int]:
    """Make nodes follow a rigid body under small rotations, and return its two control nodes.

    The first node's displacements are the translations along the rows of `axes`. The second node's are the rotations
    about those axes times `arm`, so that both nodes carry forces of a similar size.

    A large rotation shortens the section as seen along the first axis, which linear equations would resist. With
    `turns_far` it may stretch evenly across that axis, and the controls give the rotation's sine.
    """
    shift, turn = model.add_node(centre), model.add_node(centre)
    stretch = model.add_node(centre) if turns_far else None
    for node in nodes:
        _, y, z = axes @ (model.nodes[node] - centre) / arm
        modes = {shift: axes, turn: np.cross(axes, model.nodes[node] - centre) / arm}
        if stretch is not None:
            modes[stretch] = np.array([z * axes[1] + y * axes[2], y * axes[1], z * axes[2]])
        for dof in model.unmirrored_dofs(node):
            terms = [(control, i, moves[i, dof]) for control, moves in modes.items() for i in range(3)]
            model.equations.append(collect([(node, dof, -1.0), *terms]))
    if stretch is not None:  # a plane of symmetry lets the section turn about its normal alone
        normals = [int(np.argmax(np.abs(axes[:, axis]))) for axis in planes_through(model, nodes)]
        if normals:
            model.restraints += hold([stretch], *sorted({0, *normals}))
    return shift, turn


def split_collapsed(model: FEModel, nodes: Ints) -> tuple[Ints, Ints]:
    """Give a brick that has one of these nodes more than once a new node for each repeat.

    Return the new nodes and their originals. Use it for nodes that equations eliminate: CalculiX assembles a wrong
    stiffness for a brick that repeats one, and a linear solve is then out of equilibrium.
    """
    originals = []
    for block in model.blocks:
        is_same = block.nodes[:, :, None] == block.nodes[:, None, :]
        first_position = is_same.argmax(axis=2)  # of each node within its element
        is_first = first_position == np.arange(block.nodes.shape[1])
        is_repeat = ~is_first & np.isin(block.nodes, nodes)
        originals.append(block.nodes[is_repeat])
        block.nodes[is_repeat] = len(model.nodes) + np.arange(is_repeat.sum())
        model.nodes = np.vstack([model.nodes, model.nodes[originals[-1]]])
    repeated = np.concatenate(originals)
    return np.arange(len(model.nodes) - len(repeated), len(model.nodes)), repeated
