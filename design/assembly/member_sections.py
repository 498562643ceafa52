"""The members' own sections beside a joint, under all six components. Forces are in N and moments in N·mm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shelljoint.design.assembly.connection import Connection, LoadedNode
from shelljoint.design.assembly.forces import components
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.local_buckling import class_2_slenderness
from shelljoint.design.hollow.members import chord_shear
from shelljoint.design.hollow.rules import Link
from shelljoint.design.limits import outside
from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.parts import Section
from shelljoint.model.assembly.sections import OpenSection, open_section
from shelljoint.model.checks import Mode
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tube_properties import HollowSection

_OPEN_SECTION = (
    "sigma = abs(N) / A + abs(My) / Wy + abs(Mz) / Wz",
    "tau = max(abs(Vy) / Av_y, abs(Vz) / Av_z) + abs(Mx) / Wt",
    "u = max(sigma, sqrt(3) tau) / fy",
)
_TUBE_SHARES = ("n = abs(N) / (A fy)", "my = abs(My) / (Wy fy)", "mz = abs(Mz) / (Wz fy)")
_TORQUE = "mx = sqrt(3) abs(Mx) / (2 Am t fy)"
_CIRCLE = (
    _TORQUE,
    "r is the distance to the plastic interaction curve of a circle, towards n and m",
    "u = sqrt((n^2 + my^2 + mz^2) / r^2 + mx^2)",
)
_RECTANGLE = (
    _TORQUE,
    "m = (my^1.66 + mz^1.66)^(1 / 1.66)",
    "aw = min(0.5, 1 - 2 b t / A)",
    "u = sqrt(max(m, n + (1 - aw / 2) m)^2 + mx^2)",
)


def _open_values(section: OpenSection, fy: float, Vy: float, Vz: float) -> dict[str, float]:
    (Wy, Wz), (Av_y, Av_z) = section.plastic_moduli, section.shear_areas
    values = {"A_mm2": section.A, "Wy_mm3": Wy, "Wz_mm3": Wz, "Wt_mm3": section.torsion_modulus, "fy_MPa": fy}
    values |= {"Av_y_mm2": Av_y, "Av_z_mm2": Av_z, "Vy_kN": Vy / 1e3, "Vz_kN": Vz / 1e3}
    return {name: float(value) for name, value in values.items()}


def _tube_values(tube: HollowSection, fy: float, is_slender: bool, N: float, My: float, Mz: float) -> dict[str, float]:
    """For a slender tube, My and Mz must already be scaled up by Wpl / Wel."""
    Wy, Wz = (section.W if is_slender else section.Wpl for section in (tube.turned, tube))
    values = {"A_mm2": tube.A, "Wy_mm3": Wy, "Wz_mm3": Wz, "Am_mm2": tube.enclosed_area, "fy_MPa": fy}
    values |= {"t_mm": tube.thickness, "b_mm": tube.b}
    if tube.circular:
        used = tube.plastic_share(fy, N, Mz, My)
        values["r"] = math.hypot(N / tube.A, My / tube.Wpl, Mz / tube.Wpl) / (fy * used) if used else 1.0
    return values


@dataclass(frozen=True, eq=False)
class MemberSections(Connection):
    loaded: LoadedNode

    def members(self) -> list[Mode]:
        case = self.loaded.case
        modes: list[Mode] = []
        for name, forces in self._sections:
            modes += section_modes(case.layout.bodies[name], case.steel_of(name).yield_stress, forces)
        return modes

    @cached_property
    def _sections(self) -> list[tuple[str, list[float]]]:
        return list(self._find_sections())

    def _find_sections(self) -> Iterator[tuple[str, list[float]]]:
        """Yield each member's N, Vy, Vz, Mx, My and Mz in its own axes: at the joint, and at any support of its end."""
        node, forces = self.loaded.node, self.loaded.forces
        chord, branches = node.chord, {branch.name: branch for branch in node.arrangement.branches}
        for side in node.arrangement.sides:
            yield from ((chord.name, found) for found in self.loaded.beside_the_joint(side.node, chord.axes[1]))
        for name, branch in branches.items():
            if member := chord.case.members.get(name):
                yield name, components(forces.on(node.carried[name]), branch.face, member.axes).tolist()
        for end in chord.layout.ends.values():
            own = [action for action in forces.actions if action.place is end]
            distances = [end.length] if end.name in chord.case.supported else []
            if end.member not in (chord.name, *branches):
                distances.append(end.root)
            for distance in distances:
                yield end.member, components(own, end.origin + distance * end.axes[0], end.axes).tolist()

    def limits(self) -> Iterator[str]:
        """The rules for hollow braces have limits of their own, and those for plates and open sections have none."""
        node = self.loaded.node
        of_the_rules = {
            node.chord.name,
            *(branch.name for branch in node.arrangement.branches if branch.shape == "tube"),
        }
        for name, forces in (pair for pair in self._sections if pair[0] not in of_the_rules):
            section, fy = self.loaded.case.members[name].cross_section, self.loaded.case.steel_of(name).yield_stress
            yield from section_limits(name, section, fy, forces)


def section_modes(body: Body, fy: float, forces: list[float]) -> Iterator[Mode]:
    """`forces` are N, Vy, Vz, Mx, My and Mz in the member's own axes."""
    name = body.name
    N, Vy, Vz, Mx, My, Mz = forces
    title = f"section of {name}"
    values = {"N_kN": N / 1e3, "Mx_kNm": Mx / 1e6, "My_kNm": My / 1e6, "Mz_kNm": Mz / 1e6}
    if not isinstance(tube := body.section, HollowSection):
        section = open_section(body)
        used = section.utilisation(fy, np.array(forces))
        mode = Mode(title, "N/Npl + M/Mpl; EN 1993-1-1, 6.2.1(7)", 1.0, "", used, values)
        yield explained(mode, name, "member", *_OPEN_SECTION, known=_open_values(section, fy, Vy, Vz))
        return
    slenderness, class_2 = class_2_slenderness(tube, fy)
    is_slender = slenderness > class_2  # the wall buckles before the section is plastic
    if is_slender:
        My, Mz = My * tube.turned.Wpl / tube.turned.W, Mz * tube.Wpl / tube.W
    used = tube.plastic_share(fy, N, Mz, My, Mx)
    mode = Mode(title, "N, M and the torque together; EN 1993-1-1, 6.2.7 and 6.2.9", 1.0, "", used, values)
    lines = (*_TUBE_SHARES, *(_CIRCLE if tube.circular else _RECTANGLE))
    yield explained(mode, name, "member", *lines, known=_tube_values(tube, fy, is_slender, N, My, Mz))
    shears = [(tube, math.hypot(Vy, Vz))] if tube.circular else [(tube, Vy), (tube.turned, Vz)]
    for sheared, V in shears:
        yield chord_shear(sheared, tube.A, fy, used, 0.0, V).changed(name=f"shear of {name}", part=name)


def section_limits(name: str, section: Section, fy: float, forces: list[float]) -> Iterator[str]:
    """Yield a line if a section in compression or bending is so slender that it would buckle locally."""
    N, *_, My, Mz = forces
    epsilon, why = math.sqrt(235 / fy), "class 3; its local buckling is not checked"
    if N >= 0 and not abs(My) + abs(Mz) > 1:
        return
    if isinstance(section, HollowSection):
        slenderness, class_2 = class_2_slenderness(section, fy)
        class_3 = class_2 * (90 / 70 if section.circular else 42 / 38)
        yield from outside(f"{name}: its wall's slenderness", slenderness, high=class_3, why=why)
    elif isinstance(section, ISection):
        outstand = (section.width - section.web_thickness) / 2 - section.radius
        yield from outside(
            f"{name}: c/t of its flanges", outstand / section.flange_thickness, high=10 * epsilon, why="class 2"
        )


@dataclass(frozen=True, eq=False)
class ChordGaps(Connection):
    """The chord between the branches, where those of several sides, or three on one, all add to its shear."""

    loaded: LoadedNode

    def links(self) -> list[Link]:
        return [Link("", "combined", self._section(station)) for station in self._stations()]

    def _stations(self) -> Iterator[float]:
        arrangement = self.loaded.node.arrangement
        for side in arrangement.sides if len(arrangement.branches) > 2 else ():
            for branch, gap in zip(side.branches, side.gaps, strict=False):
                if gap >= 0:
                    yield branch.span[1] + gap / 2

    def _section(self, station: float) -> Mode:
        chord = self.loaded.node.chord
        tube, fy = chord.section, self.loaded.case.steel_of(chord.name).yield_stress
        before = (action for action in self.loaded.forces.actions if action.station < station)
        N, Vy, Vz, *_ = components(before, chord.at(station), chord.axes).tolist()
        if tube.circular:
            shear_stress = math.hypot(Vy, Vz) / (2 * tube.A / math.pi)
        else:  # each pair of walls takes the shear that runs along it
            shear_stress = max(abs(Vy) / tube.h, abs(Vz) / tube.b) / (2 * tube.thickness)
        n = abs(N) / (tube.A * fy)
        v = math.sqrt(3) * shear_stress / fy
        source = "sqrt((N0/Npl)^2 + (V0/Vpl)^2); EN 1993-1-8:2005, Tables 7.6, 7.7, 7.15 and 7.19"
        values = {"axial": n, "shear": v, "N0_kN": abs(N) / 1e3, "V0_kN": math.hypot(Vy, Vz) / 1e3}
        mode = Mode("chord in the gap, under all braces", source, 1.0, "", math.hypot(n, v), values, confirmed=False)
        lines = "axial = N0 / (A0 fy0)", "shear = sqrt(3) tau / fy0", "u = sqrt(axial^2 + shear^2)"
        known = {"A0_mm2": tube.A, "fy0_MPa": fy, "tau_MPa": shear_stress}
        return explained(mode, chord.name, "member", *lines, known=known)
