"""A bolt with its nut and washers. A table that derives from it also takes `size = "M20"` and `grade = "8.8"`."""

import math
from collections.abc import Iterator
from typing import Annotated, ClassVar

from pydantic import Field

from shelljoint.model.params import Conflict, Length, NonNegative, Params, Positive, Strength

STRAIN_AT_FU = 0.05  # about half the elongation that ISO 898-1 asks of grades 8.8 and 10.9
_NEARLY_ALL = 0.98
ANCHOR_STRETCH = 8  # diameters: the length that elongates within the concrete (EN 1993-1-8, Table 6.11)
_THREAD_SHARE = 0.9  # k2 of EN 1993-1-8, Table 3.4


def anchor_shear_factor(fy: float) -> float:
    """Return αbc, which allows for an anchor's bending in the grout (EN 1993-1-8, 6.2.2(7))."""
    return 0.44 - 0.0003 * fy


class Bolt(Params):
    """There is one washer under the head and one under the nut, unless their thickness is 0."""

    diameter: Length
    """The nominal diameter of the shank."""
    stress_area: Annotated[Positive, "mm²"]
    """The tensile stress area As of the thread."""
    head_width: Length
    """The width across the flats of the head and of the nut."""
    head_height: Length
    """The height of the head."""
    nut_height: Length
    """The height of the nut."""
    washer_diameter: Length
    """The outside diameter of the washers."""
    washer_thickness: Annotated[NonNegative, "mm"]
    """The thickness of each washer. There is one under the head and one under the nut, and 0 leaves both out."""
    hole_diameter: Length
    """The diameter of the holes."""
    fy: Strength
    """The yield strength of the bolts' steel."""
    fu: Strength
    """The tensile strength of the bolts' steel."""
    shear_factor: Annotated[float, Field(ge=0.3, le=0.7)] = 0.5
    """The factor αv of EN 1993-1-8, Table 3.4, for shear through the thread. A `grade` from the catalogue sets it."""

    @property
    def area(self) -> float:
        """Of the shank, in mm²."""
        return math.pi * self.diameter**2 / 4

    @property
    def head_corners(self) -> float:
        """Width in mm across the hexagon's corners, which are rounded off."""
        return 1.10 * self.head_width

    @property
    def bearing_diameter(self) -> float:
        """dw in mm: the washer's, or without one the head's across its corners (EN 1993-1-8, Table 6.2)."""
        return self.washer_diameter if self.washer_thickness else self.head_corners

    @property
    def yield_load(self) -> float:
        """In N: fy on the stress area."""
        return self.fy * self.stress_area

    @property
    def breaking_load(self) -> float:
        """In N: fu on the stress area, without any factor of a design code."""
        return self.fu * self.stress_area

    def elongation_length(self, plates: float) -> float:
        """Return Lb in mm for plates of this total thickness: the grip, and half of the head and nut (Table 6.11)."""
        return plates + 2 * self.washer_thickness + (self.head_height + self.nut_height) / 2

    def anchor_length(self, above_the_concrete: float) -> float:
        """Return the same for an anchor, under plates and grout of this total thickness."""
        return ANCHOR_STRETCH * self.diameter + above_the_concrete + self.washer_thickness + self.nut_height / 2

    def problems(self) -> Iterator[Conflict]:
        if not 0.5 * self.area < self.stress_area <= 1.005 * self.area:
            yield Conflict("stress_area", f"must be between a half and the whole of the shank's {self.area:.0f} mm²")
        if self.hole_diameter < self.diameter:
            yield Conflict("hole_diameter", f"{self.hole_diameter:g} is smaller than the bolt ({self.diameter:g})")
        for key in ("head_width", "washer_diameter"):
            if getattr(self, key) <= self.hole_diameter:
                yield Conflict(key, f"{getattr(self, key):g} does not cover a hole of {self.hole_diameter:g}")
        if self.fu < self.fy:
            yield Conflict("fu", f"{self.fu:g} is below fy = {self.fy:g}")


class TightenedBolt(Bolt):
    """A bolt as it is used in a joint."""

    least_capacity: ClassVar[float] = 0.3  # of fu As; less is taken for a mistake in units

    capacity: Annotated[Positive | None, "N"] = None
    """The tension in one bolt that limits the resistance, by default 0.9 fu As. A design check uses a given value, with
    no partial factor, where it is below the code's resistance. For an anchor, give the design resistance of its
    anchorage in the concrete."""
    pretension: Annotated[NonNegative, "N"] = 0.0
    """The preload in each bolt. Without preload, the bolts are snug-tight."""

    @property
    def strength(self) -> float:
        """The tension in N in one bolt that limits the resistance."""
        return self.capacity or _THREAD_SHARE * self.breaking_load

    @property
    def failing_load(self) -> float:
        """A yielding bolt approaches fu As only slowly, so the curve ends at this slightly lower tension, in N."""
        return max(_NEARLY_ALL * self.breaking_load, self.strength)

    @property
    def seat_radius(self) -> float:
        """A washer is too thin to spread the load, so the ring that bears on the plate has the head's radius."""
        return min(self.head_width, 0.95 * self.bearing_diameter) / 2

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if 2 * self.seat_radius < 1.1 * self.hole_diameter:
            yield Conflict("hole_diameter", f"{self.hole_diameter:g} leaves the head and washer too little to bear on")
        if self.capacity and not self.least_capacity <= self.capacity / self.breaking_load <= 1:
            shares = f"{100 * self.least_capacity:g} to 100 %"
            yield Conflict("capacity", f"it is in N, and must be {shares} of fu As = {self.breaking_load:.0f}")
        elif self.pretension >= (most := min(self.strength, self.yield_load)):
            yield Conflict("pretension", f"it reaches the {most:.0f} N at which a bolt yields or breaks")
