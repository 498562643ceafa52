"""The share of a loaded end's movement that a frame of beams already has, from the linear solve.

What is left is the joint's own, at the chord's face.
"""

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.planar.description import HollowJoint
from shelljoint.postproc.criteria.volumes import volume_samples

_SLICE = 1 / 8  # of the chord's depth: the standard deviation of the weights along it


def _chord_motion(joint: HollowJoint, elastic: Solved) -> tuple[Floats, Floats]:
    """Return the movement and the rotation of the chord's section under brace 1, as a whole."""
    model, fields = elastic.model, elastic.raw.fields
    assert fields
    if joint.layout == "X":  # the two braces' actions balance
        return np.zeros(3), np.zeros(3)
    cells = fields.cells[np.isin(fields.cell_block, [i for i, b in enumerate(model.blocks) if b.part == "chord"])]
    places, volumes, functions = volume_samples(fields, cells)
    u, v, w = (functions @ fields.frames[-1].displacement[cells]).reshape(-1, 3).T
    x, y, z = places.T
    foot = -joint.chord.h / 2 * joint.brace1.cos / joint.brace1.sin
    weights = volumes * np.exp(-(((x - foot) / (_SLICE * joint.chord.h)) ** 2) / 2)
    y = y - weights @ y / weights.sum()
    twist = weights @ (y * w - z * v) / (weights @ (y**2 + z**2))
    rotation = np.array([twist, weights @ (z * u) / (weights @ z**2), -(weights @ (y * u)) / (weights @ y**2)])
    return np.array([u, v, w]) @ weights / weights.sum(), rotation


def members_movement(joint: HollowJoint, elastic: Solved, action: float) -> float:
    """Return the members' share of the movement in mm or radians, in the direction of an action in N or N·mm."""
    brace = joint.brace1
    shift, rotation = _chord_motion(joint, elastic)
    length = brace.length - joint.chord.h / 2 / brace.sin  # outside the chord
    E = brace.steel.E
    if joint.action == "moment":
        return action * length / (E * brace.I) + float(rotation[2])
    if joint.action == "out-of-plane-moment":
        return action * length / (E * brace.turned.I) + float(rotation[:2] @ [brace.sin, brace.cos])
    at_face = shift[:2] + np.array([-rotation[2] * joint.chord.h / 2, 0])
    outwards = float(at_face @ [-brace.cos, brace.sin])
    return action * length / (E * brace.A) + (outwards if joint.action == "tension" else -outwards)
