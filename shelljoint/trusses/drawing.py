"""Lays out the bars and nodes of a truss for the picture in its report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.parts import unit
from shelljoint.model.fe import Floats
from shelljoint.trusses.frame import Frame, plane_normal
from shelljoint.trusses.readers.conventions import towards_the_viewer
from shelljoint.trusses.results import NO_JOINT, NodeCheck
from shelljoint.trusses.structure import Structure

_WIDTH, _TALLEST, _MARGIN = 1000.0, 700.0, 40.0
_MOST_LABELS = 80  # the worst nodes get them
# The colour of a node up to each utilisation. They also differ in lightness, so that they can be printed in grey.
COLOURS = {0.5: "#c7e9c0", 0.8: "#74c476", 1.0: "#fdb32f", np.inf: "#b3261e"}


@dataclass(frozen=True)
class Dot:
    joint: NodeCheck
    x: float
    y: float
    colour: str
    label_side: int  # -1 above it, 1 below it, and 0 for none


@dataclass(frozen=True)
class Drawing:
    height: float
    radius: float
    lines: list[tuple[str, list[float]]]  # each member's name, and its ends
    dots: list[Dot]
    width: float = _WIDTH


def _view(frame: Frame, up: Floats) -> Floats:
    """Return the picture's right and up as rows: square to a planar truss, and obliquely from above for any other."""
    normal = plane_normal(frame.places)
    if normal is None:
        level = frame.places - np.outer(frame.places @ up, up)
        longest = np.linalg.eigh(np.cov(level.T))[1][:, -1]
        longest = longest * np.sign(longest[np.abs(longest).argmax()])
        normal = unit(np.cross(longest, up) + 0.35 * longest + 0.6 * up)
    else:
        normal = towards_the_viewer(normal, up)
    right = unit(np.cross(up, normal)) if abs(up @ normal) < 0.999 else np.array([1.0, 0.0, 0.0])
    return np.array([right, np.cross(normal, right)])


def drawing_of(structure: Structure, joints: Sequence[NodeCheck]) -> Drawing:
    frame, case = structure.frame, structure.case
    is_y_up = case.up == "y" or (not case.up and case.convention == "staad")
    up = np.eye(3)[1 if is_y_up else 2]
    flat = frame.places @ _view(frame, up).T * [1, -1]  # a picture's y runs downwards
    sizes = np.ptp(flat, axis=0).clip(1.0)
    scale = float(min((np.array([_WIDTH, _TALLEST]) - 2 * _MARGIN) / sizes))
    points = ((flat - flat.min(axis=0)) * scale + [(_WIDTH - scale * sizes[0]) / 2, _MARGIN]).round(1)
    ends = points[frame.bar_nodes]
    # A label goes on the side away from the node's bars, so add up how far they descend from it.
    descents = np.zeros(len(points))
    to_far_ends = ends[:, ::-1] - ends
    np.add.at(descents, frame.bar_nodes, to_far_ends[..., 1])
    dots = []
    for rank, joint in enumerate(joint for joint in joints if joint.layout != NO_JOINT):
        number, used = frame.numbers[joint.node], joint.utilisation
        colour = "#fff" if used is None else next(colour for most, colour in COLOURS.items() if used <= most)
        free_side = -1 if descents[number] > 0 else 1
        side = free_side if rank < _MOST_LABELS else 0
        x, y = points[number].tolist()
        dots.append(Dot(joint, x, y, colour, side))
    lines = [(bar.name, own.ravel().tolist()) for bar, own in zip(frame.bars, ends, strict=True)]
    radius = float(np.clip(0.2 * scale * np.median(frame.lengths), 2.5, 9))
    return Drawing(float(scale * sizes[1] + 2 * _MARGIN), radius, lines, dots[::-1])
