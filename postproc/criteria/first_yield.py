"""First yield: the von Mises stress reaches fy at some point of the steel."""

from collections.abc import Sequence

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import von_mises
from shelljoint.model.outcome import Curve
from shelljoint.postproc.criteria.readings import Reading


def yield_share(start: Floats, end: Floats, fy: float) -> float:
    """Return the share of the way from `start` to `end`, both (points, 6), at which a stress first reaches fy.

    The share may be over 1.
    """
    # The squared equivalent stress is a quadratic in the share.
    a, c = von_mises(end - start) ** 2 + 1e-30, von_mises(start) ** 2
    b = von_mises(end) ** 2 - a - c
    room = fy**2 - c
    if room.min() <= 0:
        return 0.0
    return float(((np.sqrt(b**2 + 4 * a * room) - b) / (2 * a)).min())


def first_yield(curve: Curve, stresses: Sequence[Floats], fy: float) -> Reading | None:
    """Return where the steel first yields, given its stresses (points, 6) at each point of the curve.

    Stress stops rising at yield, so the last elastic increment is extended rather than the next one interpolated.
    """
    yielded = [von_mises(stress).max() >= fy for stress in stresses]
    if not any(yielded):
        return None
    beyond = yielded.index(True)
    if beyond == 0:
        return Reading(float(curve.x[0]), float(curve.y[0]))
    elastic = max(beyond - 1, 1)
    share = yield_share(stresses[elastic - 1], stresses[elastic], fy)
    reach = curve.x[elastic - 1] + share * (curve.x[elastic] - curve.x[elastic - 1])
    x = min(reach, curve.x[beyond])
    y = np.interp(x, curve.x[beyond - 1 : beyond + 1], curve.y[beyond - 1 : beyond + 1])
    return Reading(float(x), float(y))
