"""The chord's shears beside a joint, and its forces between two braces, in N.

A case may have the chord's sides either way round, so each function takes the worse way where that matters.
"""

from itertools import product

from shelljoint.design.hollow.shares import act_together
from shelljoint.model.planar.chord_forces import side_shares, side_shears
from shelljoint.model.planar.description import HollowJoint


def net_across(joint: HollowJoint) -> float:
    """Return the force across the chord that its two shears must carry, positive towards the braces."""
    return 0.0 if joint.layout == "X" else sum(brace.across for brace in joint.braces.values()) - joint.chord.load


def are_shears_known(joint: HollowJoint) -> bool:
    """Tell whether the case says how the chord's sides share the shear: it gives one, or one side ends."""
    return joint.chord.shears != (None, None) or not all(side_shares(joint))


def shear_imbalance(joint: HollowJoint) -> float:
    """Return how much of the force across the chord its shears leave over, whichever way each of them acts."""
    net = net_across(joint)
    return min(abs(left + right + net) for left, right in _signed_shears(joint))


def shear_in_gap(joint: HollowJoint) -> float:
    """Return the greater brace's force across the chord, or more if a given shear passes through the joint."""
    across = [brace.across for brace in joint.braces.values()]
    shears = [abs(force) for force in across]
    if joint.chord.shears != (None, None):
        net = net_across(joint)
        tolerance = shear_imbalance(joint) + 0.02 * max(shears)
        for pair in _signed_shears(joint):
            if abs(sum(pair) + net) <= tolerance:  # these signs are in equilibrium
                shears += [abs(side + force) for side, force in product(pair, across)]
    return max(shears)


def force_in_gap(joint: HollowJoint) -> float:
    """Return the size of the chord's force between the braces."""
    along = [brace.force * brace.cos for brace in joint.braces.values()]
    (left, _), (right, _) = joint.chord.sides
    if act_together(joint):  # the braces' components along the chord then oppose each other
        return max(abs(side + force) for side, force in product((left, right), along))
    total = sum(map(abs, along))
    share = abs(along[0]) / total if total else 0.5
    return max(abs(left + part * (right - left)) for part in (share, 1 - share))


def _signed_shears(joint: HollowJoint) -> list[tuple[float, float]]:
    left, right = side_shears(joint)
    return list(product((left, -left), (right, -right)))
