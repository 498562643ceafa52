"""Fields averaged over a few thicknesses of wall near a joint's feet. Unlike peaks, they converge with the mesh."""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.spatial import KDTree

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import Fields
from shelljoint.model.planar.description import HollowJoint
from shelljoint.postproc.criteria.tube_feet import measured_braces
from shelljoint.postproc.criteria.volumes import volume_samples

GAUGE_LENGTH = 5.0  # thicknesses: the diameter of the ball in which a wall is averaged
_CENTRE_SPACING = 0.5  # thicknesses


def _largest_means(joint: HollowJoint, model: FEModel, fields: Fields, part: str, values: Floats) -> Floats:
    feet = model.nodes[np.concatenate([model.sets[TubeSet.foot(name)] for name in measured_braces(joint, model)])]
    blocks = [index for index, block in enumerate(model.blocks) if block.part == part]
    reach = joint.chord.h / 2 + joint.brace1.weld
    return largest_means(fields, blocks, joint.members[part].thickness, values, feet, reach)


def largest_means(fields: Fields, blocks: list[int], t: float, values: Floats, near: Floats, reach: float) -> Floats:
    """Return, for each row of nodal values, the largest mean over a ball of GAUGE_LENGTH thicknesses in a wall.

    Only balls whose centres are within `reach` of one of the points `near` count.
    """
    radius, feet = GAUGE_LENGTH * t / 2, KDTree(near)
    cells = fields.cells[np.isin(fields.cell_block, blocks)]
    to_the_feet = feet.query(fields.points[cells])[0].min(axis=1)
    cells = cells[to_the_feet < reach + radius]
    if not len(cells):
        return np.zeros(len(values))
    places, volumes, functions = volume_samples(fields, cells)
    sampled = (values[:, cells] @ functions.T).reshape(len(values), -1)
    # Only where the field is high can a ball hold the largest mean.
    is_candidate = (feet.query(places)[0] < reach) & (sampled[-1] >= sampled[-1].max() / 20)
    if not is_candidate.any():
        return np.zeros(len(values))
    _, first = np.unique(np.round(places[is_candidate] / (_CENTRE_SPACING * t)), axis=0, return_index=True)
    tree, largest = KDTree(places), np.zeros(len(values))
    for centres in np.array_split(places[is_candidate][first], 1 + len(first) // 300):
        pairs = KDTree(centres).sparse_distance_matrix(tree, radius, output_type="ndarray")
        weights = csr_array(coo_array((volumes[pairs["j"]], (pairs["i"], pairs["j"])), (len(centres), len(places))))
        means = weights @ sampled.T / weights.sum(axis=1)[:, None]
        largest = np.maximum(largest, means.max(axis=0))
    return largest


def averaged_plastic_strain(joint: HollowJoint, model: FEModel, fields: Fields) -> Floats:
    """Return the largest averaged equivalent plastic strain in any wall, for each frame."""
    strains = np.array([frame.plastic_strain for frame in fields.frames])
    return np.max([_largest_means(joint, model, fields, part, strains) for part in joint.members], axis=0)


def averaged_stress_share(joint: HollowJoint, model: FEModel, fields: Fields) -> float:
    """Return the last frame's largest averaged von Mises stress over fy. A joint's curve bends as this passes 1."""
    stress = fields.frames[-1].von_mises[None]
    return max(
        float(_largest_means(joint, model, fields, part, stress)[0]) / tube.steel.yield_stress
        for part, tube in joint.members.items()
    )
