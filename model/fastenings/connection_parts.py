"""The plates, fillet welds and bolts of flanges, gussets and column bases."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from shelljoint.model.fastenings.brace_weld import FilletSize
from shelljoint.model.params import Conflict, Length, Params, Positive, Strength, Thickness

LARGEST_SMALL_BOLT = 25.0  # mm; NBR 8800:1986 works with the thread's area above it
_YIELD_RATIOS = {"A325": 635 / 825, "A490": 895 / 1035}
_HIGH_STRENGTH = 800  # MPa; bolts of this fu yield at 0.8 of it, and milder ones at 0.6

ConnectionCode = Literal["current", "dissertation"]  # the codes in force, or the Unicamp dissertation's older rules


class Plate(Params):
    thickness: Thickness
    """The plate's thickness."""
    fy: Strength
    """The yield strength of the plate's steel."""
    fu: Strength | None = None
    """The tensile strength of the plate's steel. By default, the formulas take 1.25 fy up to S355 and at least 1.1 fy,
    and the model takes the lowest value that is usual for this fy."""

    def problems(self) -> Iterator[Conflict]:
        if self.fu and self.fu < self.fy:
            yield Conflict("fu", f"{self.fu:g} is below fy ({self.fy:g})")


class Weld(FilletSize):
    leg: Thickness | None = None
    """The fillet's leg length. Give either this or `throat`."""
    throat: Thickness | None = None
    """The fillet's throat thickness. Give either this or `leg`."""
    fw: Strength = 485.0
    """The tensile strength of the weld metal: 415 for E60 electrodes, and 485 for E70. Only the formulas use it."""

    @property
    def size(self) -> float:
        """The leg in mm, whether the case gives it or the throat."""
        return self.leg or math.sqrt(2) * (self.throat or 0.0)


class Bolts(Params):
    count: Annotated[int, Field(ge=1, le=1000)]
    """The number of bolts."""
    diameter: Length
    """The nominal diameter of the shank."""
    grade: Literal["A325", "A490", "other"] = "other"
    """`"A325"` and `"A490"` have a resistance factor φ of 0.75, and `"other"` has 0.65, which is unconfirmed. Any other
    grade from the catalogue, such as `"8.8"`, gives the strengths and counts as `"other"`."""
    fu: Strength
    """The tensile strength of the bolts' steel."""
    thread_area: Positive | None = None
    """The stress area of the thread. It is required for a diameter over 25 mm, where the rule for tension is
    unconfirmed, and is refused for smaller bolts."""
    fy: Strength | None = None
    """The yield strength of the bolts' steel. By default, it follows from `fu` in the ratio of A325 or A490. For other
    grades it is 0.8 fu if fu is at least 800 MPa, and otherwise 0.6 fu."""

    @property
    def yield_stress(self) -> float:
        """In MPa; if the case gives none, that which is usual for the grade."""
        usual_ratio = 0.8 if self.fu >= _HIGH_STRENGTH else 0.6
        return self.fy or round(self.fu * _YIELD_RATIOS.get(self.grade, usual_ratio))

    @property
    def least_stress_area(self) -> float:
        """In mm². No metric or unified coarse thread from 12 mm has much less than three quarters of the shank."""
        return self.thread_area or 0.75 * self.area

    @property
    def area(self) -> float:
        """Gross area of one bolt in mm²."""
        return math.pi * self.diameter**2 / 4

    def problems(self) -> Iterator[Conflict]:
        if self.fy and self.fy > self.fu:
            yield Conflict("fy", f"{self.fy:g} is above fu ({self.fu:g})")
        if self.thread_area is None:
            if self.diameter > LARGEST_SMALL_BOLT:
                yield Conflict("thread_area", f"a bolt over {LARGEST_SMALL_BOLT:g} mm needs it")
        elif self.diameter <= LARGEST_SMALL_BOLT:
            yield Conflict("thread_area", f"it applies only to bolts over {LARGEST_SMALL_BOLT:g} mm")
        elif not 0.5 * self.area < self.thread_area < self.area:
            yield Conflict(
                "thread_area", f"must be between a half and the whole of the gross area, {self.area:.0f} mm²"
            )
