"""Finding where a coupon's strain stops following the test, because the extensometer was taken off or ran out."""

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.materials import PROOF_STRAIN

_Floats = NDArray[np.float64]
_STILL = 1e-4  # the strain within which an idle extensometer wanders
_JUMP = 0.005  # between readings; more than a test's own progress
_LEAST_ROWS = 3
LEAST_RISE = 0.015  # of the stress; more than a load cell's noise
# A change of the machine's speed lifts the stress at once by up to 5 %, so a stop in mid-test must show more.
_CLEAR_RISE = 0.08
_STEEPEST_HARDENING = 0.4  # of E; the roundest stainless steels have 0.3 at their proof stress


def stop_at_end(strain: _Floats, stress: _Floats) -> int | None:
    """Return the number of valid rows if the extensometer is idle at the end of the record, or else None.

    An idle extensometer keeps its last reading, or shows zero or its full scale.
    """
    idle = float(np.median(strain[-_LEAST_ROWS:]))
    moving = np.flatnonzero(np.abs(strain - idle) > _STILL)
    if not len(moving) or len(strain) - moving[-1] <= _LEAST_ROWS:
        return None
    last = int(moving[-1])
    recent = slice(max(last - 4, 0), last + 2)
    if strain[recent].max() - idle > _JUMP:  # the reading was reset, and may have been idle before that
        sound = _before_swing(strain, last + 1)
        return stop_at_end(strain[:sound], stress[:sound]) or sound
    hardened = np.count_nonzero(stress[last + 1 :] > (1 + LEAST_RISE) * stress[recent].max())
    # In a slow test the readings are close together anyway, so compare with the rows just before the stop.
    as_close = int(np.count_nonzero(np.abs(strain[: last + 1] - strain[last]) <= _STILL))
    if hardened < _LEAST_ROWS or len(strain) - last <= min(3 * as_close, len(strain) / 4):
        return None
    return _before_swing(strain, last + 1)


def _before_swing(strain: _Floats, first_idle: int) -> int:
    """Return the number of rows before the extensometer's arms swing to rest, which may take several readings."""
    steps = np.diff(strain[: first_idle + 1])
    largest = max(10 * float(np.median(np.abs(steps[-20:]))), _JUMP)
    while first_idle > 1 and not -_JUMP / 10 < steps[first_idle - 1] < largest:
        first_idle -= 1
    return first_idle + 1


def stop_under_way(strain: _Floats, stress: _Floats, modulus: float) -> int | None:
    """Return the number of valid rows if the extensometer sticks in mid-test, or else None.

    A stuck extensometer makes yielded steel seem to harden faster than any steel can. The reading may drift, or move
    again later, but the strain that it missed is unknown, so the rest of the record is of no use.
    """
    reached, highest = np.maximum.accumulate(strain), np.maximum.accumulate(stress)
    later = np.searchsorted(highest, (1 + _CLEAR_RISE) * highest)  # for each row, the first at a clearly higher stress
    has_yielded = strain - highest / modulus > PROOF_STRAIN
    rows = np.flatnonzero(has_yielded & (later < len(stress)))
    stress_rise = highest[later[rows]] - highest[rows]
    strain_rise = reached[later[rows]] - reached[rows]
    stopped = rows[stress_rise > _STEEPEST_HARDENING * modulus * strain_rise]
    return int(stopped[0]) + 1 if len(stopped) else None
