"""Brackets the roots that the checks need, for SciPy to find.

SciPy is imported on first use, since that takes longer than a whole check.
"""

from collections.abc import Callable

_TOLERANCE = 1e-12  # relative
_LEAST_TOLERANCE = 1e-9  # absolute, for a root at zero
_HIGHEST_UTILISATION = 1e12  # stands for an infinite one, between which and a finite one nothing can be interpolated
_ITERATIONS = 500


def last_true(holds: Callable[[float], bool], high: float) -> float:
    """Return the point between 0 and `high` at which `holds` turns false."""
    from scipy.optimize import bisect

    last = 0.0

    def sign(x: float) -> float:
        nonlocal last
        if x == 0 or (x < high and holds(x)):
            last = max(last, x)
            return -1.0
        return 1.0

    if high > 0:
        bisect(sign, 0.0, high, xtol=_LEAST_TOLERANCE, rtol=_TOLERANCE, maxiter=_ITERATIONS)
    return last


def load_at_unity(utilisation: Callable[[float], float], trial: float) -> float | None:
    """Return the load at which a rising utilisation reaches 1, or None if it never does.

    Where the utilisation jumps past 1, this is the last load before the jump.
    """
    from scipy.optimize import brentq

    tried: dict[float, float] = {}

    def excess(load: float) -> float:
        if load not in tried:
            tried[load] = min(_HIGHEST_UTILISATION, utilisation(load)) - 1
        return tried[load]

    low, high = trial * 1e-9, trial
    if excess(low) >= 0:
        return 0.0
    while excess(high) < 0:
        if high > trial * 1e15:
            return None
        # Most utilisations are nearly proportional to the load, so this step usually lands just past the root.
        growth = 1.01 / max(excess(high) + 1, 1e-3)
        low, high = high, high * min(max(growth, 1.2), 1e3)
    root = brentq(excess, low, high, xtol=_TOLERANCE * low, rtol=_TOLERANCE, maxiter=_ITERATIONS)
    if abs(excess(root)) < _TOLERANCE:
        return float(root)
    return max(load for load, over in tried.items() if over < 0 and load <= root * (1 + 1e-9))
