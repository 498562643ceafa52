"""The mass and the viscous damping with which a stub is solved again if its walls snap through."""

import math

from shelljoint.model.fe import Damping
from shelljoint.model.kinds.stub import Stub

# In increments of a damped solve: the period of a local buckle, and the longest time that an axial wave may take along
# the stub. With a slower wave, the damping would carry some of the load.
_BUCKLE_PERIOD, _WAVE_TRANSIT = 0.3, 0.005


def damping_of(stub: Stub, increment: float) -> Damping:
    """Return a mass and a damping that bring the widest wall's buckle to rest within a fraction of an `increment`."""
    channel, steel = stub.channel, stub.materials[stub.channel.material]
    rigidity = steel.E * channel.thickness**3 / (12 * (1 - steel.nu**2))
    bedding = rigidity * (2 * math.pi**2 / max(channel.web, *channel.flanges) ** 2) ** 2  # of a square panel, N/mm³
    frequency = 2 * math.pi / (_BUCKLE_PERIOD * increment)
    heaviest = steel.E * (_WAVE_TRANSIT * increment / stub.length) ** 2
    density = min(bedding / (channel.thickness * frequency**2), heaviest)
    return Damping(density, 2 * frequency, channel.thickness / stub.length)
