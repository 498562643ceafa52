"""The statics of a joint's chord under the forces of a frame analysis.

Chord moments act at the node, which is on the chord's axis where the braces' axes meet or pass nearest. They are
positive if they compress the face that carries brace 1.
"""

from typing import NamedTuple

from shelljoint.model.planar.description import HollowJoint

_LEANS = {"brace1": -1, "brace2": 1}


class Resultant(NamedTuple):
    """The resultant at the node of the braces' actions and the load on the chord."""

    along: float = 0.0
    across: float = 0.0  # towards the braces
    moment: float = 0.0  # anticlockwise
    about_x: float = 0.0
    about_y: float = 0.0


class SideForces(NamedTuple):
    """The chord's internal forces on one side of the joint, beside the braces' feet."""

    N: float
    M: float
    V: float  # towards the braces
    about_x: float
    about_y: float


def node_x(joint: HollowJoint) -> float:
    if joint.layout != "K":
        return 0.0
    one, two = (brace.cos / brace.sin for brace in joint.braces.values())
    return joint.spacing.offset * (one / (one + two) if one + two > 1e-6 else 0.5)


def feet_span(joint: HollowJoint) -> tuple[float, float]:
    """Return the x between which the braces stand."""
    h0, one = joint.chord.h, joint.brace1
    if joint.layout == "K":
        return -one.heel(h0), joint.spacing.offset + joint.brace2.heel(h0)
    return -one.heel(h0), one.heel(h0) if joint.layout == "X" else one.toe(h0)


def joint_span(joint: HollowJoint) -> tuple[float, float]:
    """Return the x between which the feet and the node lie. A single shallow brace stands beside the node."""
    left, right = feet_span(joint)
    return min(left, node_x(joint)), max(right, node_x(joint))


def resultant(joint: HollowJoint) -> Resultant:
    if joint.layout == "X":
        return Resultant()
    parts = [Resultant(across=-joint.chord.load)]
    for name, brace in joint.braces.items():
        lean = _LEANS[name]
        x = joint.spacing.offset if name == "brace2" else 0.0
        moment = brace.moment + (x - node_x(joint)) * brace.across
        about_x = brace.moment_out_of_plane * brace.sin
        about_y = -lean * brace.moment_out_of_plane * brace.cos
        parts.append(Resultant(lean * brace.force * brace.cos, brace.across, moment, about_x, about_y))
    return Resultant(*map(sum, zip(*parts, strict=True)))


def side_shares(joint: HollowJoint) -> tuple[float, float]:
    """Return each side's share of an action that the case does not distribute. A side with an open end has none."""
    left, right = (distance is None for distance in joint.chord.end_distances)
    return (0.5, 0.5) if left == right else (float(left), float(right))


def side_shears(joint: HollowJoint) -> tuple[float, float]:
    """Return the sizes of the chord's shears. A side that is not given takes what is left over."""
    left, right = joint.chord.shears
    if left is not None and right is not None:
        return left, right
    net = abs(resultant(joint).across)
    if left is None:
        left = side_shares(joint)[0] * net if right is None else abs(net - right)
    if right is None:
        right = abs(net - left)
    return left, right


def side_forces(joint: HollowJoint) -> tuple[SideForces, SideForces]:
    """Return the chord's forces on the left and on the right of a joint that is in equilibrium."""
    brought, chord = resultant(joint), joint.chord
    sides = []
    shears = chord.signed_shears or [-share * brought.across for share in side_shares(joint)]
    for (N, M), V, x, share in zip(chord.sides, shears, joint_span(joint), side_shares(joint), strict=True):
        beside_the_feet = M - V * abs(x - node_x(joint))
        sides.append(SideForces(N, beside_the_feet, V, -share * brought.about_x, -share * brought.about_y))
    return sides[0], sides[1]


def bearing_arm(joint: HollowJoint, side: int) -> float:
    """Return the distance from the node to the support of a side with an open end.

    The support stands where the chord's moment falls to zero, but neither under the feet nor beyond the end.
    `side` is 0 for the left and 1 for the right. The joint's shears must already be in equilibrium.
    """
    shears, distance = joint.chord.signed_shears, joint.chord.end_distances[side]
    assert shears and distance is not None
    joint_edge, feet_edge = joint_span(joint)[side], feet_span(joint)[side]
    nearest = abs(joint_edge - node_x(joint))
    to_the_feet = abs(feet_edge - node_x(joint))
    are_feet_past_the_node = feet_edge == joint_edge
    to_the_end = distance + (to_the_feet if are_feet_past_the_node else -to_the_feet)
    _, M = joint.chord.sides[side]
    arm = M / shears[side] if shears[side] else 0.0
    return max(nearest, min(arm, to_the_end))


def largest_brace_action(joint: HollowJoint) -> float:
    """Return the largest action on a brace in N. A moment counts as a couple across the tube."""
    braces = joint.braces.values()
    return max(abs(b.force) + 2 * abs(b.moment) / b.h + 2 * abs(b.moment_out_of_plane) / b.b for b in braces)


def largest_action(joint: HollowJoint) -> float:
    """Return the largest action on a brace or on the chord, in N."""
    chord = joint.chord
    in_sides = [abs(N) + 2 * abs(M) / chord.h for N, M in chord.sides]
    return max(*in_sides, abs(chord.load), *(shear or 0.0 for shear in chord.shears), largest_brace_action(joint))


def drive_force(joint: HollowJoint) -> float:
    """Return a reference force in N. The work of all the loads over it is a displacement, much like a brace's."""
    return max(largest_brace_action(joint), abs(joint.chord.load), largest_action(joint) / 20)
