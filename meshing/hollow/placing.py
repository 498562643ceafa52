"""Where a joint's tubes stand: truly, and as the mid-surfaces of a shell model."""

import math
from dataclasses import replace

import numpy as np

from shelljoint.meshing.hollow.axes import Axis, Foot
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.planar.description import BraceMember, HollowJoint

_ALONG_CHORD = np.array([1.0, 0, 0])
HALF_TURN = np.array([-1.0, -1, 1])  # about z, which takes an X joint's brace to the far one


def true_axes(joint: HollowJoint) -> dict[str, Axis]:
    """Return the chord, brace 1 and any brace 2."""

    def brace_axis(brace: BraceMember, x: float, lean: int) -> Axis:
        angle = math.radians(brace.angle)
        direction = np.round([lean * math.cos(angle), math.sin(angle), 0], 15)
        return Axis.of(brace, x * _ALONG_CHORD, direction, brace.length, brace.weld)

    left, right = joint.chord.span
    axes = {"chord": replace(Axis.of(joint.chord, np.zeros(3), _ALONG_CHORD, right), back_length=-left)}
    axes["brace1"] = brace_axis(joint.brace1, 0.0, -1)
    if joint.layout == "K":
        axes["brace2"] = brace_axis(joint.brace2, joint.spacing.offset, 1)
    return axes


def with_far_brace(joint: HollowJoint, axes: dict[str, Axis]) -> dict[str, Axis]:
    far = replace(axes["brace1"], direction=HALF_TURN * axes["brace1"].direction)
    return axes | {TubeSet.FAR_BRACE: far} if joint.layout == "X" else axes


def end_axis(end: str, axes: dict[str, Axis]) -> Axis:
    """Return the tube whose far end this is."""
    chord = axes["chord"]
    if end == "chord_left":
        return replace(chord, direction=-chord.direction, length=chord.back_length)
    return axes.get(end, chord)


def axes_of(joint: HollowJoint) -> dict[str, Axis]:
    """Return the chord and the braces, changed as little as lets their mid-surfaces meet in clean lines."""
    axes = true_axes(joint)
    chord = axes["chord"]
    axes |= {name: axes[name].narrowed_to(chord) for name in joint.braces}
    if joint.layout == "K":
        left, right = (foot.points(foot.samples(3))[:, 0] for foot in feet_of(joint, axes).values())
        least = max(joint.gap, chord.thickness / 2)  # shells much narrower than they are thick turn inside out
        shift = max(least - (right[0] - left[-1]), 0)
        axes["brace2"] = replace(axes["brace2"], origin=axes["brace2"].origin + shift * _ALONG_CHORD)
    return axes


def feet_of(joint: HollowJoint, axes: dict[str, Axis]) -> dict[str, Foot]:
    return {name: Foot(axes[name], axes["chord"]) for name in joint.braces}
