"""Bolts with their heads, nuts and washers, which bear on plates that are normal to z."""

import math
from dataclasses import dataclass, replace

import numpy as np

from shelljoint.meshing.bolts import HalfRod, add_half_rod, join_halves
from shelljoint.meshing.contact import contact_points
from shelljoint.meshing.links import mean_terms
from shelljoint.model.fastenings.bolt import STRAIN_AT_FU
from shelljoint.model.fastenings.bolt_rows import BoltRows
from shelljoint.model.fe import Contact, Faces, FEModel, Floats, Ints, Spring, Steel, Term
from shelljoint.model.fe.node_sets import EndPlateSet, PlateContact
from shelljoint.model.materials import STEEL_MODULUS

BOLT_ASSUMPTIONS = (
    "Each bolt is a solid bar of its thread's area, which bears on its holes at once. The thread cannot strip.",
    "Heads, nuts and washers are elastic, and press on the plates without friction.",
)

_SLACK_SHARE = 1e-4  # of a bolt's stiffness


@dataclass(frozen=True)
class Ply:
    """One of the plates that the bolts clamp."""

    seats: int  # the block under the washers, whose normals point along +z
    side: int  # +1 or -1: of the plane in which the plates meet


def bolt_steel(bolts: BoltRows, plate: float) -> Steel:
    """Return a steel whose force rises to fu As, and then stays level however far it is stretched.

    A real thread also yields inside the nut. The model's nut is elastic, so the free length takes that elongation too.
    """
    at_fu = STRAIN_AT_FU * bolts.elongation_length(2 * plate) / (2 * (plate + bolts.washer_thickness))
    true_fu = bolts.fu * math.exp(at_fu)
    return Steel(STEEL_MODULUS, 0.3, ((bolts.fy, 0.0), (true_fu, at_fu), (true_fu * math.e, at_fu + 1)))


def add_bolts(model: FEModel, bolts: BoltRows, plies: list[Ply], meeting: float, *, with_play: bool = False) -> None:
    """Add each row's bolt through plates that meet at z = `meeting`; with one ply, that is a plane of symmetry.

    `with_play` lets all rows but the first move along y in the first ply, until a step locks them.
    """
    for row, y in enumerate(bolts.rows, 1):
        first = len(model.nodes)
        halves = [_half_bolt(model, bolts, y, ply) for ply in plies]
        join_halves(model, halves, row)
        model.nodes[first:, 2] += meeting
        for half, ply in zip(halves, plies, strict=True):
            is_first = ply is plies[0]
            edge = _bear_on_hole(model, bolts, y, half, ply, has_play=with_play and is_first and row > 1)
            _seat(model, bolts, y, half, ply, PlateContact.seat(row) if is_first else "")
        if len(plies) == 2:  # a slack bolt would float along its axis
            thickness = model.blocks[ply.seats].thickness
            slip = half.mean(thickness / 2, 2) + mean_terms(edge, np.ones(len(edge)), 2, -1)
            stiffness = STEEL_MODULUS * bolts.stress_area / bolts.elongation_length(2 * thickness)
            model.springs.append(Spring(f"slack bolt {row}", slip, _SLACK_SHARE * stiffness))


def _half_bolt(model: FEModel, bolts: BoltRows, y: float, ply: Ply) -> HalfRod:
    """Add a bar of the thread's area, with the mean of head and nut on it."""
    thickness = model.blocks[ply.seats].thickness
    grip = thickness + bolts.washer_thickness
    levels = [ply.side * z for z in (0, thickness / 2, grip, grip + (bolts.head_height + bolts.nut_height) / 2)]
    radii = math.sqrt(bolts.stress_area / math.pi), bolts.hole_diameter / 2, bolts.seat_radius
    half = add_half_rod(
        model, (bolts.gauge / 2, y), radii, levels, bolt_steel(bolts, thickness), washer=bolts.washer_thickness
    )
    model.blocks[-2] = replace(model.blocks[-2], part="bolts")
    return half


def _from_axis(bolts: BoltRows, y: float, places: Floats) -> Floats:
    return np.hypot(places[..., 0] - bolts.gauge / 2, places[..., 1] - y)


def _bear_on_hole(model: FEModel, bolts: BoltRows, y: float, half: HalfRod, ply: Ply, *, has_play: bool) -> Ints:
    """Make the shank follow its hole as a whole, and return the hole's edge."""
    seats = model.blocks[ply.seats]
    nodes = np.unique(seats.nodes)
    edge = nodes[_from_axis(bolts, y, model.nodes[nodes]) < bolts.hole_diameter / 2 + 1e-4]
    for dof in (0, 1):
        play: list[Term] = []
        if has_play and dof == 1:
            play = [(model.add_node([0, 0, 0]), 1, 1.0)]
            model.sets[EndPlateSet.PLAY] = np.append(model.sets.get(EndPlateSet.PLAY, []), play[0][0]).astype(int)
        shank = half.mean(seats.thickness / 2, dof, -1)
        model.equations.append(mean_terms(edge, np.ones(len(edge)), dof) + shank + play)
    return edge


def _seat(model: FEModel, bolts: BoltRows, y: float, half: HalfRod, ply: Ply, name: str) -> None:
    """Press a washer on its plate, as stiffly as the steel between the plate's face and its mid-plane."""
    seats = model.blocks[ply.seats]
    own = np.flatnonzero(_from_axis(bolts, y, model.nodes[seats.nodes]).max(axis=1) < bolts.seat_radius + 1e-4)
    slave = [Faces(ply.seats, own, "positive" if ply.side > 0 else "negative")]
    stiffness = 2 * seats.steel.E / seats.thickness
    points = contact_points(model, slave, [half.bearing], stiffness, 2, -ply.side, margin=0.1 * bolts.seat_radius)
    model.contacts.append(Contact(slave, [half.bearing], stiffness, 0.0, name, points))
