"""The forces that a gusset plate applies to the chord, and the clearances of its braces. Units are N and mm."""

import math
from dataclasses import dataclass

from shelljoint.model.kinds.gusset import Gusset
from shelljoint.model.kinds.gusset_shape import SIDES, brace_start, plate_middle


@dataclass(frozen=True)
class ChordLoad:
    """The sizes of the plate's actions on the chord. The moment is at the chord's surface, about the plate's middle."""

    along: float
    across: float
    moment: float

    @property
    def resultant(self) -> float:
        return math.hypot(self.along, self.across)


def chord_load(case: Gusset) -> ChordLoad:
    along = sum(SIDES[name] * brace.force * brace.cos for name, brace in case.braces.items())
    across = sum(brace.force * brace.sin for brace in case.braces.values())
    radius = case.chord.b / 2
    most_along = max(abs(along), abs(case.chord.force_left - case.chord.force_right))
    # The plate's position along the chord is only assumed, so its offset may increase the moment but never reduce it.
    moment = max(most_along * radius, abs(along * radius - across * plate_middle(case)))
    return ChordLoad(most_along, abs(across), moment)


def whitmore_width(case: Gusset, name: str) -> float:
    """Return the width at a brace's end that a spread of 30 degrees reaches, cut off at the plate's ends."""
    brace = case.braces[name]
    spread = brace.b / 2 + case.weld.brace_length * math.tan(math.radians(30))
    off_middle = SIDES[name] * brace_start(case, brace) * brace.cos - plate_middle(case)
    to_ends = ((case.plate.length / 2 + side * off_middle) / brace.sin for side in (-1, 1))
    return sum(min(spread, max(distance, brace.b / 2)) for distance in to_ends)


def gap_between_braces(case: Gusset) -> float:
    """Return the clear distance between the two tubes in the plate's plane, which is negative if they clash."""
    if not case.brace2:
        return math.inf
    between = math.radians(180 - case.brace1.angle - case.brace2.angle)
    sin, cos = math.sin(between), math.cos(between)
    gaps = []
    for one, other in ((case.brace1, case.brace2), (case.brace2, case.brace1)):
        from_side = brace_start(case, other) * sin - other.b / 2 * abs(cos) - one.b / 2
        gaps.append(from_side)
        if cos <= 0:
            from_end = brace_start(case, one) - brace_start(case, other) * cos - other.b / 2 * sin
            gaps.append(from_end)
    return max(gaps)
