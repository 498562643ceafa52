"""The lowest buckling mode of a joint, as the shape of its imperfection."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.drives import pushed_by
from shelljoint.meshing.steel import elastic_copy
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.fe import FEModel, Floats, Step
from shelljoint.model.fe.raw import Solved

_MODES = 3


@dataclass(frozen=True)
class Buckle:
    factor: float
    part: str  # that moves most
    shape: Floats  # at the model's nodes, with a height of 1 in that part


def buckling_model(model: FEModel, travel: float) -> FEModel:
    """Return the model whose buckling factors are multiples of the load at this travel."""
    return replace(elastic_copy(model), steps=[Step("buckling", pushed_by(model, travel), modes=_MODES)])


def lowest_buckle(layout: Layout, modes: Solved, elastic: Solved) -> Buckle | None:
    """Return the lowest mode, with the sign that adds to the wall's bending under load, since that is the weaker."""
    model, fields = modes.model, modes.raw.fields
    positive = [(factor, index) for index, factor in enumerate(modes.raw.buckling_factors) if factor > 0]
    if not positive or not fields:
        return None
    factor, index = min(positive)
    mode = np.zeros_like(model.nodes)
    mode[np.vstack([block.nodes for block in model.blocks])] = fields.frames[index].displacement[fields.cells]
    in_the_joint = {part: _within_the_joint(layout, model, part) for part in model.parts if part in layout.bodies}
    heights = {part: np.linalg.norm(mode[nodes], axis=1).max(initial=0.0) for part, nodes in in_the_joint.items()}
    part = max(heights, key=heights.__getitem__)
    nodes = in_the_joint[part]
    bending = _movements_at(elastic, model.nodes[nodes])
    sense = 1 if (mode[nodes] * (bending - bending.mean(axis=0))).sum() >= 0 else -1
    return Buckle(factor, part, sense * mode / heights[part])


def _within_the_joint(layout: Layout, model: FEModel, part: str) -> np.ndarray:
    """Return a part's nodes, without a member's free length, which only swings as the joint buckles."""
    nodes = model.part_nodes(part)
    for end in layout.ends_of(part):
        nodes = nodes[(model.nodes[nodes] - end.origin) @ end.axes[0] < end.root + layout.bodies[part].size / 2]
    return nodes


def _movements_at(solved: Solved, points: Floats) -> Floats:
    fields = solved.raw.fields
    assert fields
    flips = solved.model.flips_of(points)
    return flips * fields.frames[-1].displacement[KDTree(fields.points).query(points * flips)[1]]
