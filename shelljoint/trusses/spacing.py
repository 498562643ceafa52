"""Where the braces on one side of a chord stand along it. Lengths are in mm, from the node."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise


@dataclass(frozen=True)
class Face:
    """The chord's face, which is `height` from the axis at the node, and rises by `slope` to both sides of a kink."""

    height: float
    slope: float = 0.0


@dataclass(frozen=True)
class Foot:
    face: Face
    lean: float  # the cotangent of the brace's angle from +x
    depth: float  # of the brace, in the plane that it has with the chord
    offset: float = 0.0  # at which its axis crosses the chord's

    def _half(self, side: int) -> float:
        return side * self.depth / 2 * math.hypot(1, self.lean)

    def toe(self, side: int) -> float:
        """Return where its outside meets the face, on the side of -x or +x."""
        on_a_flat_face = self.offset + self._half(side) + self.face.height * self.lean
        return on_a_flat_face / (1 - self.face.slope * self.lean * math.copysign(1, on_a_flat_face))

    def with_toe_at(self, side: int, x: float) -> "Foot":
        return replace(self, offset=x - self._half(side) - (self.face.height + self.face.slope * abs(x)) * self.lean)


def gaps_of(feet: Sequence[Foot]) -> list[float]:
    return [right.toe(-1) - left.toe(1) for left, right in pairwise(feet)]


def spaced(feet: Sequence[Foot], gap: float | None, least_gap: float | None) -> list[Foot]:
    """Return the feet, which must be in the order of their leans, moved along the chord to give the wanted gaps.

    Two braces move so that their axes still meet on the line across the chord at the node. With three or more, the
    steepest stays where it is.
    """

    def wanted(left: Foot, right: Foot) -> float:
        own = gaps_of([left, right])[0]
        if gap is not None:
            return gap
        return own if least_gap is None else max(own, least_gap)

    if len(feet) == 2:
        left, right = feet
        widening = wanted(left, right) - gaps_of(feet)[0]
        share = min(max(right.lean / (right.lean - left.lean), 0.0), 1.0) if right.lean > left.lean else 0.5
        left = left.with_toe_at(1, left.toe(1) - (1 - share) * widening)
        return [left, right.with_toe_at(-1, right.toe(-1) + share * widening)]
    placed = list(feet)
    steepest = min(range(len(feet)), key=lambda place: abs(feet[place].lean))
    for place in range(steepest + 1, len(feet)):
        before = placed[place - 1]
        placed[place] = feet[place].with_toe_at(-1, before.toe(1) + wanted(before, feet[place]))
    for place in range(steepest - 1, -1, -1):
        after = placed[place + 1]
        placed[place] = feet[place].with_toe_at(1, after.toe(-1) - wanted(feet[place], after))
    return placed
