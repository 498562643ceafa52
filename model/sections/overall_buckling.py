"""The classical buckling loads of a member whose section keeps its shape (Timoshenko and Gere, chapter 5), in N."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shelljoint.model.materials import Material
from shelljoint.model.sections.open_section import OpenSection, channel_section, whole_section

if TYPE_CHECKING:
    from shelljoint.model.kinds.stub import Stub

_TWISTS = 1e-3  # a mode is flexural-torsional if twisting takes more than this share of its strain energy


class OverallLoads(NamedTuple):
    flexural: float  # about the weak axis
    torsional: float  # about the shear centre
    flexural_torsional: float  # the lowest mode that twists
    lowest: float

    def times(self, count: int) -> "OverallLoads":
        return OverallLoads(*(count * load for load in self))


def overall_loads(section: OpenSection, steel: Material, weak_length: float, other_length: float) -> OverallLoads:
    """`weak_length` is the buckling length about the weak axis, and `other_length` about the strong one and in twist.

    Where the two differ, the modes are coupled as if they had one shape, which is on the safe side.
    """
    E, G = steel.E, steel.E / (2 * (1 + steel.nu))
    I_weak, I_strong = section.principal_moments
    u0, v0 = section.principal_directions @ section.shear_offset
    r0 = math.sqrt((I_weak + I_strong) / section.A + u0**2 + v0**2)
    weak = math.pi**2 * E * I_weak / weak_length**2
    strong = math.pi**2 * E * I_strong / other_length**2
    torsional = (G * section.J + math.pi**2 * E * section.Cw / other_length**2) / r0**2
    # The three unknowns are the shear centre's two deflections, and r0 times the twist about it.
    geometric = np.array([[1, 0, v0 / r0], [0, 1, -u0 / r0], [v0 / r0, -u0 / r0, 1]])
    scale = np.array([weak, strong, torsional]) ** -0.5
    inverse_loads, modes = np.linalg.eigh(geometric * np.outer(scale, scale))
    loads = 1 / inverse_loads
    is_twisting = modes[2] ** 2 > _TWISTS
    return OverallLoads(weak, torsional, float(loads[is_twisting].min()), float(loads.min()))


def sprung_length_factor(bottom: float, top: float) -> float:
    """Return the effective length factor between two rotational springs, whose stiffnesses are in units of EI / L."""
    from scipy.optimize import brentq

    def determinant(u: float) -> float:
        sin, cos = math.sin(u), math.cos(u)
        return bottom * top * (2 - 2 * cos - u * sin) + (bottom + top) * u * (sin - u * cos) + u**3 * sin

    return math.pi / brentq(determinant, 3.0, 2 * math.pi - 1e-9) if bottom or top else 1.0


def _between_ends(stub: "Stub", section: OpenSection, count: int = 1) -> OverallLoads:
    """Return the loads of `count` such members side by side, which share the ends' springs."""
    steel, L = stub.materials[stub.channel.material], stub.length
    weak_length = other_length = L if stub.ends.type == "pinned" else L / 2
    if stub.ends.type == "hinged":
        EI = count * steel.E * section.principal_moments[0]
        bottom, top = (min(spring * L / EI, 1e6) for spring in stub.ends.springs)
        weak_length = L * sprung_length_factor(bottom, top)
    return overall_loads(section, steel, weak_length, other_length).times(count)


def separate_loads(stub: "Stub") -> OverallLoads:
    """Return the sum over the channels, each of which buckles alone."""
    return _between_ends(stub, channel_section(stub), stub.channel_count)


def whole_loads(stub: "Stub") -> OverallLoads:
    """Return the loads of channels that act as one."""
    return _between_ends(stub, whole_section(stub))


def widest_pitch(stub: "Stub") -> float:
    """Return the longest distance in mm between two screws, or between a screw and an end."""
    return max(b - a for a, b in pairwise([0.0, *sorted(stub.screw_positions), stub.length]))


def load_between_screws(stub: "Stub") -> float:
    """Return the Euler load of both channels over the widest pitch."""
    EI = stub.materials[stub.channel.material].E * channel_section(stub).principal_moments[0]
    return 2 * math.pi**2 * EI / widest_pitch(stub) ** 2


def built_up_loads(stub: "Stub") -> OverallLoads:
    """Return the loads of screwed channels by the modified slenderness of AISI S100-16, I1.2.

    A buckling load varies as 1 / (KL/r)², so (KL/r)m² = (KL/r)o² + (a/ri)² adds the inverses of two loads. Screws
    cannot weaken the channels, so the result is never below the load of the separate channels.
    """
    between = load_between_screws(stub)
    pairs = zip(whole_loads(stub), separate_loads(stub), strict=True)
    return OverallLoads(*(max(1 / (1 / whole + 1 / between), separate) for whole, separate in pairs))
