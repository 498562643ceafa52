"""Each bolt as springs between the plates that it goes through.

A bar that can yield joins a rigid head and nut, which press on the plates or lift off. In each hole a node stands for
the shank, and bears on the side of the hole towards which it moves. Springs that can yield in shear join those nodes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from shelljoint.meshing.assembly.bolt_holes import Hole
from shelljoint.meshing.assembly.bricks import MIDDLE, WallMesh
from shelljoint.meshing.assembly.weighted_nodes import Weights, alone, along, less, of_node, summed, times
from shelljoint.meshing.links import collect, hold
from shelljoint.model.assembly.bolted_parts import BoltGroup
from shelljoint.model.assembly.bolting import PlacedBolts, Ply
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import unit
from shelljoint.model.fastenings.bolt import STRAIN_AT_FU
from shelljoint.model.fe import BoltSprings, Contact, ContactPoints, FEModel, Floats, Spring, Term
from shelljoint.model.materials import STEEL_MODULUS

_SHEAR_STIFFNESS = 0.5  # times d² fub, per mm: one bolt's share of k11 in EN 1993-1-8, Table 6.11
_SHEAR_AT_FU = 0.1  # of the diameter: our own figure for the slip at which a bolt has its whole strength in shear
_SEAT = 20  # times the bolt's own stiffness
_SLACK = 1e-3  # of its stiffness, which keeps a loose bolt in its hole
_PLASTIC_ARM = 2 / (3 * math.pi)  # diameters: a round bar's plastic moment over its plastic force
_SLIP_AT_FRICTION = 0.02  # mm
_FRICTION_HARDENING = 1e-3  # for each mm of slip, so that a sliding plate has a unique position


@dataclass(frozen=True)
class _OneSided:
    """A spring that keeps `gap` + Σ weight × movement along `direction` from closing."""

    weights: Weights
    direction: Floats
    centre: Floats
    stiffness: float
    gap: float = 0.0


@dataclass
class _Bolt:
    model: FEModel
    table: BoltGroup
    holes: list[Hole]
    name: str
    length: float  # the elongation length
    is_an_anchor: bool
    is_sheared: bool
    one_sided: list[_OneSided] = field(default_factory=list)

    @cached_property
    def planes(self) -> list[int]:
        """The planes of symmetry that cut the bolt in half."""
        return [axis for axis in self.model.mirrors if self.holes[0].centre[axis] == 0]

    @property
    def share(self) -> float:
        return 2.0 ** -len(self.planes)

    @cached_property
    def _first_across(self) -> Floats:
        axis = self.holes[0].axis
        reference = self.planes[0] if self.planes else int(np.abs(axis).argmin())
        return unit(np.cross(axis, np.eye(3)[reference]))

    @cached_property
    def across(self) -> Floats:
        """The directions in which symmetry lets the bolt be sheared or bent, as rows."""
        first = self._first_across
        return np.array([first, np.cross(self.holes[0].axis, first)])[: 2 - len(self.planes)]

    @cached_property
    def shanks(self) -> list[int]:
        """A node for each hole. The first one's movement along the axis is the bolt's own stretch."""
        return [self.model.add_node(hole.centre) for hole in self.holes]

    def _add_yielding(self, words: str, terms: Sequence[list[Term]], law: tuple[float, float, float]) -> int:
        """Add a spring that can yield, and return its index among such springs.

        `law` has the whole bolt's stiffness, its strength and its hardening.
        """
        stiffness, strength, hardening = law
        first, *others = terms
        sideways = [[(node, dof, math.sqrt(3) * weight) for node, dof, weight in own] for own in others]
        spring = Spring(f"{self.name} {words}", first, self.share * stiffness, sideways=sideways)
        spring.strength, spring.hardening = self.share * strength, hardening
        self.model.springs.append(spring)
        return sum(spring.is_a_throat for spring in self.model.springs) - 1

    def _add_unknown(self) -> int:
        """Return a new node with one free displacement. It lies off the planes of symmetry, which would restrain it."""
        hole = self.holes[0]
        node = self.model.add_node(hole.centre + 1)
        free = int(np.abs(hole.axis).argmax())
        self.model.restraints += hold([node], *(dof for dof in range(3) if dof != free))
        return node

    def add_tension(self, *, presses_evenly: bool) -> tuple[int, int | None]:
        """Add the tension spring. Return its index, and the node that shortens the bolt if it is preloaded."""
        table, first = self.table, self.holes[0]
        stretch, take_up = of_node(self.shanks[0], first.axis), None
        if table.pretension:
            take_up = self.model.add_node(first.centre + 1)  # off any plane of symmetry, which would hold it
            self.model.restraints += hold([take_up], 1, 2)
            stretch.append((take_up, 0, 1.0))
        stiffness = STEEL_MODULUS * table.stress_area / self.length
        hardening = (table.fu / table.fy - 1) / (STRAIN_AT_FU * self.length)
        press = self._press_evenly if presses_evenly else self._press_rigidly
        bends = press(self.share * stiffness)
        law = stiffness, table.yield_load, hardening
        return self._add_yielding("tension", [stretch, *bends], law), take_up

    def _press_evenly(self, stiffness: float) -> list[list[Term]]:
        """Spread the bolt's force evenly round both rings. Such a bolt does not bend."""
        first, *others = self.holes
        nuts = (times(-1, hole.seat) for hole in others[-1:])
        weights = summed(alone(self.shanks[0]), first.seat, *nuts)
        self.one_sided.append(_OneSided(weights, first.axis, first.centre, _SEAT * stiffness))
        return []

    def _press_rigidly(self, stiffness: float) -> list[list[Term]]:
        """Add a head and a nut that tilt. Return the bolt's bending in each direction, as the stretch of equal work."""
        first, last, axis = self.holes[0], self.holes[-1], self.holes[0].axis
        stretch = alone(self.shanks[0])
        if self.is_an_anchor:
            tilts = [[tilt] for tilt in self._add_head(first, times(-1, stretch), stiffness)]
        else:
            head = alone(self._add_unknown())
            floating = along(summed(head, times(-1, first.seat)), axis)
            self.model.springs.append(Spring(f"{self.name} slack head", floating, _SLACK * stiffness))
            of_the_nut = (times(-1, tilt) for tilt in self._add_head(last, summed(head, stretch), stiffness))
            tilts = [list(pair) for pair in zip(self._add_head(first, head, stiffness), of_the_nut, strict=True)]
        arm = _PLASTIC_ARM * math.sqrt(4 * self.table.stress_area / math.pi)
        return [along(times(arm, summed(*pair)), axis) for pair in tilts]

    def _add_head(self, hole: Hole, movement: Weights, stiffness: float) -> list[Weights]:
        """Press a rigid disc, whose middle has this movement, on a ring. Return its slope in each direction."""
        radius, axis = self.table.seat_radius, hole.axis
        tilts = [times(1 / radius, alone(self._add_unknown())) for _ in self.across]
        for number, (tilt, way) in enumerate(zip(tilts, self.across, strict=True)):
            loose = along(times(radius, tilt), axis) + hole.turning(self.planes, radius, way)
            name = f"{self.name} slack tilt {hole.head} {number}"
            self.model.springs.append(Spring(name, collect(loose), _SLACK * stiffness))
        for nodes, shares in hole.sectors(self._first_across):
            share = float(shares.sum())
            place = shares @ self.model.nodes[nodes] / share
            lifts = (times((place - hole.centre) @ way, tilt) for tilt, way in zip(tilts, self.across, strict=True))
            gap = times(hole.head, summed(movement, *lifts, (nodes, -shares / share)))
            self.one_sided.append(_OneSided(gap, axis, place, 2 * _SEAT * stiffness * share))
        return tilts

    def add_shear(self) -> list[int]:
        """Add the springs for shear, bearing and friction. Return the index of the spring in each shear plane."""
        table = self.table
        stiffness = _SHEAR_STIFFNESS * table.diameter**2 * table.fu
        for number, (hole, shank) in enumerate(zip(self.holes, self.shanks, strict=True)):
            loose = [less(of_node(shank, direction), hole.mean(direction)) for direction in self.across]
            if number > 0:  # the first node's axial movement is the bolt's stretch, which has its own spring
                loose.append(of_node(shank, hole.axis))
            for way, terms in enumerate(loose):
                self.model.springs.append(Spring(f"{self.name} slack {number} {way}", terms, _SLACK * stiffness))
        if not self.is_sheared or not len(self.across):
            return []
        for hole, shank in zip(self.holes, self.shanks, strict=True):
            self.one_sided += self._bearing(hole, shank)
        if table.slip_factor:
            friction = table.slip_factor * table.pretension
            law = friction / _SLIP_AT_FRICTION, friction, _FRICTION_HARDENING
            of_the_plates = [[hole.mean(way) for way in self.across] for hole in self.holes]
            for number, slips in enumerate(self._slips(of_the_plates)):
                self._add_yielding(f"friction {number}", slips, law)
        hardening = (table.fu / table.fy - 1) / (_SHEAR_AT_FU * table.diameter)
        law = stiffness, table.shear_factor * table.yield_load, hardening
        planes = self._slips([[of_node(shank, way) for way in self.across] for shank in self.shanks])
        return [self._add_yielding(f"shear {number}", slips, law) for number, slips in enumerate(planes)]

    def _slips(self, movements: list[list[list[Term]]]) -> Iterator[list[list[Term]]]:
        """Yield how far each ply slips on the one before, where they touch. A rigid turn of both gives none."""
        if self.is_an_anchor:
            yield [less([], terms) for terms in movements[0]]
        for (first, before), (second, after) in pairwise(zip(self.holes, movements, strict=True)):
            of_second = self._at_face(second, after, -1)
            of_first = self._at_face(first, before, 1)
            yield list(map(less, of_second, of_first))

    def _at_face(self, hole: Hole, movements: list[list[Term]], side: int) -> list[list[Term]]:
        """Return a ply's sideways movements at one of its faces, from those at its mid-plane and its rotation."""
        lever = side * hole.mesh.wall.thickness / 2
        return [own + hole.turning(self.planes, lever, way) for own, way in zip(movements, self.across, strict=True)]

    def _bearing(self, hole: Hole, shank: int) -> Iterator[_OneSided]:
        stiffness = STEEL_MODULUS * hole.mesh.wall.thickness * math.pi * self.share / len(hole.sides)
        for side in hole.sides:
            nodes, shares = hole.weights_of(side)
            place = hole.mesh.places[side[1], MIDDLE]
            weights = np.append(nodes, shank), np.append(shares, -1.0)
            yield _OneSided(weights, unit(place - hole.centre), place, stiffness, self.table.play)


def add_bolts(joint: Assembly, model: FEModel, walls: dict[str, dict[int, WallMesh]], *, for_design: bool) -> None:
    """Add every bolt that symmetry leaves in the model.

    With `for_design`, the stiffness of a head is ignored, and the bolt's force is spread evenly over the ring under it,
    as in EN 1993-1-8, Table 6.2, method 2.
    """
    for name, group in joint.layout.bolting.groups.items():
        table = joint.bolts_as_used(name)
        one_sided: list[_OneSided] = []
        block = joint.concrete[group.concrete] if group.concrete else None
        length = table.anchor_length(group.grip + block.grout) if block else table.elongation_length(group.grip)
        is_modelled = (group.centres[:, model.mirrors] > -1e-6).all(axis=1)
        for number in np.flatnonzero(is_modelled).tolist():
            holes = [_hole(model, walls[ply.part][ply.wall], table, group, ply, number) for ply in group.plies]
            is_sheared = block is None or block.shear == "anchors"
            bolt = _Bolt(model, table, holes, f"{name} {number + 1}", length, bool(block), is_sheared)
            tension, take_up = bolt.add_tension(presses_evenly=for_design)
            shears = np.array(bolt.add_shear(), dtype=np.int64)
            pretension = bolt.share * table.pretension
            model.bolts.append(BoltSprings(name, number, bolt.share, tension, shears, bolt.across, take_up, pretension))
            one_sided += bolt.one_sided
        model.contacts.append(Contact([], [], 0.0, points=_as_points(one_sided)))


def _hole(model: FEModel, mesh: WallMesh, table: BoltGroup, group: PlacedBolts, ply: Ply, number: int) -> Hole:
    if ply is group.plies[0]:
        head = -1
    elif ply is group.plies[-1]:
        head = 1
    else:
        head = 0
    return Hole(model, mesh, group.centres_in(ply)[number].round(6) + 0.0, table, group.axis, head)


def _as_points(springs: list[_OneSided]) -> ContactPoints:
    most = max(len(spring.weights[0]) for spring in springs)
    nodes = np.array([np.pad(spring.weights[0], (0, most - len(spring.weights[0])), "edge") for spring in springs])
    factors = np.array([np.pad(spring.weights[1], (0, most - len(spring.weights[1]))) for spring in springs])
    return ContactPoints(
        nodes=nodes,
        factors=factors.round(9),
        gaps=np.array([spring.gap for spring in springs]),
        centres=np.array([spring.centre for spring in springs]),
        areas=np.ones(len(springs)),
        stiffnesses=np.array([spring.stiffness for spring in springs]),
        axis=0,
        opening=1,
        normals=np.array([spring.direction for spring in springs]).round(12),
    )
