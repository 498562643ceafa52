"""A chord whose open end is near the joint (AISC 360-22, K1.4)."""

import math
from collections.abc import Iterator

from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import EN_2024, Rules
from shelljoint.design.limits import ROUNDING, outside
from shelljoint.model.planar.description import HollowJoint


def nearest_end(joint: HollowJoint) -> float:
    return min((distance for distance in joint.chord.end_distances if distance is not None), default=math.inf)


def least_end_distance(joint: HollowJoint) -> float:
    """Return the distance in mm from a brace's foot at which an open end stops weakening the joint."""
    chord = joint.chord
    betas = [brace.b / chord.b for brace in joint.braces.values()]
    if chord.circular:
        return chord.b * (1.25 - min(betas) / 2)
    # AISC gives none for a wide brace, under which the side walls buckle over a length that their depth sets.
    return max(chord.b * math.sqrt(1 - beta) if beta <= WIDE + ROUNDING else 0.75 * chord.h for beta in betas)


def end_factor(joint: HollowJoint) -> float:
    nearest = nearest_end(joint)
    return 0.5 if math.isfinite(nearest) and nearest < least_end_distance(joint) * (1 - ROUNDING) else 1.0


def end_limits(joint: HollowJoint, rules: Rules) -> Iterator[str]:
    chord = joint.chord
    if rules.code == EN_2024 and math.isfinite(nearest := nearest_end(joint)):
        least = chord.b * max(2.5, chord.b / chord.thickness / 10)
        yield from outside("chord: the distance to its open end", nearest, least, why=f"{EN_2024}; else cap the end")


def end_notes(joint: HollowJoint) -> Iterator[str]:
    if math.isfinite(nearest := nearest_end(joint)):
        effect = "so they are halved" if end_factor(joint) < 1 else "so they are not reduced"
        yield (
            f"The chord's open end is {nearest:g} mm from a brace. The joint's full resistances need "
            f"{least_end_distance(joint):.0f} mm or a cap plate, {effect} (AISC 360-22, K1.4)."
        )
