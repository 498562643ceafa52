"""A linear analysis of the frame under loads on its nodes, by PyNite. Its chords are continuous."""

import io
import warnings
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from Pynite import FEModel3D

from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.truss import Truss
from shelljoint.model.materials import STEEL_MODULUS
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.trusses.frame import IN_A_PLANE, Bar, Frame
from shelljoint.trusses.nodes import nodes_of
from shelljoint.trusses.readers.plain import read_loads

_POISSON = 0.3
_RIGID = 50.0  # times a brace's own section, between the chord's axis and its face
_SPRING_LENGTH = 10.0  # mm, of the short bar that stands for a joint's two springs
_MOST_DEFLECTION = 0.2  # of the frame's size; more is a mechanism, or loads in a wrong unit

End = tuple[int, int]  # a bar's number, and 0 for its start


class Springs(NamedTuple):
    """The springs between a brace and the face of its chord. A stiffness of None is rigid."""

    reach: float  # mm along the brace, from the node to that face
    axial: float | None  # N/mm
    rotational: float | None  # N·mm/rad
    in_plane: int = 2  # the bar's own axis about which it turns in the joint's plane


class Analysed(NamedTuple):
    frame: Frame  # with its forces
    movements: Floats  # mm, by combination and node


class _Stiffness(NamedTuple):
    A: float
    Iy: float
    Iz: float
    J: float


def _stiffness_of(bar: Bar) -> _Stiffness:
    shape = bar.section.shape
    if shape is None:
        cause = f"the section {bar.section.name} of {bar.name} is not known ({bar.section.why_unknown})"
        raise InputError(f"loads: the frame cannot be analysed, since {cause}; name it under [sections]")
    if isinstance(shape, HollowSection):
        return _Stiffness(shape.A, shape.turned.I, shape.I, shape.J)
    tf, tw = shape.flange_thickness, shape.web_thickness
    I_weak = tf * shape.width**3 / 6
    J = (2 * shape.width * tf**3 + shape.web_depth * tw**3) / 3
    return _Stiffness(shape.A, I_weak, shape.I, J)


def _of_springs(own: _Stiffness, springs: Springs) -> _Stiffness:
    """Return the section of a short bar that stretches and bends as the springs do."""
    values = list(own)
    for place, stiffness in ((0, springs.axial), (springs.in_plane, springs.rotational)):
        values[place] = stiffness * _SPRING_LENGTH / STEEL_MODULUS if stiffness else values[place]
    return _Stiffness(*values)


@dataclass(frozen=True, eq=False)
class LoadedFrame:
    frame: Frame
    combinations: list[str]
    loads: Floats  # by combination and node
    braces: list[End]

    def analysed(self, springs: Mapping[End, Springs] | None = None, *, is_pinned: bool = False) -> Analysed:
        model = FEModel3D()
        model.add_material("steel", STEEL_MODULUS, STEEL_MODULUS / (2 + 2 * _POISSON), _POISSON, 0.0)
        for number, place in enumerate(self.frame.places.tolist()):
            model.add_node(str(number), *place)
        pieces = [self._add_bar(model, number, springs or {}) for number in range(len(self.frame.bars))]
        for number, end in self.braces if is_pinned else ():
            member = model.members[pieces[number][0]]
            member.Releases[6 * end + 4 : 6 * end + 6] = [True, True]  # both bending moments at this end
        self._add_supports(model)
        for number, loads in enumerate(self.loads):
            model.add_load_combo(str(number), {str(number): 1.0})
            for node, axis in np.argwhere(loads).tolist():
                model.add_node_load(str(node), f"F{'XYZ'[axis]}", loads[node, axis], str(number))
        return self._read(_solved(model), pieces)

    def _add_bar(self, model: FEModel3D, number: int, springs: Mapping[End, Springs]) -> list[str]:
        """Add a bar and return the names of its pieces.

        At an end with springs, a rigid piece runs from the node, and then a short one stands for the springs.
        """
        bar, length = self.frame.bars[number], float(self.frame.lengths[number])
        start, end = self.frame.bar_nodes[number].tolist()
        own = _stiffness_of(bar)
        rigid = _Stiffness(*(_RIGID * value for value in own))
        stations, sections = [], [own]
        if first := springs.get((number, 0)):
            stations += [first.reach - _SPRING_LENGTH, first.reach]
            sections[:0] = rigid, _of_springs(own, first)
        if last := springs.get((number, 1)):
            stations += [length - last.reach, length - last.reach + _SPRING_LENGTH]
            sections += [_of_springs(own, last), rigid]
        if stations != sorted(stations):
            raise InputError(f"members: {bar.name} is shorter than the joints at its ends")
        places = (self.frame.places[start] + station * bar.axes[0] for station in stations)
        inner = [model.add_node(f"{number} at {index}", *place.tolist()) for index, place in enumerate(places)]
        names = []
        for index, (ends, section) in enumerate(zip(pairwise([str(start), *inner, str(end)]), sections, strict=True)):
            name = model.add_section(f"{number} piece {index}", *section)
            names.append(name)
            member = model.members[model.add_member(name, *ends, "steel", name)]
            _, y, z = member.T()[:3, :3]
            member.rotation = float(np.degrees(np.arctan2(bar.axes[1] @ z, bar.axes[1] @ y)))
        return names

    def _add_supports(self, model: FEModel3D) -> None:
        """If the truss and all its loads lie in a coordinate plane, every node is also restrained out of that plane."""
        frame = self.frame
        flat = [a for a in range(3) if np.ptp(frame.places[:, a]) < IN_A_PLANE and not self.loads[..., a].any()]
        # These are the translation along the plane's normal, and the rotations about the two other axes.
        everywhere = {movement for axis in flat for movement in (axis, 3 + (axis + 1) % 3, 3 + (axis + 2) % 3)}
        for name in model.nodes:
            model.def_support(name, *(movement in everywhere for movement in range(6)))
        for name in frame.supports.keys() & frame.nodes.keys():
            held = everywhere.union(frame.supports[name])
            model.def_support(str(frame.numbers[name]), *(movement in held for movement in range(6)))

    def _read(self, model: FEModel3D, pieces: list[list[str]]) -> Analysed:
        frame, cases = self.frame, [str(number) for number in range(len(self.combinations))]
        nodes = [model.nodes[str(number)] for number in range(len(frame.nodes))]
        movements = np.array([[[node.DX[case], node.DY[case], node.DZ[case]] for node in nodes] for case in cases])
        if not np.abs(movements).max() < _MOST_DEFLECTION * np.ptp(frame.places, axis=0).max():
            raise _unstable()
        forces = np.zeros((len(cases), len(frame.bars), 2, 6))
        for number, (bar, names) in enumerate(zip(frame.bars, pieces, strict=True)):
            for end, member in enumerate(model.members[name] for name in (names[0], names[-1])):
                displacements = np.hstack([member.D(case) for case in cases])
                on_the_member = (member.Ke() @ displacements)[6 * end : 6 * end + 6].T
                in_own_axes = (on_the_member.reshape(-1, 2, 3) @ bar.axes.T).reshape(-1, 6)
                sign = 1 if end else -1  # section forces act on the face that looks along +x
                forces[:, number, end] = sign * in_own_axes
        loaded: dict[str, tuple[int, ...]] = {
            name: (0, 1, 2) for name, number in frame.numbers.items() if self.loads[:, number].any()
        }
        return Analysed(
            replace(frame, combinations=self.combinations, forces=forces.round(3), loaded=loaded), movements
        )


def _unstable() -> InputError:
    return InputError(
        "supports: the frame is a mechanism, or deflects by a fifth of its size; check them and the loads"
    )


def _solved(model: FEModel3D) -> FEModel3D:
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model.analyze_linear()
    except Exception as error:  # the library has no exception of its own
        if "singular" in str(error).lower() or "unstable" in str(error).lower():
            raise _unstable() from None
        raise
    return model


def loaded_frame(frame: Frame, case: Truss) -> LoadedFrame:
    if not case.loads:
        raise InputError("loads: it is missing; the frame is analysed under a table of loads on its nodes")
    if not frame.supports:
        raise InputError('supports: they are missing; give them as in { A = "pinned", B = ["z"] }')
    combinations, loads, has_units = read_loads(case.loads, frame.numbers, case.combinations)
    braces = [(leg.number, leg.end) for node in nodes_of(frame, case).values() for leg in node.braces]
    return LoadedFrame(replace(frame, has_units=has_units), combinations, loads, braces)


def with_own_forces(frame: Frame, case: Truss) -> Frame:
    analysed = loaded_frame(frame, case).analysed(is_pinned=case.braces == "pinned").frame
    note = f"The forces are from a linear analysis with continuous chords and {case.braces} braces, without own weight."
    return replace(analysed, notes=(*analysed.notes, note))
