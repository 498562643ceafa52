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
    """Return the number of sound rows, if the strain ends at one idle value: its last, zero or full scale."""
    idle = float(np.median(strain[-_LEAST_ROWS:]))
    moving = np.flatnonzero(np.abs(strain - idle) > _STILL)
    if not len(moving) or len(strain) - moving[-1] <= _LEAST_ROWS:
        return None
    last = int(moving[-1])
    recent = slice(max(last - 4, 0), last + 2)
    if strain[recent].max() - idle > _JUMP:  # it was reset, and may have been idle before that
        sound = _before_swing(strain, last + 1)
        return stop_at_end(strain[:sound], stress[:sound]) or sound
    hardened = np.count_nonzero(stress[last + 1 :] > (1 + LEAST_RISE) * stress[recent].max())
    # Readings that are merely close together were as close just before.
    as_close = int(np.count_nonzero(np.abs(strain[: last + 1] - strain[last]) <= _STILL))
    if hardened < _LEAST_ROWS or len(strain) - last <= min(3 * as_close, len(strain) / 4):
        return None
    return _before_swing(strain, last + 1)


def _before_swing(strain: _Floats, first_idle: int) -> int:
    """Return the number of rows before the arms swing to their idle value, which may take some readings."""
    steps = np.diff(strain[: first_idle + 1])
    largest = max(10 * float(np.median(np.abs(steps[-20:]))), _JUMP)
    while first_idle > 1 and not -_JUMP / 10 < steps[first_idle - 1] < largest:
        first_idle -= 1
    return first_idle + 1


def stop_under_way(strain: _Floats, stress: _Floats, modulus: float) -> int | None:
    """Return the number of sound rows, if yielded steel then hardens faster than any can. The strain may drift there,
    or move on later; how much of it was missed is not known."""
    reached, highest = np.maximum.accumulate(strain), np.maximum.accumulate(stress)
    later = np.searchsorted(highest, (1 + _CLEAR_RISE) * highest)
    rows = np.flatnonzero((strain - highest / modulus > PROOF_STRAIN) & (later < len(stress)))
    rise, gain = highest[later[rows]] - highest[rows], reached[later[rows]] - reached[rows]
    stopped = rows[rise > _STEEPEST_HARDENING * modulus * gain]
    return int(stopped[0]) + 1 if len(stopped) else None
