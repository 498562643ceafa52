"""Adjusts the forces that a frame analysis gives at a joint, so that they are in equilibrium.

There may be several ways to do that. Each is called a reading of the forces.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from shelljoint.model.notices import Notice
from shelljoint.model.planar.chord_forces import (
    bearing_arm,
    largest_action,
    largest_brace_action,
    resultant,
    side_shares,
    side_shears,
)
from shelljoint.model.planar.description import HollowJoint, Sides

_ROUNDING = 0.02  # of the largest action; a smaller imbalance is shared by the chord's sides without a warning
_SHEAR_ROUNDING = 0.1  # of the forces across the chord; it leaves room for the braces' shears, which are not given


@dataclass(frozen=True)
class Balanced:
    joint: HollowJoint
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def changed(self, warning: str = "", **chord: object) -> "Balanced":
        joint = replace(self.joint, chord=replace(self.joint.chord, **chord))  # type: ignore[arg-type]
        return Balanced(joint, self.notes, (_adjusted(warning), *self.warnings) if warning else self.warnings)


def _adjusted(how: str) -> Notice:
    return Notice(how, code="forces-adjusted")


def readings(joint: HollowJoint) -> list[Balanced]:
    """Return each set of forces in equilibrium that could govern, with the most likely to govern first."""
    along = _balanced_along(_with_balanced_moments(facing_left(joint)))
    return [_with_free_end(reading) for each in along for reading in _balanced_across(each)]


def balanced(joint: HollowJoint) -> Balanced:
    return readings(joint)[0]


def _left_over(joint: HollowJoint) -> tuple[float, float]:
    """Return the force along the chord and the moment that nothing balances."""
    (N_left, M_left), (N_right, M_right) = joint.chord.sides
    brought = resultant(joint)
    return N_right - N_left + brought.along, M_right - M_left + brought.moment


def _imbalance(joint: HollowJoint) -> float:
    force, moment = _left_over(joint)
    return abs(force) + abs(moment) / joint.chord.h


def _with_reversed_moments(joint: HollowJoint) -> HollowJoint:
    return replace(joint, braces={name: replace(b, moment=-b.moment) for name, b in joint.braces.items()})


def _mirror_image(joint: HollowJoint) -> HollowJoint:
    chord = joint.chord
    exchanged = replace(
        chord, sides=chord.sides[::-1], shears=chord.shears[::-1], end_distances=chord.end_distances[::-1]
    )
    return _with_reversed_moments(replace(joint, chord=exchanged))


def facing_left(given: HollowJoint) -> Balanced:
    """Mirror the joint if its forces show that brace 1 leans to the right, since the model's leans to the left."""
    joint, notes = given, []
    if _imbalance(_mirror_image(given)) < 0.99 * _imbalance(given):
        joint = _mirror_image(given)
        notes.append("The joint is solved as its mirror image, with the chord's sides exchanged, so that it balances.")
    reversed_moments = _with_reversed_moments(joint)
    _, left_over_as_given = _left_over(joint)
    _, left_over_if_reversed = _left_over(reversed_moments)
    if abs(left_over_if_reversed) <= _moment_rounding(joint) < abs(left_over_as_given):
        warning = "The braces' moments balance the chord's only with their signs reversed, and were solved so."
        return Balanced(reversed_moments, tuple(notes), (_adjusted(warning),))
    return Balanced(joint, tuple(notes))


def _moment_rounding(joint: HollowJoint) -> float:
    return _ROUNDING * joint.chord.h * max(largest_brace_action(joint), largest_action(joint) / 20)


def _with_balanced_moments(reading: Balanced) -> Balanced:
    """A continuous chord shares an unbalanced moment between its two sides (EN 1993-1-8, 5.1.5)."""
    joint = reading.joint
    (N_left, M_left), (N_right, M_right) = joint.chord.sides
    _, moment = _left_over(joint)
    left_share, right_share = side_shares(joint)
    left = M_left + left_share * moment
    right = M_right - right_share * moment
    warning = (
        f"The moments at the node, with that of any eccentricity, are out of equilibrium by {abs(moment) / 1e6:.4g} "
        f"kNm. The chord takes it: its sides were given {left / 1e6:z.4g} and {right / 1e6:z.4g} kNm in place of "
        f"{M_left / 1e6:z.4g} and {M_right / 1e6:z.4g}."
    )
    is_large = abs(moment) > _moment_rounding(joint)
    return reading.changed(warning if is_large else "", sides=[(N_left, left), (N_right, right)])


def _balanced_along(reading: Balanced) -> Iterator[Balanced]:
    joint = reading.joint
    (N_left, M_left), (N_right, M_right) = joint.chord.sides
    force, _ = _left_over(joint)
    shares = side_shares(joint)

    def sides(left_share: float) -> Sides:
        return [(N_left + left_share * force, M_left), (N_right - (1 - left_share) * force, M_right)]

    if abs(force) <= _ROUNDING * largest_action(joint):
        yield reading.changed(sides=sides(shares[0]))
        return
    options = [sides(1), sides(0)] if all(shares) else [sides(shares[0])]
    options.sort(key=lambda option: option[0][0])  # the most compressed first
    if all(N <= 0 for option in options for N, _ in option):  # more compression is then surely the weaker
        del options[1:]
    for option in options:
        (left, _), (right, _) = option
        yield reading.changed(
            f"The forces along the chord are out of equilibrium by {abs(force) / 1e3:.4g} kN. The chord was given "
            f"{left / 1e3:z.4g} and {right / 1e3:z.4g} kN in place of {N_left / 1e3:z.4g} and {N_right / 1e3:z.4g}.",
            sides=option,
        )


def _balanced_across(reading: Balanced) -> Iterator[Balanced]:
    """A case gives the shears without signs. Each choice of signs that fits (nearly) best is a reading."""
    joint = reading.joint
    net = resultant(joint).across
    left, right = side_shears(joint)
    signed_pairs = product((left + 0.0, 0.0 - left), (right + 0.0, 0.0 - right))  # never -0.0
    misfits = {pair: sum(pair) + net for pair in signed_pairs}
    scale = max(left, right, abs(joint.chord.load), *(abs(brace.across) for brace in joint.braces.values()))
    best = min(map(abs, misfits.values()))
    slack = _ROUNDING * scale if min(left, right) > _SHEAR_ROUNDING * scale else 0.0
    for (V_left, V_right), misfit in sorted(misfits.items(), key=lambda item: abs(item[1])):
        if abs(misfit) > best + slack:
            break
        out = f"The forces across the chord are out of equilibrium by {abs(misfit) / 1e3:.4g} kN."
        is_large = abs(misfit) > _SHEAR_ROUNDING * scale
        are_shears_too_small = is_large and left + right < abs(net)
        load = joint.chord.load + misfit
        if are_shears_too_small and abs(load) > abs(joint.chord.load) and joint.layout != "X":
            warning = f"{out} The rest was taken as chord.load = {load / 1e3:.4g} kN."
            yield reading.changed(warning, signed_shears=(V_left, V_right), load=load)
            continue
        left_share, right_share = side_shares(joint)
        shears = V_left - left_share * misfit, V_right - right_share * misfit
        warning = f"{out} The chord was given shears of {abs(shears[0]) / 1e3:.4g} and {abs(shears[1]) / 1e3:.4g} kN."
        yield reading.changed(warning if is_large else "", signed_shears=shears)


def _with_free_end(reading: Balanced) -> Balanced:
    """On a side with an open end, only the shear causes a moment. Both sides' moments are shifted to match it."""
    joint, chord = reading.joint, reading.joint.chord
    if chord.end_distances.count(None) != 1:
        return reading
    assert chord.signed_shears
    open_side = 1 - chord.end_distances.index(None)
    _, given_moment = chord.sides[open_side]
    change = chord.signed_shears[open_side] * bearing_arm(joint, open_side) - given_moment
    sides = [(N, M + change) for N, M in chord.sides]
    (_, left), (_, right) = sides
    warning = (
        "The chord's moment at the node does not fit its open end and the shear on that side. Its sides were given "
        f"{left / 1e6:z.4g} and {right / 1e6:z.4g} kNm."
    )
    is_large = abs(change) > _moment_rounding(joint)
    return reading.changed(warning if is_large else "", sides=sides)
