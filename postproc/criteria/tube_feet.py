"""The indentation and rotation of each brace's foot, where it meets the chord, against Lu and others (1994)."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import History
from shelljoint.model.planar.description import HollowJoint


def measured_braces(joint: HollowJoint, model: FEModel) -> list[str]:
    """Return the braces whose feet were recorded. A folder of release 0.1 has brace 1's alone."""
    return [name for name in joint.braces if TubeSet.foot(name) in model.sets]


def _sinking(joint: HollowJoint, model: FEModel, history: History, brace: str) -> Floats:
    """Return (increments, 4): how far a foot's left end, two sides and right end sink into the chord.

    That is towards the chord's underside, or in an X joint towards its axis.
    """
    name = TubeSet.foot(brace)
    x, _, z = model.nodes[model.sets[name]].T
    rises = history.displacements[name][:, :, 1]
    middle = (x.min() + x.max()) / 2

    def on_side(side: Floats) -> Floats:
        order = np.flatnonzero(side)[np.argsort(x[side])]
        return np.array([np.interp(middle, x[order], rise[order]) for rise in rises])

    # All the nodes of a rectangular brace's cross wall have the same x. The small term picks the middle one.
    left, right = (rises[:, np.argmin(sign * x + 1e-4 * np.abs(z))] for sign in (1, -1))
    foot = np.column_stack([left, on_side(z >= 0), on_side(z >= 0 if model.mirrors else z <= 0), right])
    if joint.layout == "X":
        return foot if brace == TubeSet.FAR_BRACE else -foot
    under_x = model.nodes[model.sets[TubeSet.UNDERSIDE], 0]
    stations = [x.min(), middle, middle, x.max()]
    under = [np.interp(stations, under_x, rise) for rise in history.displacements[TubeSet.UNDERSIDE][:, :, 1]]
    return np.reshape(under, (-1, 4)) - foot


def indentation(joint: HollowJoint, model: FEModel, history: History, brace: str = "brace1") -> Floats:
    """Return the mean in mm of a foot's crown and saddle points; in an X joint, of both feet."""
    feet = [brace, TubeSet.FAR_BRACE] if joint.layout == "X" else [brace]
    return np.mean([_sinking(joint, model, history, foot).mean(axis=1) for foot in feet], axis=0)


def deformation_shares(joint: HollowJoint, model: FEModel, history: History) -> dict[str, Floats]:
    """Return how much of each limit is used, by the name of its criterion."""
    shares, limits = {}, joint.limits
    for name in measured_braces(joint, model):
        brace = joint.braces[name]
        left, front, back, right = _sinking(joint, model, history, name).T
        length, _, width = np.ptp(model.nodes[model.sets[TubeSet.foot(name)]], axis=0)
        sunk = indentation(joint, model, history, name)
        shares[f"{limits.indentation_words} at {name}"] = np.abs(sunk) / (limits.indentation * joint.chord.b)
        turned = np.abs(left - right) / length / limits.foot_rotation(joint.chord.b, brace.h)
        tipped = np.abs(front - back) / width / limits.foot_rotation(joint.chord.b, brace.b)
        shares[f"rotation limit at {name}"] = np.hypot(turned, tipped)
    return shares
