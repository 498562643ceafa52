"""The tensile strength of a tube whose case gives its yield stress alone."""

import numpy as np

from shelljoint.model.materials import Material

# The least fu of each grade in a thin wall: S235 to S355 of EN 10025-2, S420MH and S460MH of EN 10219-1, and S690Q
# and S960Q of EN 10025-6.
_LEAST_FU = {0: 0, 235: 360, 275: 410, 355: 470, 420: 500, 460: 530, 690: 770, 960: 980}


def usual_fu(fy: float) -> float:
    """Return the least fu that is usual for this fy, in MPa, interpolated linearly between the grades."""
    return max(fy, round(float(np.interp(fy, list(_LEAST_FU), list(_LEAST_FU.values()))), 1))


def stated_fu(steel: Material) -> float | None:
    """Return fu if the steel gives it, as a number or as the peak of an engineering curve."""
    has_peak = steel.points is not None and steel.measure != "true"
    return steel.tensile_strength if steel.fu or has_peak else None
