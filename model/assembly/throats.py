"""What the throat of a fillet weld can carry, and how far it can slip."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.walls import Weld
from shelljoint.model.fe import Floats

SLIP_SOURCE = "Lesik and Kennedy (1990), as in AISC 360, commentary to J2.4"
_VON_MISES = np.array([1, 3, 3])


@dataclass(frozen=True)
class ThroatStrength:
    """In MPa, by the directional method (EN 1993-1-8:2005, 4.5.3.2)."""

    equivalent: float  # fu / (βw γM2)
    normal: float  # 0.9 fu / γM2
    throat_per_wall: float  # the throats of a weld of full strength, over the thickness of its wall
    E: float

    def under(self, direction: Floats) -> float:
        """Return the force on a mm² of throat that reaches either condition, in this direction of σ⊥, τ⊥ and τ∥."""
        normal_share = abs(float(direction[0]))
        by_normal_stress = self.normal / normal_share if normal_share else math.inf
        return min(self.equivalent / math.sqrt(direction**2 @ _VON_MISES), by_normal_stress)


ThroatStrengths = Mapping[Weld, ThroatStrength]


def gearing(resistances: Floats) -> Floats:
    """Return the factors on a fillet's three slips that give a von Mises spring the fillet's three resistances.

    The spring then yields on the ellipsoid through those resistances. The directional method's own yield surface is
    tilted: a wall that presses on its fillet would gain 15 % in tension, which no hand calculation counts on.
    """
    return np.sqrt(_VON_MISES) * resistances / resistances[..., :1]


def slip_capacity(slips: Floats, leg: float) -> Floats:
    """Return the slip in mm at which a fillet breaks. It is 0.17 legs along the weld, and 0.056 across it."""
    degrees = np.degrees(np.arctan2(np.hypot(slips[..., 0], slips[..., 1]), np.abs(slips[..., 2])))
    return leg * np.minimum(1.087 * (degrees + 6) ** -0.65, 0.17)
