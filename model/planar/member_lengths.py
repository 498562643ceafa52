"""How long the members of a frame's joint are modelled, and how far along them the steel may yield.

A frame analysis says neither. Each length is chosen so that doubling it leaves the answer as it is.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from shelljoint.model.params import Conflict, Params
from shelljoint.model.planar.chord_forces import bearing_arm, feet_span, joint_span, largest_action, side_forces
from shelljoint.model.planar.description import HeldEnd, HollowJoint
from shelljoint.model.planar.frame_forces import balanced
from shelljoint.model.sections.tube_properties import HollowSection

Factor = Annotated[float, Field(ge=0.5, le=8)]

_LEAST_YIELDING, _LEAST_ELASTIC = 2.0, 1.5  # sizes of the chord
_YIELDING, _ELASTIC = 2.0, 1.0  # decay lengths
_BRACE_YIELDING, _BRACE_ELASTIC = 1.0, 2.0  # sizes of the brace
_NEAREST_END = 0.5  # sizes of the chord; the elements round a foot need this room
_NEGLIGIBLE = 0.005  # of the largest action
_FREE = HeldEnd(0.0, 0.0, 0.0)


class LengthFactors(Params):
    """Each multiplies a length that the program chooses, so that its effect can be measured."""

    chord: Factor = 1.0
    """Multiplies the length of a chord beyond the braces' feet, without changing the length that may yield."""
    chord_yielding: Factor = 1.0
    """Multiplies the length of a chord, beyond the braces' feet, in which the steel may yield."""
    braces: Factor = 1.0
    """Multiplies the length of each brace beyond its foot, without changing the length that may yield."""
    braces_yielding: Factor = 1.0
    """Multiplies the length of each brace, beyond its foot, in which the steel may yield."""


def decay_length(tube: HollowSection, *, is_tipped: bool) -> float:
    """Return the length in mm along which a distortion of a tube's section falls to 1 / e.

    The section bends as a ring or a frame, which is an elastic foundation for the walls as they warp. A circle
    ovalises under any action. A rectangle turns into a rhombus only if it `is_tipped` by a moment out of the plane.
    """
    b, h, t = tube.b - tube.thickness, tube.h - tube.thickness, tube.thickness
    if tube.circular:
        return 0.37 * b * math.sqrt(b / (2 * t))
    return 0.37 * math.sqrt(b * h * (b + h) / t) if is_tipped else 0.0


def chord_lengths(
    size: float, tube: HollowSection | None, factors: LengthFactors, *, is_tipped: bool
) -> tuple[float, float]:
    """Return how far beyond the feet a chord may yield, and how far it is modelled. An open section has no `tube`."""
    decay = decay_length(tube, is_tipped=is_tipped) if tube else 0.0
    yielding = factors.chord_yielding * max(_LEAST_YIELDING * size, _YIELDING * decay)
    return yielding, factors.chord * (yielding + max(_LEAST_ELASTIC * size, _ELASTIC * decay))


def brace_lengths(size: float, factors: LengthFactors) -> tuple[float, float]:
    """Return how far beyond its foot a brace may yield, and how far it is modelled."""
    yielding = factors.braces_yielding * _BRACE_YIELDING
    return yielding * size, factors.braces * (yielding + _BRACE_ELASTIC) * size


def with_members(joint: HollowJoint, factors: LengthFactors | None = None) -> HollowJoint:
    """Return the joint with members long enough that their ends do not stiffen it, or up to a chord's open end."""
    factors, chord = factors or LengthFactors(), joint.chord
    is_tipped = any(brace.moment_out_of_plane for brace in joint.braces.values())
    yielding, beyond = chord_lengths(max(chord.b, chord.h), chord, factors, is_tipped=is_tipped)
    distances = [math.inf if distance is None else distance for distance in chord.end_distances]
    if joint.layout == "X":  # its mesh is two equal halves, so both ends are as near as the nearer one
        distances = [min(distances)] * 2
    first, last = joint_span(joint)
    left_foot, right_foot = feet_span(joint)
    start = max(first - beyond, left_foot - distances[0])
    end = min(last + beyond, right_foot + distances[1])
    is_continuous = {"chord_left": start == first - beyond, "chord_right": end == last + beyond}
    braces = {}
    for name, brace in joint.braces.items():
        yield_length, length = brace_lengths(max(brace.b, brace.h), factors)
        braces[name] = replace(brace, length=joint.foot_reach(name) + length, yield_length=yield_length)
    chord = replace(chord, length=end - start, start=start, yield_length=yielding)
    continuous_sides = [name for name in is_continuous if is_continuous[name]]
    ends = dict.fromkeys((*continuous_sides, *braces), _FREE)
    return replace(joint, chord=chord, braces=braces, ends=ends)


def end_problems(joint: HollowJoint) -> Iterator[Conflict]:
    """Yield why a chord that ends beside the joint cannot be solved."""
    solved = with_members(balanced(joint).joint)
    least = _NEAREST_END * max(joint.chord.b, joint.chord.h)
    negligible = _NEGLIGIBLE * largest_action(joint)
    keys = [f"chord.end_distance_{side}" for side in ("left", "right")]
    given = {
        key: distance for key, distance in zip(keys, joint.chord.end_distances, strict=True) if distance is not None
    }
    for key, distance in given.items():
        if distance < least:
            yield Conflict(key, f"the model needs at least {least:.0f} mm beyond the foot; `check` takes any distance")
    for side, (end, forces) in enumerate(zip(("chord_left", "chord_right"), side_forces(solved), strict=True)):
        if end in solved.ends:
            continue
        arm = 0.0 if solved.chord.end_distances[side] is None else bearing_arm(solved, side)
        _, M_at_node = solved.chord.sides[side]
        moments = M_at_node - forces.V * arm, forces.about_x, forces.about_y
        if abs(forces.N) + sum(map(abs, moments)) / joint.chord.h > negligible:
            nearest = min(given, key=given.__getitem__)
            yield Conflict(nearest, "an open end carries no force along the chord, and no moment")
