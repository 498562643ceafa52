"""Lets fillet welds yield, so that they share their load as real ones do.

At each corner node of a seam, the welded edge may slip on its host. A spring for each fillet resists that, and yields
at the resistances of the directional method. Two fillets also resist the wall's rotation about the seam, as a couple.
With one fillet that rotation is fixed, since a tube's own shape or the contact under a lap carries such a moment.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.assembly.bricks import MIDDLE
from shelljoint.meshing.assembly.seams import Fillet, Seam
from shelljoint.meshing.links import collect, hold
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.throats import ThroatStrength, ThroatStrengths, gearing
from shelljoint.model.assembly.walls import Weld
from shelljoint.model.fe import FEModel, Floats, Spring, Term, Throats

# The least and the greatest angle between a fillet's legs. Outside this range the throat is placed as at the limit.
_OPENINGS = np.radians([30, 150])
# The gain in strength for a slip of one leg length. It gives 2 % at the largest slip that any fillet can reach.
_HARDENING = 0.02 / 0.17


@dataclass(frozen=True)
class _Slip:
    """The rigid motion of a welded edge on its host, at one station."""

    shift: int
    turn: int | None  # its x is the rotation about the seam, times `arm`
    centre: Floats
    tangent: Floats
    arm: float

    def along(self, direction: Floats, point: Floats) -> list[Term]:
        terms = [(self.shift, dof, float(direction[dof])) for dof in range(3)]
        lever = float(np.cross(self.tangent, point - self.centre) @ direction)
        return terms if self.turn is None else [*terms, (self.turn, 0, lever / self.arm)]


def add_throats(model: FEModel, on_hosts: Mapping[Seam, list[tuple[int, int]]], strengths: ThroatStrengths) -> None:
    """`on_hosts` has each seam's nodes that are tied to its host, with their stations."""
    ties = {terms[0][:2]: terms for terms in model.equations}
    for seam, tied in on_hosts.items():
        if seam.welds[0] not in strengths:
            continue
        fillets = [fillet for fillet in seam.fillets[:2] if fillet.leg]  # the returns round its ends do not count
        slips = _slips(model, seam, can_turn=len(fillets) == 2)
        for node, station in tied:
            neighbours = slips[station // 2], slips[(station + 1) // 2]
            for dof in model.unmirrored_dofs(node):
                terms = (term for slip in neighbours for term in slip.along(np.eye(3)[dof], model.nodes[node]))
                ties[node, dof] += collect((control, own, weight / 2) for control, own, weight in terms)
        for weld in dict.fromkeys(seam.welds):
            _add_springs(model, seam, weld, fillets, slips, strengths[weld])


def _slips(model: FEModel, seam: Seam, *, can_turn: bool) -> list[_Slip]:
    slips = []
    tangents = seam.tangents(MIDDLE)
    station_count = len(seam.nodes) - 1 if seam.is_closed else len(seam.nodes)  # a closed seam repeats its first node
    for station in range(0, station_count, 2):
        centre = seam.mesh.places[seam.nodes[station], MIDDLE]
        shift = model.add_node(centre)
        turn = None
        if can_turn:
            turn = model.add_node(centre + 1)  # off any plane of symmetry, which would restrain it
            model.restraints += hold([turn], 1, 2)
        slips.append(_Slip(shift, turn, centre, tangents[station], seam.mesh.wall.thickness))
    return slips + slips[:1] if seam.is_closed else slips


def _add_springs(
    model: FEModel, seam: Seam, weld: Weld, fillets: list[Fillet], slips: list[_Slip], strength: ThroatStrength
) -> None:
    throat = weld.leg / math.sqrt(2)
    first = sum(spring.is_a_throat for spring in model.springs)
    is_full_strength = len(fillets) * throat >= strength.throat_per_wall * seam.mesh.wall.thickness * (1 - 1e-9)
    hardening = None if is_full_strength else _HARDENING / weld.leg  # a full-strength weld stays elastic
    lengths = _lengths(seam, weld)
    corners = np.flatnonzero(lengths).tolist()
    resistances = []
    for side, fillet in zip((1, -1), fillets, strict=False):
        throat_centres = (2 * fillet.root + fillet.on_host[:, 1] + fillet.on_part[:, 1]) / 4
        for corner in corners:
            station = 2 * corner
            axes, throat_axes = _axes(seam, fillet, side, station)
            resistance = throat * np.array([strength.under(throat_axes @ axis) for axis in axes])  # N/mm
            resistances.append(resistance)
            geared_axes = axes * gearing(resistance)[:, None]
            pull, *shears = (collect(slips[corner].along(axis, throat_centres[station])) for axis in geared_axes)
            name = f"throat {first + len(resistances)}"
            length = float(lengths[corner])
            stiffness = strength.E * length
            force = length * resistance[0]
            model.springs.append(Spring(name, pull, stiffness, sideways=shears, strength=force, hardening=hardening))
    springs = first + np.arange(len(resistances))
    each = np.tile(lengths[corners], len(fillets))
    model.throats.append(Throats(weld.part, weld.host, weld.leg, springs, each, np.array(resistances), weld.wall))


def _lengths(seam: Seam, weld: Weld) -> Floats:
    """Return the length of this weld that belongs to each corner node. It is measured in the middle of the wall."""
    steps = np.linalg.norm(np.diff(seam.mesh.places[seam.nodes, MIDDLE], axis=0), axis=1)
    is_this_weld = [own == weld for own in seam.welds]
    halves = steps.reshape(-1, 2).sum(axis=1) / 2 * is_this_weld
    lengths = np.append(halves, 0) + np.append(0, halves)
    if seam.is_closed:
        lengths[[0, -1]] = lengths[0] + lengths[-1], 0.0
    return lengths


def _axes(seam: Seam, fillet: Fillet, side: int, station: int) -> tuple[Floats, Floats]:
    """Return the directions of the wall's pull, its normal and the seam as rows, and those of σ⊥, τ⊥ and τ∥."""
    tangent, normal = seam.tangents(MIDDLE)[station], seam.normals[station]
    tangent = unit(tangent - (tangent @ normal) * normal)
    in_the_wall = np.cross(normal, tangent)
    up, out = (normal, -in_the_wall) if seam.mesh.wall.lap else (in_the_wall, side * normal)
    on_host = fillet.on_host[station, 1] - fillet.root[station]
    half = np.clip(math.atan2(abs(on_host @ out), on_host @ up), *_OPENINGS) / 2
    across = math.sin(half) * up - math.cos(half) * out
    within = math.cos(half) * up + math.sin(half) * out
    return np.array([in_the_wall, normal, tangent]), np.array([across, within, tangent])
