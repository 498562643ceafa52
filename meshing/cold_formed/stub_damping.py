"""The mass and the drag with which a stub is solved again if its walls snap."""

import math

from shelljoint.model.fe import Damping
from shelljoint.model.kinds.stub import Stub

# Times of a damped solve, in increments. A slower wave along the stub would let the drag carry some of the load.
_BUCKLE_PERIOD, _WAVE_TRANSIT = 0.3, 0.005


def damping_of(stub: Stub, increment: float) -> Damping:
    """Return a mass and a drag that still the widest wall's buckle within a small part of an `increment`'s time."""
    channel, steel = stub.channel, stub.materials[stub.channel.material]
    rigidity = steel.E * channel.thickness**3 / (12 * (1 - steel.nu**2))
    bedding = rigidity * (2 * math.pi**2 / max(channel.web, *channel.flanges) ** 2) ** 2  # of a square panel, N/mm³
    frequency = 2 * math.pi / (_BUCKLE_PERIOD * increment)
    heaviest = steel.E * (_WAVE_TRANSIT * increment / stub.length) ** 2
    density = min(bedding / (channel.thickness * frequency**2), heaviest)
    return Damping(density, 2 * frequency, channel.thickness / stub.length)
