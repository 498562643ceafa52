"""Loads the chord of a frame's joint so that its length, which the program chose, does not change the answer.

Both ends are free and carry their forces. The joint itself is restrained, so it does not rotate as a long chord bends
and twists. Beyond the braces' feet, the chord's force and moment are kept constant, however long it is.
"""

import math
from itertools import pairwise

import numpy as np

from shelljoint.meshing.drives import ROD_STIFFNESS
from shelljoint.meshing.links import collect, hold
from shelljoint.meshing.spread_loads import Samples, samples_of, through_springs
from shelljoint.model.fe import FEModel, Floats, Ints, Spring, Term
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.planar.chord_forces import SideForces, bearing_arm, joint_span, node_x, side_forces
from shelljoint.model.planar.description import HollowJoint

_ENDS = {"chord_left": -1, "chord_right": 1}
_SUPPORT_STIFFNESS = 1e7  # N/mm
_SUPPORT_DISTANCE = 0.5  # depths of the chord, from the feet
_ROD_LENGTH = 1.0  # likewise; at least
_BEARING_SPREAD = 1 / 12  # of the chord's depth: the standard deviation of a line load, across its line


class _Section:
    """The nodes in the middle of the chord's four walls, at one place along it. A half model has one side wall."""

    def __init__(self, model: FEModel, joint: HollowJoint, x: float) -> None:
        nodes, chord = model.part_nodes("chord"), joint.chord

        def nearest(y: float, z: float) -> int:
            return int(nodes[np.argmin(np.linalg.norm(model.nodes[nodes] - [x, y, z], axis=1))])

        self.sides = [nearest(0, side * chord.turned.radius) for side in ((1,) if model.mirrors else (1, -1))]
        self.faces = [nearest(side * chord.radius, 0) for side in (1, -1)]
        self.x = float(model.nodes[self.sides[0], 0])
        self._aspect = chord.turned.radius / chord.radius

    def movement(self, dof: int, factor: float = 1.0) -> list[Term]:
        """Return the terms of the section's translation. Only the walls that are stiff in this direction count."""
        nodes = self.faces if dof == 2 else self.sides
        return [(node, dof, factor / len(nodes)) for node in nodes]

    def twist(self) -> list[Term]:
        """Return terms in proportion to the twist: the walls' movement round the section, which ignores distortion."""
        (front, back), (top, bottom) = self.sides, self.faces
        return [(top, 2, self._aspect), (bottom, 2, -self._aspect), (front, 1, -1.0), (back, 1, 1.0)]


def load_chord(model: FEModel, joint: HollowJoint) -> list[Term]:
    """Hold the joint, and return the loads on its chord."""
    samples, loads = samples_of(model, "chord"), []
    across = np.zeros((len(model.nodes), 3))
    beside: list[_Section] = []
    along_rods: list[_Section] = []
    for (end, side), forces, edge in zip(_ENDS.items(), side_forces(joint), joint_span(joint), strict=True):
        tip = joint.chord.span[side > 0]
        start = edge + side * min(_SUPPORT_DISTANCE * joint.chord.h, side * (tip - edge))
        beside.append(_Section(model, joint, start))
        if end in joint.ends:
            loads += _end_loads(model, joint, end, forces)
            if forces.N:
                sections = _sections_towards(model, joint, beside[-1], tip)
                along_rods += sections
                loads.append(_axial_load(model, joint, end, sections, forces.N))
            if forces.V:
                loads += through_springs(model, f"{end} couples", _couples(samples, joint, side, edge, forces.V))
        elif forces.V:
            across += _support(samples, joint, node_x(joint) + side * bearing_arm(joint, side > 0), forces.V)
    _hold(model, *beside)
    if joint.chord.load:
        across += _bearing(samples, joint)
    loads += through_springs(model, "across the chord", across)
    _record_forces_across(model, np.flatnonzero(across[:, 1]), [*beside, *along_rods])
    return loads


def _record_forces_across(model: FEModel, loaded: Ints, sections: list[_Section]) -> None:
    """Let the check of equilibrium count what the loads, the rods and the supports put on the chord's walls."""
    at_ends = [node for end in _ENDS for node in model.sets.get(end, ())]
    sides = [node for section in sections for node in section.sides]
    faces = [node for section in sections for node in section.faces]
    for axis, nodes in ((1, [*loaded, *sides]), (2, faces)):
        name = TubeSet.chord_walls(axis)
        model.sets[name], model.boundary_lines[name] = np.setdiff1d(nodes, at_ends).astype(int), np.eye(3)[axis]
        model.boundary_sets.append(name)


def _hold(model: FEModel, left: _Section, right: _Section) -> None:
    """Restrain the joint. The loads are in equilibrium, so the springs carry only the imbalance from deformation."""
    movements = {"along": left.movement(0, 0.5) + right.movement(0, 0.5)}
    for dof in (1,) if model.mirrors else (1, 2):
        movements |= {f"left {'xyz'[dof]}": left.movement(dof), f"right {'xyz'[dof]}": right.movement(dof)}
    if not model.mirrors:
        movements["twist"] = left.twist() + right.twist()
    model.springs += [
        Spring(f"{TubeSet.HELD} {name}", collect(terms), _SUPPORT_STIFFNESS) for name, terms in movements.items()
    ]


def _end_loads(model: FEModel, joint: HollowJoint, end: str, forces: SideForces) -> list[Term]:
    """Return an end's shear and moments. Its axes point away from the joint, so x and y are reversed on the left."""
    (shift,), (turn,) = (model.sets[name].tolist() for name in (TubeSet.control(end), TubeSet.turning(end)))
    side, arm = _ENDS[end], joint.chord.radius
    moments = forces.about_x, forces.about_y, forces.M
    return [(shift, 1, side * forces.V), *((turn, dof, side * moment / arm) for dof, moment in enumerate(moments))]


def _sections_towards(model: FEModel, joint: HollowJoint, first: _Section, tip: float) -> list[_Section]:
    """Return the sections at which the rods are joined to the chord, further apart where its elements are longer."""
    least, sections = _ROD_LENGTH * joint.chord.h, [first]
    while abs(tip - sections[-1].x) > 2 * least:
        step = max(least, abs(sections[-1].x - first.x) / 3)
        following = _Section(model, joint, sections[-1].x + math.copysign(step, tip - first.x))
        if min(abs(following.x - x) for x in (sections[-1].x, tip)) < least / 10:
            break
        sections.append(following)
    return sections


def _axial_load(model: FEModel, joint: HollowJoint, end: str, sections: list[_Section], force: float) -> Term:
    """Return the axial load, on a chain of rods along the chord's axis, so that it causes no second-order moment."""
    chord, side = joint.chord, _ENDS[end]
    (shift,) = model.sets[TubeSet.control(end)].tolist()
    tip = chord.span[side > 0]
    dofs = (1,) if model.mirrors else (1, 2)
    places = [(section.x, [section.movement(dof) for dof in dofs]) for section in sections]
    places.append((tip, [[(shift, dof, side if dof == 1 else 1.0)] for dof in dofs]))
    pulled = shift
    for index, ((inner_x, inner), (outer_x, outer)) in enumerate(pairwise(places)):
        jack = model.add_node([outer_x, 0, 0])
        length = abs(outer_x - inner_x)
        model.restraints += hold([jack], 1, 2)
        sideways = [
            collect([*far, *((n, dof, -w) for n, dof, w in near)]) for near, far in zip(inner, outer, strict=True)
        ]
        stiffness = ROD_STIFFNESS * chord.steel.E * chord.A / length
        model.springs.append(
            Spring(f"{end} rod {index + 1}", [(pulled, 0, 1.0), (jack, 0, -1.0)], stiffness, length, sideways)
        )
        pulled = jack
    return pulled, 0, force


def _couples(samples: Samples, joint: HollowJoint, side: int, edge: float, shear: float) -> Floats:
    """Return axial forces, spread along the chord, that cancel the change of moment which this shear would cause.

    The shear stresses are then those of a beam, while the moment stays as it is at the edge of the feet.
    """
    x, y, _ = samples.places.T
    pushes = samples.volumes * y * (side * (x - edge) > 0)
    pushes -= np.abs(pushes) * pushes.sum() / np.abs(pushes).sum()  # the mesh is not quite symmetric
    couple = side * shear * abs(joint.chord.span[side > 0] - edge)
    return samples.nodal(couple * pushes / (pushes @ y), 0)


def _support(samples: Samples, joint: HollowJoint, place: float, shear: float) -> Floats:
    """Return the reaction near an open end, as forces on the side walls, so that the support does not stiffen them."""
    x, _, z = samples.places.T
    weights = samples.volumes * z**2 * np.exp(-np.abs(x - place) / (_BEARING_SPREAD * joint.chord.h / 4))
    return samples.nodal(shear * weights / weights.sum(), 1)


def _bearing(samples: Samples, joint: HollowJoint) -> Floats:
    """Return chord.load on two lines: at a rectangle's lower corners, or as far apart as brace 1 is wide."""
    chord = joint.chord
    x, y, z = samples.places.T
    width = chord.turned.radius if not chord.circular else min(joint.brace1.radius, chord.radius)
    depth = np.sqrt(chord.radius**2 - width**2) if chord.circular else chord.h / 2 - chord.outer_radius
    off_the_line = np.hypot(y + depth, np.abs(z) - width) / (_BEARING_SPREAD * chord.h)
    length = max(chord.load_length or joint.brace1.footprint, 2 * _BEARING_SPREAD * chord.h)
    past_its_end = (np.abs(x - node_x(joint)) - length / 2).clip(0) / (_BEARING_SPREAD * chord.h / 2)
    weights = samples.volumes * np.exp(-(off_the_line**2 + past_its_end**2) / 2)
    return samples.nodal(-chord.load * weights / weights.sum(), 1)
