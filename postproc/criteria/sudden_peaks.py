"""Peaks at which a wall buckles while the load is still rising steeply."""

import numpy as np

from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.readings import PEAK, RESOLUTION, Reading

_STEEP = 0.3  # of the initial slope
_AT_THE_TOP = 0.005  # of the load
_SOFTENED = 0.7  # of the initial slope


def snapping_point(curve: Curve) -> Reading | None:
    """Return the last point of a solve that found no further equilibrium, if its curve was about to turn back there.

    Near such a peak the square of the slope is in proportion to the load still to come, which gives that load.
    """
    x, y = curve.x, curve.y
    if len(x) < 5 or (np.diff(x) <= 0).any():
        return None
    slopes = np.diff(y) / np.diff(x)
    earlier, before, last = slopes[-3:]
    if not (earlier > before > last > 0 and last < _SOFTENED * slopes[0]):
        return None
    left = last**2 / (before**2 - last**2) * (y[-1] - y[-3]) / 2
    return Reading(float(x[-1]), float(y[-1])) if left < _AT_THE_TOP * y[-1] else None


def ask_to_resolve_sudden_peak(outcome: Outcome) -> None:
    """Ask for finer increments just after a peak that the load reached steeply.

    The true peak may be a spike within the next increment. Only the rise before it bounds its height.
    """
    x, y = outcome.curve.x, outcome.curve.y
    if outcome.findings["governing_criterion"] != PEAK or "load_factor" not in outcome.points:
        return
    top = int(np.searchsorted(x, outcome.points["load_factor"][0]))
    if not 0 < top < len(x) - 1:
        return
    slope = (y[top] - y[top - 1]) / (x[top] - x[top - 1])
    if slope > _STEEP * y[1] / x[1] and slope * (x[top + 1] - x[top]) > RESOLUTION * y[top]:
        outcome.coarse.add(top + 1)
